"""The one-pair functions against the command, and against the papers' examples."""

import dataclasses
import decimal
import math
import pickle
from pathlib import Path

import normalign
import pytest

TARGET = "ACGGTTGCATTTTACGATCGGA"
QUERY = "AGCGTCATTTACGTTCGA"
SCORES = {"match": 2, "mismatch": 1, "gap_open": 0.5, "gap_extend": 1}


@pytest.mark.filterwarnings("ignore::normalign.NormalignWarning")
@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("global", {}),
        ("global", {"method": "nw", "simd": "scalar", "threads": 1, **SCORES}),
        ("global", {"method": "fogsaa", "min_similarity": 1}),
        ("global", {"free_ends": "both", **SCORES}),
        ("global", {"alphabet": "protein", "matrix": "PAM30"}),
        ("cooptimal", SCORES),
        ("cooptimal", {"local": True}),
        ("cooptimal", {"all": True, "max_alignments": 3, **SCORES}),
        ("cooptimal", {"edit_homopolymers": True}),
        ("blocks", {"slack": 6, "tau": -2, "psi": 1.5}),
        ("subopt", {"max_distance": 6, "all": True, "max_alignments": 2}),
        ("subopt", {"max_distance": 4, "empty_initial": True, "local": True}),
    ],
)
def test_attributes_are_the_commands_json_fields(files, command_json, name, keywords):
    paths = files(TARGET, QUERY)
    expected = command_json(name, *paths, **keywords)
    result = getattr(normalign, "global_" if name == "global" else name)(*paths, **keywords)
    alignments = [result] if isinstance(result, normalign.Alignment) else list(result)
    assert len(alignments) == len(expected) > 0
    for alignment, fields in zip(alignments, expected, strict=True):
        if "count" in fields:
            fields["count"] = int(fields["count"])
        assert fields.items() <= dataclasses.asdict(alignment).items()
    assert pickle.loads(pickle.dumps(alignments)) == alignments


def test_known_scores():
    assert normalign.global_("AC", "C").score == -5
    assert normalign.global_("", "ACG").cigar == "3I"
    scores = {"match": 2, "mismatch": 1, "gap_open": 0, "gap_extend": 1}
    assert normalign.cooptimal("acgctg", "catgt", count=True, **scores) == 3
    assert normalign.cooptimal("AAA", "CCC", local=True) is None


def test_a_count_is_exact_past_the_digits_that_int_will_parse():
    assert normalign.cooptimal("A" * 300, "A" * 100, count=True, gap_open=0) == math.comb(300, 100)
    assert normalign._pairwise._to_int(str(decimal.Decimal(7**9000))) == 7**9000


def test_listing_is_lazy():
    alignments = normalign.cooptimal("A" * 300, "A" * 100, all=True, gap_open=0)
    assert len({next(alignments).cigar for _ in range(2000)}) == 2000


def test_edits_and_approximate_results_are_announced():
    with pytest.warns(normalign.NormalignWarning, match=r"target:\d+:T4>3"):
        normalign.cooptimal(TARGET, QUERY, edit_homopolymers=True, count=True)
    with pytest.warns(normalign.NormalignWarning, match="may not be optimal"):
        assert normalign.global_(TARGET, QUERY, method="fogsaa", min_similarity=1).approximate


def test_an_initial_alignment_is_rows_or_a_file(files):
    paths = files("ACGT", "AGT")
    Path("rows.fa").write_text(">other\nAAAA\n>q\n-AGT\n>t\nACGT\n")
    from_rows = normalign.subopt(*paths, max_distance=2, initial=("ACGT", "-AGT"))
    assert from_rows[0].query_row == "-AGT"
    assert normalign.subopt(*paths, max_distance=2, initial="rows.fa") == from_rows


def test_ensemble_agrees_with_the_command(files, command_json):
    paths = files(TARGET, QUERY)
    keywords = {"temperature": 2, "samples": 3, "seed": 5, "max_distance": 4}
    tables = {name: f"{name}.tsv" for name in ("pairs", "entropy", "density")}
    expected = command_json("ensemble", *paths, heat_map="a.svg", **tables, **keywords)
    result = normalign.ensemble(*paths, heat_map="b.svg", **keywords)

    def last_column(name):
        lines = Path(tables[name]).read_text().splitlines()[1:]
        return pytest.approx([float(line.split("\t")[-1]) for line in lines], abs=1e-8)

    for alignment, fields in zip([result.optimal, *result.samples], expected, strict=True):
        assert dataclasses.asdict(alignment).items() <= fields.items()
        assert (result.diversity, result.log_partition) == (
            fields["diversity"],
            fields["log_partition"],
        )
    assert [pair.probability for pair in result.pairs] == last_column("pairs")
    assert result.target_entropy + result.query_entropy == last_column("entropy")
    assert result.density == last_column("density")
    assert len(result.column_probabilities) == len(result.optimal.target_row)
    assert Path("a.svg").read_text() == Path("b.svg").read_text()
    assert pickle.loads(pickle.dumps(result)) == result
