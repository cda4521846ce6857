"""Every cell of every built-in matrix, as the command scores it, against a published copy."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from Bio.Align import substitution_matrices

NORMALIGN = os.environ["NORMALIGN"]
# From ncbi-data. Biopython's BLOSUM80 is in third bits, and its tables lack BLAST's J.
NCBI_FOLDERS = [
    root / "usr/share/ncbi/data"
    for root in (Path("/"), Path(__file__).resolve().parents[2] / ".deps/native")
]
FROM_NCBI = ["BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80", "BLOSUM90", "PAM30", "PAM70", "PAM250"]
FROM_BIOPYTHON = ["HOXD70"]


def published(name):
    if name in FROM_BIOPYTHON:
        return substitution_matrices.load(name)
    folders = [folder for folder in NCBI_FOLDERS if (folder / name).exists()]
    assert folders, "install ncbi-data"
    return substitution_matrices.read(str(folders[0] / name))


@pytest.mark.parametrize("name", FROM_NCBI + FROM_BIOPYTHON)
def test_every_cell(name, tmp_path):
    matrix = published(name)
    letters = tmp_path / "letters.fa"
    # The A keeps a stop codon's * from being dropped as the record's last letter.
    letters.write_text("".join(f">{letter}\n{letter}A\n" for letter in matrix.alphabet))
    flags = ["--matrix", name, "--gap-open", "1000", "--format", "json"]
    lines = subprocess.check_output([NORMALIGN, "global", letters, letters, *flags]).splitlines()
    scores = {(row["target"], row["query"]): row["score"] for row in map(json.loads, lines)}
    assert scores == {pair: score + matrix["A", "A"] for pair, score in matrix.items()}


def test_no_built_in_matrix_is_left_out(tmp_path):
    (tmp_path / "a.fa").write_text(">a\nW\n")
    command = [NORMALIGN, "global", "a.fa", "a.fa", "--matrix", "none"]
    error = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert set(re.findall(r"\b[A-Z]+\d+\b", error)) == {*FROM_NCBI, *FROM_BIOPYTHON}
