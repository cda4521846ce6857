"""Runs the examples in README.md and docs/, each page in a copy of docs/examples.

In a console block, each `$ command` is followed by all that it prints, with `...` for anything.
A page's python blocks run as one program, or as one doctest if they have `>>>` prompts.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
NORMALIGN = Path(os.environ.get("NORMALIGN", REPOSITORY / "build/normalign")).absolute()
PAGES = sorted([*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md")])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def for_pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def trimmed(text):
    return "\n".join(line.rstrip() for line in text.splitlines()).strip("\n")


@pytest.fixture
def run(tmp_path):
    shutil.copytree(REPOSITORY / "docs/examples", tmp_path, dirs_exist_ok=True)
    folders = NORMALIGN.parent, Path(sys.executable).parent, os.environ["PATH"]
    environment = {**os.environ, "PATH": ":".join(map(str, folders))}
    return lambda *command: subprocess.run(
        command,
        cwd=tmp_path,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@for_pages_with("console")
def test_console_blocks(page, run):
    for block in blocks(page, "console"):
        before, *examples = re.split(r"^\$ ((?:.*\\\n)*.*)\n", block, flags=re.MULTILINE)
        assert not before
        for command, expected in zip(examples[::2], examples[1::2], strict=True):
            result = run("bash", "-c", command)
            pattern = ".*".join(map(re.escape, trimmed(expected).split("...")))
            if not re.fullmatch(pattern, trimmed(result.stdout), re.DOTALL):
                assert trimmed(result.stdout) == trimmed(expected), command
            assert (result.returncode != 0) == ("normalign: error:" in expected), command


@for_pages_with("python")
def test_python_blocks(page, run, tmp_path):
    program = "\n".join(blocks(page, "python"))
    (tmp_path / "page.txt").write_text(program)
    is_session = re.search(r"^>>> ", program, re.MULTILINE)
    runner = ["-m", "doctest", "-o", "ELLIPSIS"] if is_session else []
    result = run(sys.executable, *runner, "page.txt")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
