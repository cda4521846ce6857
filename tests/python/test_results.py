"""What can be done with a result: its measures, its writers and its picture."""

import dataclasses
import gzip
import io
import pickle
import typing
from pathlib import Path

import normalign
import pandas
import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from normalign import InputError, UsageError
from normalign._options import OutputOptions

FORMATS = typing.get_args(typing.get_args(OutputOptions.__annotations__["format"])[0])


@pytest.fixture
def pair(dna, files):
    """Two blocks far apart: one with a mismatch and a gap, and one inverted."""
    edited, inverted = dna(600), dna(400)
    copy = edited[:100] + reverse_complement(edited[100]) + edited[101:300] + edited[305:]
    return files(edited + dna(3000) + inverted, reverse_complement(inverted) + dna(3000) + copy)


def test_measures_are_the_commands_columns(pair, command):
    table = pandas.read_csv(io.StringIO(command("local", *pair, format="tsv")), sep="\t")
    result = normalign.local(*pair)
    for name in ("columns", "matches", "mismatches", "gaps"):
        assert [getattr(one, name) for one in result] == list(table[name])
    assert [round(100 * one.identity, 2) for one in result] == list(table.percent_identity)
    first = result[0]
    assert (first.matches, first.insertions, first.deletions, first.gap_opens) == (594, 0, 5, 1)
    assert (first.target_coverage, first.query_coverage) == (600 / 4000, 595 / 3995)
    assert (first.chain, first.evalue) == (None, None)


@pytest.mark.parametrize("format", FORMATS)
def test_a_list_is_written_as_the_command_writes_it(pair, command, format):
    expected = command("local", *pair, format=format)
    result = normalign.local(*pair)
    assert result.write(format=format) == expected
    assert normalign.write(list(result), format=format, target=pair[0], query=pair[1]) == expected
    unpickled = pickle.loads(pickle.dumps(result))
    if format in ("sam", "vcf"):
        with pytest.raises(UsageError, match="pass target and query"):
            unpickled.write(format=format)
    else:
        assert unpickled.write(format=format) == expected


@pytest.mark.parametrize("format", ["paf", "sam", "json", "text"])
@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("global", {}),
        ("cooptimal", {"all": True}),
        ("blocks", {"slack": 6, "psi": 1.5}),
        ("subopt", {"max_distance": 4}),
    ],
)
def test_each_job_is_written_with_its_own_fields(files, command, name, keywords, format):
    files("TTACGGTTGCATTTTACGATCGGA", "AGCGTCATTTACGTTCGA")
    paths = "t.fa:t:3-22", "q.fa"
    result = getattr(normalign, name.replace("global", "global_"))(*paths, **keywords)
    assert normalign.write(result, format=format) == command(
        name, *paths, format=format, **keywords
    )


def test_a_self_comparison_and_an_index_are_remembered(dna, files, command):
    repeat = dna(400)
    path, _ = files(dna(900).join([repeat] * 3), "A")
    index = normalign.Index(path)
    assert normalign.local(index).write(format="sam") == command("local", path, format="sam")


def test_paths_and_open_files_are_written(pair):
    result = normalign.local(*pair)
    result.write("out.paf.gz")
    assert gzip.decompress(Path("out.paf.gz").read_bytes()).decode() == result.write()
    result.write("out.maf")
    text, binary = io.StringIO(), io.BytesIO()
    result.write(text, format="maf")
    result.write(binary, format="maf")
    assert text.getvalue() == binary.getvalue().decode() == Path("out.maf").read_text()
    assert result[0].write().splitlines() == result.write().splitlines()[:1]


def test_a_writer_refuses_what_would_be_wrong(pair, dna, files):
    result = normalign.local(*pair)
    with pytest.raises(InputError, match="input file"):
        result.write(pair[0])
    with pytest.raises(UsageError, match="does not fit"):
        dataclasses.replace(result[0], target_end=10).write()
    with pytest.raises(UsageError, match="different jobs"):
        normalign.write([result[0], normalign.global_("AC", "AC")])
    with pytest.raises(UsageError, match="pass target and query"):
        normalign.local(SeqIO.parse(pair[0], "fasta"), pair[1]).write(format="sam")
    files(dna(4000), dna(3995))
    with pytest.raises(InputError, match="not those that were aligned"):
        result.write(format="sam")


def test_plot_takes_a_dataframe_or_an_open_file(pair, command):
    result = normalign.local(*pair, output="a.paf")
    expected = normalign.plot(result)
    assert normalign.plot(pandas.DataFrame(result)) == expected
    with open("a.paf") as file:
        assert normalign.plot(file) == expected
    with open("a.paf") as file, pytest.raises(InputError, match="input file"):
        normalign.plot(file, "a.paf")
    with pytest.raises(InputError, match="no column strand"):
        normalign.plot(pandas.DataFrame(result).drop(columns="strand"))


def test_a_notebook_gets_pictures(pair):
    result = normalign.local(*pair)
    assert "2 alignments" in result._repr_svg_()
    assert "identity 99.0%" in result[0]._repr_svg_()
    assert normalign.plot(result)._repr_svg_() == normalign.plot(result)
    assert normalign.LocalAlignments([], {})._repr_svg_() is None
