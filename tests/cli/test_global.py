import json
import os
import random
import resource
import subprocess

import pytest

METHODS = ["auto", "nw", "fogsaa"]


def write_fasta(path, **records):
    path.write_text("".join(f">{name}\n{residues}\n" for name, residues in records.items()))
    return path


def run(*arguments, **options):
    command = [os.environ["NORMALIGN"], "global", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def rows(*arguments):
    result = run(*arguments, "-f", "json")
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def random_dna(seed, length):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def random_pair(folder, length):
    return [write_fasta(folder / f"{seed}.fa", s=random_dna(seed, length)) for seed in (1, 2)]


@pytest.mark.parametrize("method", METHODS)
def test_aligns_the_example_of_the_paper(tmp_path, method):
    target = write_fasta(tmp_path / "t.fa", t="ACGGTTGC")
    query = write_fasta(tmp_path / "q.fa", q="AGCGTC")
    scores = ["--match", 1, "--mismatch", 1, "--gap-open", 0, "--gap-extend", 2]
    [row] = rows(target, query, *scores, "--method", method, "--stats", tmp_path / "stats.json")
    assert row["score"] == -2
    assert row["target_row"].replace("-", "") == "ACGGTTGC"
    assert "approximate" not in row
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert stats["method"] == method
    assert (stats["nodes"] > 0) == (method == "fogsaa")
    assert (stats["cells"] > 0) == (method != "fogsaa")


@pytest.mark.parametrize("threads", [1, 3])
def test_lists_every_target_for_each_query_best_first(tmp_path, threads):
    targets = write_fasta(tmp_path / "t.fa", a="AAAAAA", c="CCCCCC", twin="CCCCCC")
    queries = write_fasta(tmp_path / "q.fa", x="CCCCCA", y="AAAAAA")
    found = [(row["query"], row["target"]) for row in rows(targets, queries, "-t", threads)]
    assert found == [("x", "c"), ("x", "twin"), ("x", "a"), ("y", "a"), ("y", "c"), ("y", "twin")]


def test_loses_no_pair_between_batches(tmp_path):
    targets = write_fasta(tmp_path / "t.fa", **{f"t{i}": random_dna(i, 8) for i in range(70)})
    queries = write_fasta(tmp_path / "q.fa", **{f"q{i}": random_dna(i, 9) for i in range(70)})
    found = [(row["query"], row["target"]) for row in rows(targets, queries)]
    assert len(found) == len(set(found)) == 70 * 70


def test_output_does_not_depend_on_how_it_ran(tmp_path):
    pair = random_pair(tmp_path, 3000)
    expected = rows(*pair)
    assert rows(*pair, "--simd", "scalar", "-t", 1) == expected
    assert rows(*pair, "--method", "nw", "-t", 3) == expected


def test_marks_an_early_exit(tmp_path):
    pair = random_pair(tmp_path, 300)
    result = run(*pair, "--method", "fogsaa", "--min-similarity", 0.9, "-f", "json")
    assert json.loads(result.stdout)["approximate"] is True
    assert "may not be optimal" in result.stderr
    [row] = rows(*pair, "--method", "fogsaa", "--min-similarity", 0)
    assert row["approximate"] is False


@pytest.mark.parametrize("flags", [["0.3"], ["30", "--method", "fogsaa"]])
def test_refuses_a_senseless_min_similarity(tmp_path, flags):
    result = run(*random_pair(tmp_path, 10), "--min-similarity", *flags)
    assert result.returncode == 2
    assert "--min-similarity" in result.stderr


def test_refuses_to_write_the_stats_over_the_alignment(tmp_path):
    result = run(*random_pair(tmp_path, 10), "-o", tmp_path / "out", "--stats", tmp_path / "out")
    assert result.returncode == 2
    assert "--stats" in result.stderr


def test_refuses_a_fogsaa_search_too_large_for_memory(tmp_path):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (500_000_000, 500_000_000))

    if run("--help", preexec_fn=limit_memory).returncode != 0:
        pytest.skip("a sanitized build cannot start under an address-space limit")
    pair = random_pair(tmp_path, 20_000)
    refused = run(*pair, "--method", "fogsaa", "-t", 1, preexec_fn=limit_memory)
    assert refused.returncode == 1
    assert "GB of memory" in refused.stderr
    assert run(*pair, "-t", 1, preexec_fn=limit_memory).returncode == 0
    identical = run(pair[0], pair[0], "--method", "fogsaa", "-t", 1, preexec_fn=limit_memory)
    assert identical.returncode == 0
