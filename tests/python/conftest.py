import json
import os
import random
import subprocess

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def dna():
    generator = random.Random(7)
    return lambda length: "".join(generator.choices("ACGT", k=length))


@pytest.fixture
def files(tmp_path):
    """Writes a target and a query as FASTA, and gives their paths."""

    def write(target, query):
        (tmp_path / "t.fa").write_text(f">t\n{target}\n")
        (tmp_path / "q.fa").write_text(f">q\n{query}\n")
        return "t.fa", "q.fa"

    return write


@pytest.fixture
def command():
    """Runs the command with keywords spelled as flags, and gives its output."""

    def run(name, *paths, **keywords):
        flags = []
        for keyword, value in keywords.items():
            flag = "--" + keyword.replace("_", "-")
            if isinstance(value, list):
                value = ",".join(map(str, value))
            flags.append(flag if value is True else f"{flag}={value}")
        return subprocess.check_output([os.environ["NORMALIGN"], name, *paths, *flags], text=True)

    return run


@pytest.fixture
def command_json(command):
    def run(name, *paths, **keywords):
        lines = command(name, *paths, format="json", **keywords).splitlines()
        return [json.loads(line) for line in lines]

    return run
