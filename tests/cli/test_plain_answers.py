"""Output that cannot be taken for something else, and says when it is incomplete."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("six.fa").write_text(">six\nAAAAAA\n")
    Path("two.fa").write_text(">two\nAA\n")
    Path("both.fa").write_text(">two\nAA\n>=three\nAAA\n")
    Path("gene.fa").write_text(">gene\n" + "".join(random.Random(1).choices("ACGT", k=400)))
    Path("copy.fa").write_text(Path("gene.fa").read_text().replace("gene", "copy"))
    Path("tandem.fa").write_text(">tandem\n" + "ACGTTGCATGCCAGTA" * 40)


def run(arguments, **keywords):
    keywords.setdefault("stdout", subprocess.PIPE)
    command = [os.environ["NORMALIGN"], *arguments.split()]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, **keywords)


def test_counts_follow_the_format_and_name_their_pair():
    count = "cooptimal --count --gap-open 0 six.fa"
    assert run(f"{count} two.fa").stdout == "15\n"
    assert run(f"{count} both.fa").stdout == "six\ttwo\t15\nsix\t'=three\t20\n"
    assert run(f"{count} two.fa -f tsv").stdout == "target\tquery\tcount\nsix\ttwo\t15\n"
    assert list(map(json.loads, run(f"{count} both.fa -f json").stdout.splitlines())) == [
        {"target": "six", "query": "two", "count": 15},
        {"target": "six", "query": "=three", "count": 20},
    ]
    as_paf = run(f"{count} two.fa -f paf")
    assert as_paf.stdout == "15\n"
    assert "written as text" in as_paf.stderr


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_the_report_never_shares_standard_output(path):
    mixed = run(f"local gene.fa copy.fa --report {path}")
    assert (mixed.returncode, mixed.stdout) == (2, "")
    assert "--output and --report would both write to standard output" in mixed.stderr
    alone = run(f"local gene.fa copy.fa --report {path} -o out.paf")
    assert alone.stdout.lower().startswith("<!doctype html>")
    assert Path("out.paf").read_text().startswith("copy\t400\t0\t400\t")


@pytest.mark.parametrize("flag", ["--report", "--stats"])
def test_no_file_replaces_the_one_that_the_shell_opened(flag):
    with open("out", "w") as redirected:
        assert run(f"local gene.fa copy.fa {flag} out", stdout=redirected).returncode == 2


def test_statistics_may_follow_the_rows():
    row, _, stats = run("local gene.fa copy.fa --stats -").stdout.partition("\n")
    assert (row.split("\t")[0], json.loads(stats)["alignments"]) == ("copy", 1)


@pytest.mark.parametrize("flags", ["--pairs -", "--entropy -", "--density - --max-distance 2"])
def test_the_ensembles_tables_escape_names(flags):
    rows = run(f"ensemble six.fa both.fa {flags}").stdout.splitlines()
    assert {row.split("\t")[1] for row in rows} == {"query", "two", "'=three"}


@pytest.mark.parametrize(
    ("arguments", "notice"),
    [
        ("cooptimal six.fa two.fa --all --max-alignments 2", "only the first 2"),
        ("subopt six.fa two.fa --max-distance 4 --all --max-alignments 1", "only the first 1"),
        (
            "ensemble six.fa two.fa --source k-alignments --max-distance 4 --all "
            "--max-alignments 1",
            "only the first 1",
        ),
        ("blocks gene.fa copy.fa --slack 0 --psi 9", "rounded"),
        ("global gene.fa tandem.fa --method fogsaa --min-similarity 1", "may not be optimal"),
        ("local tandem.fa --max-occurrences 2", "skipped"),
        ("bands tandem.fa tandem.fa --matches --max-occurrences 2", "skipped"),
    ],
)
def test_an_incomplete_answer_says_so_once_even_when_quiet(arguments, notice):
    for flag in ("", "-q"):
        result = run(f"{arguments} {flag}")
        assert (result.returncode, result.stderr.count(notice)) == (0, 1)


def test_one_file_given_twice_points_to_the_self_comparison():
    assert "give one input" in run("local gene.fa gene.fa").stderr
    for arguments in ("gene.fa gene.fa -q", "gene.fa copy.fa", "gene.fa"):
        assert "give one input" not in run(f"local {arguments}").stderr


@pytest.mark.parametrize("search", ["", "--fixed-bands"])
def test_a_joined_report_is_that_of_the_whole_search(search):
    job = f"gene.fa copy.fa {search}"
    for part in (1, 2):
        run(f"part {job} --part {part} --parts 2 -o {part}.part", check=True)
    run(f"join {job} --parts-from - --report joined.html", input="2.part\n1.part\n", check=True)
    run(f"local {job} --report whole.html", check=True)
    assert Path("joined.html").read_text() == Path("whole.html").read_text()
