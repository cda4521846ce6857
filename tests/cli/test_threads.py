"""Each job that shares work among threads, on input small enough for ThreadSanitizer."""

import os
import subprocess

import pytest

PAIR = ("pair", "--length", "40000", "--conserved", "0.3")
SHORT_PAIR = ("pair", "--length", "8000", "--conserved", "0.5")
CLOSE_GENOMES = ("genome", "--length", "160000", "--divergence", "0.001", "0.02")
CLOSE_CLONES = ("genome", "--length", "8000", "--divergence", "0.001", "0.02")


@pytest.mark.parametrize(
    ("job", "simulation"),
    [
        ("local", PAIR),
        ("local --mask residues", PAIR),
        ("local --fixed-bands", SHORT_PAIR),
        ("local --exact", SHORT_PAIR),
        ("local --best", PAIR),
        ("local --preset genome", PAIR),
        ("local --mask residues -L 200 -T 0.3", CLOSE_GENOMES),
        ("local --exact --mask residues -L 200 -T 0.4", CLOSE_CLONES),
        ("local --per-query --circular target", PAIR),
        ("bands", PAIR),
        ("global --method nw", PAIR),
    ],
)
def test_output_does_not_depend_on_threads(simulate, job, simulation):
    command = [os.environ["NORMALIGN"], *job.split(), *simulate(*simulation), "--threads"]
    alone = subprocess.check_output([*command, "1"])
    assert alone
    assert subprocess.check_output([*command, "4"]) == alone
