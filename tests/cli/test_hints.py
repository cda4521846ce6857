"""Each hint of `local` names only flags that are not in force, and following any of them helps."""

import os
import random
import re
import subprocess
from dataclasses import dataclass

import pytest
from Bio.Seq import reverse_complement

NORMALIGN = os.environ["NORMALIGN"]


def dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def changed(bases, period):
    return "".join(
        "CGTA"["ACGT".index(base)] if k % period == 0 else base for k, base in enumerate(bases)
    )


GENOME = dna(20_000, 1)
GENE = GENOME[5000:6500]
ARRAY = "".join(dna(200, k) + changed(GENE[:200], 40 + k) for k in range(12))


@dataclass
class Hint:
    """`advice` has, for each flag that the hint names, the flags of a user who follows it."""

    words: str
    target: str
    query: str
    flags: str
    advice: dict[str, str]
    explains: tuple[str, ...] = ()  # Flags that it names only as the cause.


def one(bases, name="q"):
    return f">{name}\n{bases}\n"


HINTS = [
    Hint(
        "nearly all in lower case",
        one(GENOME.lower()),
        one(GENE),
        "--seed-mask case",
        {"--seed-mask auto": "--seed-mask auto"},
        explains=("--seed-mask case",),
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(dna(300, 2) + GENE[:60] + dna(300, 3)),
        "--exact",
        {
            "--threshold": "--exact -T 0.02",
            "--length-offset": "--exact -L 1000",
            "--best": "--exact --best",
        },
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(changed(GENE, 9)),
        "-T 0.1 --min-match 12",
        {"--exact": "-T 0.1 --exact", "--min-match": "-T 0.1 --min-match 8"},
        explains=("--threshold", "--length-offset"),
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(dna(500, 2) + reverse_complement(GENE)),
        "-T 0.1 --exact --strand plus",
        {"--strand both": "-T 0.1 --exact --strand both"},
        explains=("--threshold", "--length-offset"),
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(dna(2000, 2) + GENE.lower()),
        "-T 0.1 --exact --soft-mask",
        {"--soft-mask": "-T 0.1 --exact"},
        explains=("--threshold", "--length-offset"),
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(dna(2000, 2) + GENE.lower()),
        "-T 0.1 --seed-mask case",
        {"--seed-mask none": "-T 0.1 --seed-mask none", "--exact": "-T 0.1 --exact"},
        explains=("--threshold", "--length-offset", "--min-match"),
    ),
    Hint(
        "to widen the search",
        one(GENOME),
        one(dna(300, 2) + GENE[:17] + dna(300, 3)),
        "--exact --expect 1e-9",
        {"--expect": "--exact --expect 0.1"},
    ),
    Hint(
        "no copies are long and alike enough",
        one(GENOME),
        one(GENE[:350] + dna(900, 2) + changed(GENOME[9000:13_000], 8)),
        "--preset duplications",
        {
            "--min-length": "--preset duplications --min-length 300",
            "--min-identity": "--preset duplications --min-identity 0.85 --exact",
        },
    ),
    Hint(
        "no alignment reaches",
        one(GENOME),
        one(dna(900, 2) + GENE[:800]),
        "--min-length 1000",
        {"--min-length": "--min-length 500"},
    ),
    Hint(
        "cannot be found",
        one(GENOME),
        one(GENE[:25]),
        "",
        {"--preset short": "--preset short"},
    ),
    Hint(
        "cannot be found",
        one(GENOME),
        one(GENE[:60]),
        "-T 0.04",
        {"--threshold": "-T 0.02", "--length-offset": "-T 0.04 -L 800"},
    ),
    Hint(
        "is marked circular",
        f"LOCUS       p {len(GENE)} bp DNA circular\nORIGIN\n{GENE}\n//\n",
        one(GENE[-50:] + GENE[:500]),
        "",
        {"--circular target": "--circular target"},
    ),
    Hint(
        "its place in the target is taken",
        one(GENOME),
        one(GENOME, "a#1#c") + one(changed(GENOME, 300), "b#1#c"),
        "--preset genome",
        {
            "--mask query": "--preset genome --mask query",
            "--per-genome": "--preset genome --per-genome",
        },
    ),
    Hint(
        "its place in the target is taken",
        one(GENOME),
        one(GENOME, "a") + one(changed(GENOME, 300), "b"),
        "--preset genome",
        {
            "--mask query": "--preset genome --mask query",
            "--per-query": "--preset genome --per-query",
        },
    ),
    Hint(
        "in repeats too frequent",
        one(ARRAY),
        one(GENE[:200]),
        "--max-occurrences 2",
        {"--max-occurrences": "--max-occurrences 100"},
    ),
]


