"""The commands cooptimal, blocks, subopt and ensemble, and the reference benchmark."""

import csv
import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

NORMALIGN = os.path.abspath(os.environ["NORMALIGN"])
ROOT = Path(__file__).parents[2]
LINEAR = "--match 2 --mismatch 1 --gap-open 0 --gap-extend 1"
COMMANDS = ["cooptimal", "blocks --slack 2", "subopt --max-distance 2", "ensemble --samples 2"]


@pytest.fixture
def call(tmp_path):
    """Runs a command line on two sequences, or on two FASTA texts."""

    def run(line, target="acgctg", query="catgt", status=0):
        for name, text in [("t", target), ("q", query)]:
            (tmp_path / f"{name}.fa").write_text(text if ">" in text else f">{name}\n{text}\n")
        command, *flags = line.split()
        result = subprocess.run(
            [NORMALIGN, command, "t.fa", "q.fa", *flags],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert result.returncode == status, result.stderr
        return result

    return run


def objects(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def test_cooptimal_counts_and_lists(call):
    assert call(f"cooptimal {LINEAR} --count").stdout == "3\n"
    result = call(f"cooptimal {LINEAR} --all --max-alignments 3 -f json")
    rows = sorted(each["query_row"].lower() for each in objects(result))
    assert rows == ["-c-atgt", "-ca-tgt", "catg-t-"]
    assert result.stderr == ""


def test_cooptimal_says_when_the_list_is_cut_short(call):
    result = call(f"cooptimal {LINEAR} --all --max-alignments 2 -f json")
    assert len(objects(result)) == 2
    assert "only the first 2" in result.stderr


def test_cooptimal_local_may_find_nothing(call):
    assert call("cooptimal --local --count", "AAAA", "CCCC").stdout == "0\n"
    assert call("cooptimal --local -f json", "AAAA", "CCCC").stdout == ""


def test_homopolymers_are_edited_only_on_request_and_never_silently(call):
    pair = ("GATTTTCGC", "GATTTCGC")
    assert objects(call("cooptimal -f json", *pair))[0]["target_row"] == pair[0]
    result = call("cooptimal --edit-homopolymers -q -f json", *pair)
    (alignment,) = objects(result)
    assert (alignment["cigar"], alignment["edits"]) == ("8=", "target:3:T4>3")
    assert "target position 3: a run of 4 T becomes 3" in result.stderr


def test_blocks_reproduces_the_papers_example(call, tmp_path):
    shutil.copy(ROOT / "docs/examples/abcd.matrix", tmp_path)
    line = "blocks --matrix abcd.matrix --gap-open 0 --gap-extend 1 --slack 2 -f json"
    layers = objects(call(line, "abdcd", "bacddb"))
    names = ["layer", "score", "count", "omega", "winner"]
    assert [[layer[name] for name in names] for layer in layers] == [
        [0, 5, "2", 21, False],
        [1, 4, "3", 26, True],
        [2, 3, "8", 15, False],
    ]
    assert layers[1]["blocks"] == "+++++-"


def test_blocks_takes_a_negative_tau(call):
    (layer,) = objects(call(f"blocks {LINEAR} --slack 0 --tau -1 -f json", "ACGT", "AGGT"))
    assert layer["blocks"] == "+=++"


@pytest.mark.parametrize(
    "rows",
    [">a\nGCT\n>b\nCAT\n", ">q\nCAT\n>t\nGCT\n", ">x\nAAAA\n>t\nG.CT\n>q\nC-AT\n"],
)
def test_subopt_reads_a_partial_initial_alignment(call, tmp_path, rows):
    (tmp_path / "initial.fa").write_text(rows)
    (alignment,) = objects(call("subopt --max-distance 0 --initial initial.fa -f json"))
    assert alignment["k"] == 0
    assert alignment["cigar"].startswith("2D2X1=")


def test_subopt_names_the_initial_file_that_does_not_fit(call, tmp_path):
    (tmp_path / "initial.fa").write_text(">t\nTTT\n>q\nCAT\n")
    error = call("subopt --max-distance 1 --initial initial.fa", status=1).stderr
    assert "initial.fa: the target row" in error


def test_from_the_empty_alignment_k_counts_pairs(call):
    found = objects(call("subopt --max-distance 99 --empty-initial -f json"))
    assert [each["k"] for each in found] == list(range(6))
    assert all(len(each["target_row"]) == 11 - each["k"] for each in found)


def test_ensemble_writes_its_reports(call, tmp_path):
    reports = "--pairs p.tsv --entropy e.tsv --density d.tsv --max-distance 9 --heat-map h.svg"
    (optimal,) = objects(call(f"ensemble {LINEAR} {reports} --temperature 2 -f json", "A", "A"))
    # One pair, or two gaps in either order.
    z = math.exp(1) + 2 * math.exp(-1)
    p = math.exp(1) / z
    assert optimal["log_partition"] == pytest.approx(math.log(z))
    assert optimal["log_probability"] == pytest.approx(math.log(p))
    assert (optimal["tenths"], optimal["reliable"]) == ("7", " ")

    def column(name, heading):
        return [float(row[heading]) for row in table((tmp_path / name).read_text())]

    entropy = -p * math.log(p) - (1 - p) * math.log((1 - p) / 2)
    assert column("p.tsv", "probability") == pytest.approx([p])
    assert column("e.tsv", "entropy") == pytest.approx([entropy, entropy])
    assert column("d.tsv", "density") == pytest.approx([p, 1 - p, 0])
    assert ElementTree.parse(tmp_path / "h.svg").getroot().tag.endswith("svg")


def test_a_report_can_take_standard_output(call):
    assert len(table(call("ensemble --pairs - --min-probability 0").stdout)) == 30


def test_ensemble_samples_follow_the_seed(call):
    first, again, other = (call(f"ensemble --samples 30 --seed {n} -f json") for n in (4, 4, 5))
    assert [each["sample"] for each in objects(first)] == list(range(31))
    assert first.stdout == again.stdout != other.stdout


@pytest.mark.parametrize("command", COMMANDS)
def test_every_pair_of_records_is_aligned(call, command):
    found = objects(call(f"{command} -f json", ">a\nACGT\n>b\nAC\n", ">c\nAGT\n>d\nT\n"))
    assert {each["target"] + each["query"] for each in found} == {"ac", "bc", "ad", "bd"}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("output_format", ["paf", "sam", "maf", "tsv", "json", "text"])
def test_every_format_works(call, command, output_format):
    assert "name1" in call(f"{command} -f {output_format}", ">name1\nACGGTA\n", "ACGTA").stdout


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("cooptimal --all --count", "--count"),
        ("cooptimal --max-alignments 3", "--all"),
        ("blocks", "--slack"),
        ("blocks --slack -1", "--slack"),
        ("subopt", "--max-distance"),
        ("subopt --max-distance 1 --initial t.fa --empty-initial", "--empty-initial"),
        ("ensemble --temperature 0", "--temperature"),
        ("ensemble --reliable 2", "--reliable"),
        ("ensemble --density d.tsv", "--max-distance"),
        ("ensemble --max-distance 3", "--density"),
        ("ensemble --source k-alignments", "--max-distance"),
        ("ensemble --pairs x --entropy x", "--entropy"),
        ("ensemble --pairs - --samples 1", "--output"),
    ],
)
def test_bad_usage_names_the_flag(call, tmp_path, line, flag):
    assert flag in call(line, status=2).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["q.fa", "t.fa"]


@pytest.mark.parametrize(
    "line", ["cooptimal", "subopt --max-distance 5000", "ensemble --heat-map h.svg"]
)
def test_a_job_too_large_is_refused_with_its_size(call, line):
    sequence = "ACGT" * 1_000_000
    assert " TB of memory" in call(line, sequence, sequence, status=1).stderr


def test_the_benchmark_finds_a_reference_at_its_trace_distance(tmp_path):
    # The optimum puts the gap against P; the second reference moves one pair.
    (tmp_path / "optimal.afa").write_text(">a\nMKWCPHYF\n>b\nMKWC-HYF\n")
    (tmp_path / "shifted.afa").write_text(">a\nMKWCPHYF\n>b\nMKWCH-YF\n")
    script = [sys.executable, ROOT / "bench/balibase.py", tmp_path, "--normalign", NORMALIGN]
    flags = ["--identity-below", "101", "--max-distance", "4", "--temperatures", "1"]
    output = subprocess.run([*script, *flags], capture_output=True, text=True, check=True).stdout
    assert "| 0 | 1 | 1 |\n| 4 | 2 | 2 |" in output
    assert "| 2 | 50.0% | 50.0% | 50.0% | 50.0% |" in output
