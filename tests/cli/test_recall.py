"""The default search against --exact, on real sequences from Debian's example packages."""

import os
import subprocess
from pathlib import Path

import pytest

# scripts/test.sh unpacks packages into .deps/native where it may not install them.
ROOTS = [Path("/"), Path(__file__).resolve().parents[2] / ".deps/native"]
GLOBIN = "lastz/examples/test_data/aglobin.2bit.gz"
GENOME = "ragout/examples/{}/references/{}.fasta.gz"

# Each side is a file under usr/share/doc, a record and a range.
PAIRS = {
    "human and cow alpha-globin": (
        (GLOBIN, "human", "1-70000"),
        (GLOBIN, "cow", "1-66001"),
    ),
    "two strains of H. pylori": (
        (GENOME.format("H.Pylori", "G27"), "gi|208433976|ref|NC_011333.1|", "1-60000"),
        (GENOME.format("H.Pylori", "Gambia94_24"), "gi|385218266|ref|NC_017371.1|", "1-60000"),
    ),
    "ribosomal genes of E. coli and V. cholerae": (
        (GENOME.format("E.Coli", "MG1655-K12"), "K-12-MG1655", "3400001-3480000"),
        (GENOME.format("V.Cholerae", "O395"), "gi|227011820|gb|CP001235.1|", "2700001-2800000"),
    ),
}

# Flags, and the least shares of the exact list and of its total score that must be found.
SETTINGS = [
    ("", 1, 1),
    ("--soft-mask", 1, 1),
    ("--mask residues", 1, 1),
    ("-L 500 -T 0.1", 1, 1),
    ("--mismatch 3 --gap-open 2 --gap-extend 2 -L 200 -T 0.12", 0.98, 0.99),
    ("--match 2 --mismatch 3 --gap-open 5 --gap-extend 2 -T 0.04", 0.95, 0.99),
    ("--gap-open 4 --gap-extend 0.3 -L 8000 -T 0.006 --soft-mask", 0.95, 0.99),
]


def source(name, record, span):
    for root in ROOTS:
        if (path := root / "usr/share/doc" / name).exists():
            return f"{path}:{record}:{span}"
    # Some container images drop /usr/share/doc, but CI must not pass without these tests.
    missing = pytest.fail if os.environ.get("CI") else pytest.skip
    return missing(f"no /usr/share/doc/{name}: install lastz-examples and ragout-examples")


def scores_by_place(pair, *flags):
    command = [os.environ["NORMALIGN"], "local", "--quiet", *(source(*side) for side in pair)]
    paf = subprocess.check_output([*command, *flags], text=True)
    rows = [line.split("\t") for line in paf.splitlines()]
    return {tuple(row[:9]): float(row[13].removeprefix("sc:f:")) for row in rows}


@pytest.mark.parametrize(("flags", "least_recall", "least_score"), SETTINGS)
def test_default_search_finds_the_exact_list(flags, least_recall, least_score):
    expected = 0
    missed = []
    for name, pair in PAIRS.items():
        exact = scores_by_place(pair, *flags.split(), "--exact")
        seeded = scores_by_place(pair, *flags.split())
        assert exact, name
        assert sum(seeded.values()) >= least_score * sum(exact.values()) - 1e-6, name
        expected += len(exact)
        missed += [place for place, score in exact.items() if seeded.get(place) != score]
    assert 1 - len(missed) / expected >= least_recall, missed
