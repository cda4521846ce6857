import json
import os
import random
import resource
import subprocess

import pytest
from Bio import Align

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


@pytest.mark.parametrize("free_ends", ["target", "query", "both"])
@pytest.mark.parametrize("letters", ["ACGT", "ARNDCQEGHILKMFPSTWYV"])
def test_free_ends_score_as_in_biopython(tmp_path, free_ends, letters):
    rng = random.Random(1)
    whole = rng.choices(letters, k=1500)

    def piece():
        start = rng.randrange(700)
        kept = whole[start : start + rng.choice([30, 600, 800, 1500])]
        return "".join(
            rng.choices([x, rng.choice(letters), "", 3 * x], [40, 4, 1, 1])[0] for x in kept
        )

    targets = {f"t{i}": piece() for i in range(5)}
    queries = {f"q{i}": piece() for i in range(5)}
    if letters == "ACGT":
        aligner = Align.PairwiseAligner(match_score=2, mismatch_score=-3)
        aligner.open_gap_score, aligner.extend_gap_score = -7, -2
    else:
        aligner = Align.PairwiseAligner(scoring="blastp")
    # An overhang of the target is a deletion.
    if free_ends != "query":
        aligner.end_deletion_score = 0
    if free_ends != "target":
        aligner.end_insertion_score = 0
    files = write_fasta(tmp_path / "t.fa", **targets), write_fasta(tmp_path / "q.fa", **queries)
    found = rows(*files, "--free-ends", free_ends)
    assert len(found) == 25
    for row in found:
        assert row["score"] == aligner.score(targets[row["target"]], queries[row["query"]])


def test_warns_of_the_first_rotated_queries_and_counts_the_rest(tmp_path):
    ring = random_dna(1, 1000)
    target = write_fasta(tmp_path / "t.fa", t=ring)
    turned = {f"q{cut}": ring[cut:] + ring[:cut] for cut in range(0, 800, 100)}
    warnings = run(target, write_fasta(tmp_path / "q.fa", **turned)).stderr.splitlines()
    assert "'q100' looks rotated" in warnings[0]
    assert "move its first 900 bases to its end" in warnings[0]
    assert "and 2 more pairs" in warnings[5]


def test_reads_silk_as_protein_and_warns_where_the_alphabet_is_doubtful(tmp_path):
    silk = write_fasta(tmp_path / "silk.fa", s="GAGAGSGAGY" * 10)
    result = run(silk, silk)
    assert ("score 530" in result.stdout, result.stderr) == (True, "")
    primer = write_fasta(tmp_path / "primer.fa", p="GTGYCAGCMGCCGCRGTAA")
    assert "reading them as DNA (if not, give --alphabet protein)" in run(primer, primer).stderr
    assert run(primer, primer, "--alphabet", "dna").stderr == ""


def test_takes_the_gap_scores_from_a_matrix_that_has_them(tmp_path):
    matrix = tmp_path / "m.txt"
    matrix.write_text("  a b -\na 3 -9 -2\nb -9 3 -2\n- -2 -2 0\n")
    files = write_fasta(tmp_path / "t.fa", t="abba"), write_fasta(tmp_path / "q.fa", q="aa")
    assert rows(*files, "--matrix", matrix)[0]["score"] == 2
    result = run(*files, "--matrix", matrix, "--gap-open", 1, "--gap-extend", 1)
    assert "score 3" in result.stdout
    assert "'-' row has no effect" in result.stderr
