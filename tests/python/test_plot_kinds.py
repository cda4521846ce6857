"""plot() for several genomes and for a genome map, against the command."""

from pathlib import Path

import normalign
import pytest


@pytest.fixture
def pair(dna, files):
    first, second = dna(3000), dna(2000)
    return files(first + dna(500) + second, first[:1000] + "A" + first[1000:] + second)


@pytest.mark.parametrize("kind", ["synteny", "conservation"])
def test_a_list_of_files_is_a_genome_each(pair, command, kind):
    for name in ("near.paf", "far.paf"):
        Path(name).write_text(command("local", *pair))
    svg = normalign.plot(["near.paf", Path("far.paf")], kind=kind, min_length=50)
    assert svg == command("plot", "near.paf", "far.paf", kind=kind, min_length=50)
    assert ">near<" in svg and ">far<" in svg


@pytest.mark.parametrize("kind", ["dots", "synteny", "conservation"])
def test_a_genome_map_in_memory_is_drawn_as_its_file_is(pair, command, kind):
    Path("map.paf").write_text(command("local", *pair, preset="genome"))
    result = normalign.local(*pair, preset="genome")
    assert normalign.plot(result, kind=kind) == command("plot", "map.paf", kind=kind)
