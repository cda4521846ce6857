#!/usr/bin/env python3
"""Count the alignments that `local --expect E` finds between random sequences, against E.

The table goes to standard output as Markdown.
"""

import argparse
import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

EVEN_DNA = dict.fromkeys("ACGT", 25)
AT_RICH_DNA = {"A": 40, "C": 10, "G": 10, "T": 40}
# Robinson and Robinson's frequencies, per thousand.
PROTEIN = dict(
    zip(
        "ARNDCQEGHILKMFPSTWYV",
        [78, 51, 45, 54, 19, 43, 63, 74, 22, 51, 90, 57, 22, 39, 52, 71, 58, 13, 32, 64],
        strict=True,
    )
)
COMPOSITIONS = {"DNA": EVEN_DNA, "DNA, 80% AT": AT_RICH_DNA, "protein": PROTEIN}


@dataclass
class Case:
    composition: str
    target_length: int
    query_length: int
    expect: float
    flags: str = ""
    queries: int = 1


CASES = [
    Case("DNA", 300, 300, 1),
    Case("DNA", 5_000, 5_000, 5),
    Case("DNA", 5_000, 5_000, 5, "--exact"),
    Case("DNA", 100_000, 100_000, 30),
    Case("DNA", 100_000, 100_000, 30, "--exact"),
    Case("DNA", 20_000, 20, 5, "--exact -L 50", queries=100),
    Case("DNA, 80% AT", 10_000, 10_000, 10, "--exact"),
    Case("DNA", 5_000, 5_000, 5, "--exact --match 2 --mismatch 3 --gap-open 5 --gap-extend 2"),
    Case("DNA", 5_000, 5_000, 5, "--exact --gap-open 2 --gap-extend 1"),
    Case("DNA", 5_000, 5_000, 5, "--exact --matrix HOXD70 --gap-open 400 --gap-extend 30"),
    Case("protein", 300, 300, 1),
    Case("protein", 5_000, 5_000, 5),
    Case("protein", 100_000, 300, 30, queries=300),
    Case("protein", 10_000, 10_000, 10, "-L 10000"),
    Case("protein", 5_000, 5_000, 5, "--matrix PAM30 --gap-open 9"),
    Case("protein", 5_000, 5_000, 5, "--matrix BLOSUM45"),
]


def write_random(path: Path, case: Case, records: int, length: int, rng: random.Random) -> None:
    letters, weights = zip(*COMPOSITIONS[case.composition].items(), strict=True)
    path.write_text(
        "".join(
            f">r{record}\n{''.join(rng.choices(letters, weights, k=length))}\n"
            for record in range(records)
        )
    )


def count_alignments(program: str, case: Case, folder: Path, rng: random.Random) -> int:
    target, query = folder / "target.fa", folder / "query.fa"
    write_random(target, case, 1, case.target_length, rng)
    write_random(query, case, case.queries, case.query_length, rng)
    command = [program, "local", str(target), str(query), "-q", "--expect", str(case.expect)]
    result = subprocess.run([*command, *case.flags.split()], stdout=subprocess.PIPE, check=True)
    return result.stdout.count(b"\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--normalign", default="normalign", help="the command to run")
    parser.add_argument(
        "--alignments", type=int, default=200, help="to expect in each row; default: %(default)s"
    )
    options = parser.parse_args()
    print("| residues | size | flags | E | pairs | found / E |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for seed, case in enumerate(CASES):
            rng = random.Random(seed)
            pairs = max(round(options.alignments / case.expect), 1)
            found = sum(
                count_alignments(options.normalign, case, Path(folder), rng) for _ in range(pairs)
            )
            records = f"{case.queries} of " if case.queries > 1 else ""
            size = f"{case.target_length:,} by {records}{case.query_length:,}"
            flags = f"`{case.flags}`" if case.flags else ""
            ratio = f"{found / pairs / case.expect:.2f}"
            cells = [case.composition, size, flags, f"{case.expect:g}", str(pairs), ratio]
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
