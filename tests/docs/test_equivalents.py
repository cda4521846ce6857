"""Runs the commands that docs/recipes.md offers in place of other aligners'."""

import os
import re
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
NORMALIGN = Path(os.environ.get("NORMALIGN", REPOSITORY / "build/normalign")).absolute()
RECIPES = (REPOSITORY / "docs/recipes.md").read_text()
COMMANDS = re.findall(r"\| `(local a\.fa.*)` \|$", RECIPES, re.MULTILINE)
GLOBIN = "/usr/share/doc/lastz/examples/test_data/aglobin.2bit.gz"


def test_the_table_is_found():
    assert len(COMMANDS) > 10


@pytest.mark.parametrize("command", COMMANDS)
def test_it_aligns_the_globins(command):
    command = command.replace("a.fa:chr1", f"{GLOBIN}:human").replace("a.fa", f"{GLOBIN}:human")
    arguments = command.replace("b.fa", f"{GLOBIN}:cow").split()
    lines = subprocess.check_output([NORMALIGN, *arguments], text=True).splitlines()
    assert [line for line in lines if "human" in line and not line.startswith(("#", "@"))]
