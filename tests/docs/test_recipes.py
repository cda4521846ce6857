"""Steps of the recipes, on input that the page's own examples lack."""

import re
import subprocess
from pathlib import Path

RECIPES = (Path(__file__).resolve().parents[2] / "docs/recipes.md").read_text()


def test_the_gaps_of_a_genome_whose_records_are_not_in_alphabetical_order(tmp_path):
    (command,) = re.findall(r"^\$ (.*bedtools complement.*\\\n.*)", RECIPES, re.MULTILINE)
    (tmp_path / "col.fa.fai").write_text("chrV\t50000\nchrIX\t50000\n")
    (tmp_path / "aligned.bed").write_text("chrIX\t0\t30000\nchrV\t20000\t50000\n")
    gaps = subprocess.check_output(["bash", "-c", command], cwd=tmp_path, text=True)
    assert gaps == "chrV 0 to 20 kb\nchrIX 30 to 50 kb\n"
