"""Calls that are easy to make by mistake, and inputs that a Python user has at hand."""

import gzip
import io
import pickle
import warnings
from pathlib import Path

import normalign
import numpy
import pytest
from Bio.Align import substitution_matrices
from normalign import InputError, NormalignWarning, UsageError

MATRIX = "  A C G T\nA 2 -1 -1 -1\nC -3 2 -1 -1\nG -1 -1 2 -1\nT -1 -1 -1 2\n"


@pytest.fixture
def pair(dna, files):
    gene = dna(400)
    return files(dna(300) + gene + dna(900) + gene, gene + dna(200))


@pytest.mark.parametrize(
    ("function", "output"),
    [
        (normalign.local, "output"),
        (normalign.local, "report"),
        (normalign.local, "stats"),
        (normalign.ensemble, "heat_map"),
    ],
)
def test_no_output_replaces_the_matrix(function, output):
    Path("m.txt").write_text(MATRIX)
    with open("m.txt") as file:
        for matrix in ("m.txt", file):
            with pytest.raises(InputError, match="input file"):
                function("ACGTAC", "ACGAC", matrix=matrix, **{output: "./m.txt"})
    assert Path("m.txt").read_text() == MATRIX


def test_no_output_replaces_another_or_the_initial_alignment(pair):
    with pytest.raises(UsageError, match="output and report would both"):
        normalign.local(*pair, output="x", report="./x")
    Path("rows.fa").write_text(">a\nACGT\n>b\nA-GT\n")
    with pytest.raises(InputError, match="input file"):
        normalign.ensemble("ACGT", "AGT", max_distance=1, initial="rows.fa", heat_map="rows.fa")


def test_a_mistyped_file_name_is_pointed_out():
    with pytest.warns(NormalignWarning) as caught:
        assert normalign.local("human", "mouse") == []
    messages = " ".join(str(warning.message) for warning in caught)
    for words in ("no file 'human'", "no file 'mouse'", "no alignment is above the threshold"):
        assert words in messages
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for residues in ("acgt", "HEAGAWGHEE", b"human"):
            normalign.global_(residues, residues, alphabet="protein")


def test_the_commands_hints_are_warnings(dna, pair):
    with pytest.warns(NormalignWarning, match="looks soft-masked; soft_mask leaves"):
        normalign.global_(dna(50) + dna(50).lower(), dna(100))
    with pytest.warns(NormalignWarning, match="give one input"):
        normalign.local(pair[0], pair[0])
    with pytest.warns(NormalignWarning, match="only the first 2"):
        assert len(list(normalign.cooptimal("AAAAAA", "AA", all=True, max_alignments=2))) == 2


def test_advice_is_spelt_as_keywords():
    advice = "use --strand both, --preset genome or --max-occurrences 500 (--exact or --best)"
    assert normalign._errors.with_keywords(advice) == (
        'use strand="both", preset="genome" or max_occurrences=500 (exact or best)'
    )


def test_computed_numbers_are_rounded_to_six_places(pair):
    assert normalign.local(*pair, threshold=70 / 1500).stats["threshold"] == 0.046667
    for threshold in numpy.linspace(0.03, 0.1, 4):
        assert normalign.local(*pair, threshold=threshold).stats["threshold"] == round(threshold, 6)
    with pytest.raises(UsageError, match="^threshold: .*become zero"):
        normalign.local(*pair, threshold=1e-7)


def test_open_files_are_read(pair):
    expected = normalign.local(*pair)
    content = Path(pair[0]).read_bytes()
    Path("t.fa.gz").write_bytes(gzip.compress(content))
    with open(pair[0]) as text, open("t.fa.gz", "rb") as packed, gzip.open("t.fa.gz") as unpacked:
        for file in (text, packed, unpacked, [io.StringIO(content.decode())]):
            assert normalign.local(file, pair[1]) == expected
    with open(pair[0]) as text, pytest.raises(InputError, match="input file"):
        normalign.local(text, pair[1], output=pair[0])
    rows = io.StringIO(">a\nACGT\n>b\n-AGT\n")
    assert normalign.subopt("ACGT", "AGT", max_distance=0, initial=rows)[0].query_row == "-AGT"


def test_biopython_matrices_are_taken():
    peptides = "HEAGAWGHEE", "PAWHEAE"
    blosum = substitution_matrices.load("BLOSUM45")
    assert normalign.global_(*peptides, matrix=blosum) == normalign.global_(
        *peptides, matrix="BLOSUM45"
    )
    skewed = substitution_matrices.read(io.StringIO(MATRIX))
    for matrix in (skewed, io.StringIO(MATRIX)):
        assert normalign.global_("CC", "AC", matrix=matrix).score == -1
    with pytest.raises(UsageError, match="single letters"):
        normalign.global_(*peptides, matrix=substitution_matrices.load("SCHNEIDER"))


def test_an_index_serves_every_search_and_pickles(pair, monkeypatch, tmp_path):
    region = f"{pair[0]}:t:101-1900"
    index = pickle.loads(pickle.dumps(normalign.Index(region)))
    assert normalign.local(index, pair[1]) == normalign.local(region, pair[1]) != []
    assert normalign.local(index) == normalign.local(region) != []
    assert normalign.bands(index, pair[1]) == normalign.bands(region, pair[1]) != []
    assert normalign.tune(index, pair[1], min_match=12, band_width=64)[0].alignments == 2
    monkeypatch.chdir("/")
    with pytest.raises(InputError, match="input file"):
        normalign.local(index, output=tmp_path / pair[0])
