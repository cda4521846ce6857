"""The package writes the files that the command writes."""

from pathlib import Path

import normalign
import pytest


@pytest.fixture
def paths(files, dna):
    same, similar = dna(400), dna(400)
    changed = "".join("N" if i % 20 == 10 else base for i, base in enumerate(similar))
    return files(same + dna(500) + similar, changed + dna(500) + same[:200] + "TT" + same[200:])


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("bed", {"min_identity": 0.97}),
        ("chain", {}),
        ("vcf", {"query_genome": "K12"}),
        ("sam", {"m_cigar": True}),
        ("maf", {"plain_maf": True, "target_genome": "old", "query_genome": "new"}),
    ],
)
def test_the_name_and_keywords_act_as_flags(paths, command, name, keywords):
    normalign.local(*paths, output=f"out.{name}", **keywords)
    assert Path(f"out.{name}").read_text() == command("local", *paths, format=name, **keywords)


def test_min_identity_filters_the_result(paths):
    best, _ = normalign.local(*paths)
    assert list(normalign.local(*paths, min_identity=0.97)) == [best]
    with pytest.warns(Warning, match="2 fell short"):
        assert not normalign.local(*paths, min_identity=1)


def test_bam_is_refused_with_the_pipe(paths):
    with pytest.raises(normalign.UsageError, match="samtools sort"):
        normalign.local(*paths, output="out.bam")
