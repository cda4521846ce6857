"""--preset genome, on simulated genomes."""

import json
import os
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ACCURACY = Path(__file__).resolve().parents[2] / "bench/accuracy.py"


def run(*arguments, status=0, stdin=""):
    command = [os.environ["NORMALIGN"], *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result


def genome_rows(folder, target, query, *flags):
    paths = [folder / "target.fa", folder / "query.fa"]
    for path, bases in zip(paths, (target, query), strict=True):
        path.write_text(f">{path.stem}\n{bases}\n")
    output = run("local", *paths, "-x", "genome", "-f", "json", *flags).stdout
    return [json.loads(line) for line in output.splitlines()]


def bases(rng, length, letters="ACGT"):
    return "".join(rng.choices(letters, k=length))


def low_complexity_genome(rng):
    """AT-rich stretches and microsatellites, in otherwise even DNA."""
    units = ["A", "AT", "CA", "AAT", "GATA", "TTAGGG"]
    return "".join(
        bases(rng, 500) + rng.choice(units) * rng.randint(10, 60) + bases(rng, 300, "AAAAATTTTTCG")
        for _ in range(60)
    )


@pytest.fixture(scope="module")
def pair(simulate):
    return simulate("genome", "--length", "60000", "--contigs", "5", "--divergence", "0.1", "0.3")


@pytest.fixture(scope="module")
def result(pair):
    return run("local", *pair, "--preset", "genome", "-t", 1)


def printed_flags(result):
    (flags,) = re.findall(r"^normalign: preset: (.*)$", result.stderr, re.MULTILINE)
    return flags


def test_the_printed_flags_reproduce_the_run(pair, result, tmp_path):
    flags = printed_flags(result)
    assert "--preset" not in flags
    again = run("local", *pair, *shlex.split(flags), "-t", 3, "--simd", "scalar")
    assert again.stdout == result.stdout
    assert all("\tch:i:" in line for line in result.stdout.splitlines())
    assert run("local", *pair, "-x", "genome", "-q", "--stats", tmp_path / "s").stderr == ""
    assert json.loads((tmp_path / "s").read_text())["flags"] == flags


@pytest.mark.parametrize(
    "given",
    [
        "--mask box",
        "--no-synteny",
        "--seed-mask none",
        "--gap-open 7.5",
        "--matrix HOXD70",
        "--mismatch 2",
        "--length-offset 500",
        "--threshold 0.05",
        "--max-alignments 3",
    ],
)
def test_a_given_flag_wins(pair, given):
    result = run("local", *pair, "-x", "genome", *given.split())
    assert given in printed_flags(result)
    assert result.stdout
    assert run("local", *pair, *shlex.split(printed_flags(result))).stdout == result.stdout


def test_max_alignments_takes_the_first_rows(pair, result):
    first = run("local", *pair, "-x", "genome", "--max-alignments", 3).stdout
    assert first.splitlines() == result.stdout.splitlines()[:3]


def test_parts_join_to_the_same_bytes(pair, result, tmp_path):
    for part in (1, 2, 3):
        run("part", *pair, "-x", "genome", "--part", part, "--parts", 3, "-o", tmp_path / str(part))
    join = ["join", *pair, "-x", "genome", "--parts-from", "-"]
    listing = "".join(f"{path}\n" for path in tmp_path.iterdir())
    assert run(*join, stdin=listing).stdout == result.stdout
    assert "other scores or search" in run(*join, "--mask", "box", stdin=listing, status=1).stderr


@pytest.mark.parametrize("flags", ["-x genome", "-x genome --mask query", "--mask residues"])
def test_a_plan_changes_no_byte_of_a_part(pair, flags, tmp_path):
    search = [*pair, *flags.split()]
    run("plan", *search, "-o", tmp_path / "plan")
    for number in (1, 2):
        part = ["part", *search, "--part", number, "--parts", 2]
        assert run(*part, "--plan", tmp_path / "plan").stdout == run(*part).stdout


def test_a_plan_of_another_search_is_refused(pair, tmp_path):
    plan = tmp_path / "plan"
    text = run("plan", *pair, "-x", "genome").stdout

    def refusal(content, *search):
        plan.write_text(content)
        part = ["part", *(search or pair), "-x", "genome", "--part", 1, "--parts", 2]
        result = run(*part, "--plan", plan, status=1)
        assert result.stdout == "" and str(plan) in result.stderr
        return result.stderr

    assert "other sequences" in refusal(text, *pair[::-1])
    assert "other scores or search options" in refusal(text, *pair, "--mask", "query")
    assert "cut short" in refusal(text[: text.rindex("end")])
    assert "damaged" in refusal(text.replace("\nseed ", "\nseed 1", 1))
    assert "version 2" in refusal(text.replace("normalign-plan 1", "normalign-plan 2"))
    assert "not a file that `normalign plan` wrote" in refusal(">a\nACGT\n")


def test_parts_of_a_differently_masked_copy_are_refused(pair, tmp_path):
    header, first, *rest = Path(pair[0]).read_text().splitlines(keepends=True)
    masked = tmp_path / "masked.fa"
    masked.write_text("".join([header, first.lower(), *rest]))
    flags = ["--seed-mask", "case"]
    run("part", masked, pair[1], *flags, "--part", 1, "--parts", 1, "-o", tmp_path / "part")
    joined = run("join", *pair, *flags, "--parts-from", "-", stdin=f"{tmp_path}/part", status=1)
    assert "other sequences" in joined.stderr


def test_the_exact_search_pairs_as_much(simulate):
    pair = simulate("genome", "--length", "8000", "--inversions", "1", "--translocations", "1")
    exact, seeded = (
        sum(int(line.split("\t")[9]) for line in run("local", *pair, *flags).stdout.splitlines())
        for flags in (["-x", "genome", "--exact"], ["-x", "genome"])
    )
    assert exact > 5000
    assert seeded == pytest.approx(exact, rel=0.05)


def test_every_long_block_of_a_rearranged_draft_is_kept():
    command = [sys.executable, "-B", ACCURACY, "--length", "15e5", "--contigs", "300", "--peers"]
    table = subprocess.check_output(command, text=True)
    rows = re.findall(r"normalign \| (\S+) \| (\S+) \| \S+ \| (\d+) of (\d+)", table)
    assert len(rows) == 3
    for (recall, precision, kept, blocks), least in zip(rows, (0.99, 0.98, 0.94), strict=True):
        assert min(float(recall), float(precision)) > least
        assert kept == blocks != "0"


def test_equal_runs_of_n_give_no_gap(tmp_path):
    rng = random.Random(1)
    scaffold = bases(rng, 20000) + "N" * 100 + bases(rng, 20000)
    (row,) = genome_rows(tmp_path, scaffold, scaffold)
    assert row["cigar"] == "20000=100X20000="


def test_at_rich_strains_give_one_row(tmp_path):
    rng = random.Random(2)
    target = low_complexity_genome(rng)
    query = "".join(
        "C" if 1000 < at < 40000 and at % 500 == 0 else base for at, base in enumerate(target)
    )
    (row,) = genome_rows(tmp_path, target, query)
    assert (row["target_start"], row["target_end"]) == (0, len(target))


def test_a_satellite_is_not_seeded_at_every_shift(simulate, tmp_path):
    pair = simulate("tandem", "--copies", "300")
    rows = run("local", *pair, "-x", "genome", "--stats", tmp_path / "s").stdout.splitlines()
    assert sum(int(row.split("\t")[9]) for row in rows) > 300 * 171 * 0.8
    assert json.loads((tmp_path / "s").read_text())["seeds"] < 300 * 171


def test_unmasked_transposons_do_not_lead_a_chain_astray(tmp_path):
    rng = random.Random(4)
    transposon = bases(rng, 300)
    blocks = [bases(rng, 150) for _ in range(30)]
    changed = ["".join(bases(rng, 1) if rng.random() < 0.3 else b for b in x) for x in blocks]
    # The target has a copy after each of its first ten blocks, and the query after its last ten.
    target = "".join(x + transposon * (k < 10) for k, x in enumerate(blocks))
    query = "".join(x + transposon * (k >= 20) for k, x in enumerate(changed))
    rows = genome_rows(tmp_path, target, query)
    assert any(r["target_start"] < 5000 < r["target_end"] and r["query_start"] < 2000 for r in rows)


def test_shared_low_complexity_is_no_homology(tmp_path):
    rng = random.Random(3)
    assert genome_rows(tmp_path, low_complexity_genome(rng), low_complexity_genome(rng)) == []


def test_a_genome_all_in_lower_case_is_not_taken_for_repeats(pair, result, tmp_path):
    lower = tmp_path / "lower.fa"
    lower.write_text(Path(pair[0]).read_text().lower())
    assert run("local", lower, pair[1], "-x", "genome").stdout == result.stdout
    assert "lower case" in run("local", lower, pair[1], "--seed-mask", "case").stderr


@pytest.mark.parametrize("target", ["A", "ACGT" * 3, "N" * 100, "A" * 3000], ids=len)
def test_degenerate_input_is_a_row_only_if_long_and_is_crossed(tmp_path, target):
    alone = genome_rows(tmp_path, target, target, "--alphabet", "dna")
    assert [row["cigar"] for row in alone] == (["3000="] if len(target) == 3000 else [])
    rng = random.Random(5)
    flanked = bases(rng, 5000) + target + bases(rng, 5000)
    (row,) = genome_rows(tmp_path, flanked, flanked)
    assert (row["target_start"], row["target_end"]) == (0, len(flanked))


@pytest.mark.parametrize("flags", ["--preset genome", "--synteny", "--seed-mask auto"])
def test_protein_is_refused(tmp_path, flags):
    protein = tmp_path / "protein.fa"
    protein.write_text(">p\nMKWVTFISLLFLFSSAYSRGVFRRDEHKPQ\n")
    assert "needs DNA" in run("local", protein, protein, *flags.split(), status=2).stderr


def test_a_list_of_scores_must_be_whole(pair):
    assert "16 scores" in run("local", *pair, "--matrix", "1,-1,-1", status=2).stderr


def test_stats_show_the_plan_of_rounds(pair, tmp_path):
    def rounds(*flags):
        run("local", *pair, *flags, "--stats", tmp_path / "s")
        return json.loads((tmp_path / "s").read_text())["rounds"]

    mapped = rounds("-x", "genome")
    assert [each["name"] for each in mapped] == ["sparse words", "dense words", "repeats"]
    assert mapped[0]["runs"] == 1 and mapped[0]["alignments"] > 0
    assert [each["name"] for each in rounds("--synteny")] == ["exact matches", "gaps of chains"]


def test_a_part_of_a_map_holds_its_share_of_the_rows(simulate, tmp_path):
    pair = simulate("genome", "--length", "600000", "--divergence", "0.2", "0.3")
    sizes = []
    for part in (1, 2, 3):
        run("part", *pair, "-x", "genome", "--part", part, "--parts", 3, "-o", tmp_path / str(part))
        sizes.append((tmp_path / str(part)).stat().st_size)
    assert min(sizes) > max(sizes) / 2
    listing = "".join(f"{path}\n" for path in tmp_path.iterdir())
    joined = run("join", *pair, "-x", "genome", "--parts-from", "-", stdin=listing)
    assert "done again" not in joined.stderr
    assert joined.stdout == run("local", *pair, "-x", "genome").stdout