def search(folder, hint, flags):
    """The hint's line, and how many matches were found."""
    files = [folder / "target", folder / "query"]
    files[0].write_text(hint.target)
    files[1].write_text(hint.query)
    command = [NORMALIGN, "local", *files, *flags.split()]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    line = next((line for line in result.stderr.splitlines() if hint.words in line), "")
    return line, sum(int(row.split("\t")[9]) for row in result.stdout.splitlines())


def named_flags(line):
    values = "auto|case|none|both|short|genome|duplications|target|query|residues"
    return set(re.findall(rf"--[a-z-]+(?: (?:{values})\b)?", line))


@pytest.mark.parametrize("hint", HINTS, ids=lambda hint: f"{hint.words}: {hint.flags}")
def test_following_a_hint_finds_more_and_ends_it(tmp_path, hint):
    line, matches = search(tmp_path, hint, hint.flags)
    assert named_flags(line) == {*hint.advice, *hint.explains}
    for flag, flags in hint.advice.items():
        assert flags != hint.flags
        later_line, later_matches = search(tmp_path, hint, flags)
        assert (later_line, later_matches > matches) == ("", True), flag


def test_following_the_hint_of_a_flood_ends_it(tmp_path):
    hint = Hint("would flood", one(GENOME), one(dna(5000, 2)), "-T 0.004", {})
    line, matches = search(tmp_path, hint, hint.flags)
    advice = re.findall(r"--[a-z-]+ [\d.]+", line)
    assert len(advice) == 2
    for flags in advice:
        threshold = "" if "threshold" in flags else hint.flags
        later_line, later_matches = search(tmp_path, hint, f"{threshold} {flags}")
        assert (later_line, later_matches < matches / 10) == ("", True), flags


@pytest.mark.parametrize("output", ["-o a.vcf", "--summary a.tsv"])
def test_following_a_hint_of_overlaps_ends_it(tmp_path, output):
    (tmp_path / "t.fa").write_text(f">t\n{GENOME}\n")
    (tmp_path / "q.fa").write_text(f">q\n{GENE}{dna(3000, 2)}{GENE}\n")

    def stderr_of(flags):
        command = [NORMALIGN, "local", "t.fa", "q.fa", *output.split(), *flags.split()]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=False
        ).stderr

    advice = {"--preset genome", "--mask residues"}
    assert named_flags(stderr_of("")) >= advice
    for flags in advice:
        assert "overlap" not in stderr_of(flags)


@pytest.mark.parametrize(
    ("arguments", "words", "followed", "start"),
    [
        ("t.fa q.fa -o a.tsv", "add -f tsv", "t.fa q.fa -o a.tsv -f tsv", "target"),
        ("t.fa q.fa -o a.json", "add -f json", "t.fa q.fa -o a.json -f json", "{"),
        (
            "t.fa q.fa -x genome --structural -o a",
            "without --format vcf",
            "t.fa q.fa -x genome --structural -o a --format vcf",
            "##fileformat=VCF",
        ),
        ("twice.fa twice.fa -o a", "give one input", "twice.fa -o a", "t\t6000\t4500\t"),
    ],
)
def test_following_a_hint_of_files_gives_what_was_meant(
    tmp_path, arguments, words, followed, start
):
    (tmp_path / "t.fa").write_text(one(GENOME, "t"))
    (tmp_path / "q.fa").write_text(one(GENE))
    (tmp_path / "twice.fa").write_text(one(GENE + dna(3000, 2) + GENE, "t"))

    def outcome(line):
        given = line.split()
        result = subprocess.run(
            [NORMALIGN, "local", *given], cwd=tmp_path, capture_output=True, text=True, check=True
        )
        output = (tmp_path / given[given.index("-o") + 1]).read_text()
        return words in result.stderr, output.startswith(start)

    assert outcome(arguments) == (True, False)
    assert outcome(followed) == (False, True)
