"""Many genomes in one call, their summaries, and the table."""

import io
import pickle
from pathlib import Path

import normalign
import pandas
import pytest


@pytest.fixture
def genomes(dna):
    """The paths of a target and of two genomes, each with one contig named c."""
    bases = dna(20_000)
    changed = bases[:5000] + ("A" if bases[5000] != "A" else "C") + bases[5001:]
    paths = {"t.fa": bases, "a.fa": changed, "b.fa": bases[:9000] + bases[12_000:]}
    for path, content in paths.items():
        Path(path).write_text(f">c\n{content}\n")
    return list(paths)


@pytest.mark.parametrize("format", ["paf", "tsv", "maf", "vcf"])
def test_several_queries_are_written_as_the_command_does(genomes, command, format):
    expected = command("local", *genomes, preset="genome", format=format)
    result = normalign.local(*genomes, preset="genome", format=format, output="out")
    assert Path("out").read_text() == expected
    assert [each["genome"] for each in result.stats["genomes"]] == ["a", "b"]
    if format == "vcf":
        with pytest.raises(normalign.UsageError, match="pass output"):
            result.write(format=format)
    else:
        assert result.write(format=format) == expected


def test_the_summary_is_the_commands(genomes, command):
    command("local", *genomes, preset="genome", summary="expected.tsv")
    expected = pandas.read_csv("expected.tsv", sep="\t").drop(columns="format_version")
    result = pickle.loads(pickle.dumps(normalign.local(*genomes, preset="genome")))
    pandas.testing.assert_frame_equal(pandas.DataFrame(result.summary), expected, atol=0.01)
    assert [(each.substitutions, each.deletions) for each in result.summary] == [(1, 0), (0, 1)]
    assert normalign.local(*genomes[:2], preset="genome").summary == result.summary[:1]


def test_genomes_in_memory(genomes):
    target, first, second = (Path(path).read_text().split()[1] for path in genomes)
    mixed = normalign.local(target, first, genomes[2], {"x": second}, preset="genome")
    assert [each.genome for each in mixed.summary] == ["query1", "b", "query3"]
    named = {"s#1#c": first, "s#2#c": second}
    grouped = normalign.local(target, named, per_genome=True, preset="genome")
    assert {one.genome for one in grouped} == {"s#1", "s#2"}
    assert [each[1:] for each in grouped.summary] == [each[1:] for each in mixed.summary[:2]]


def test_the_table_has_the_columns_of_the_tsv(genomes, command):
    text = command("local", genomes[0], genomes[2], preset="genome", format="tsv")
    expected = pandas.read_csv(io.StringIO(text), sep="\t")
    frame = pandas.DataFrame(normalign.local(genomes[0], genomes[2], preset="genome").table())
    assert list(frame) == [*expected, "target_length", "query_length"]
    pandas.testing.assert_frame_equal(frame[list(expected)], expected, check_dtype=False, atol=0.01)
    assert "<svg" in normalign.plot(frame)


def test_a_mistyped_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match="did you mean 'threshold'"):
        normalign.local("ACGT", "ACGT", treshold=0.1)
