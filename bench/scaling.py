#!/usr/bin/env python3
"""Times `normalign local` on simulated pairs of growing length, and prints a Markdown table.

A planted alignment is expected if its own normalized score, at the default scores, is above the
search's threshold. It is found if one reported alignment on its strand covers at least half of
it in both sequences.

Example: bench/scaling.py --lengths 1e6 1e7
"""

import bisect
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import measure

MATCH, MISMATCH, GAP_OPEN, GAP_EXTEND = 1, 1, 6, Fraction(1, 5)

Span = tuple[int, int]


@dataclass(order=True)
class Row:
    target: Span
    query: Span
    strand: str
    cigar: str

    def normalized_score(self, length_offset: int) -> Fraction:
        score = Fraction(0)
        for length, operation in re.findall(r"(\d+)(.)", self.cigar):
            if operation in "ID":
                score -= GAP_OPEN + GAP_EXTEND * int(length)
            else:
                score += int(length) * (MATCH if operation == "=" else -MISMATCH)
        return score / (size(self.target) + size(self.query) + length_offset)


def size(span: Span) -> int:
    return span[1] - span[0]


def covers_half(span: Span, planted: Span) -> bool:
    return 2 * (min(span[1], planted[1]) - max(span[0], planted[0])) >= size(planted)


def read_paf(path: Path) -> list[Row]:
    rows = []
    for line in path.read_text().splitlines():
        fields = line.split("\t")
        cigar = next(tag[5:] for tag in fields[12:] if tag.startswith("cg:Z:"))
        target, query = (int(fields[7]), int(fields[8])), (int(fields[2]), int(fields[3]))
        rows.append(Row(target, query, fields[4], cigar))
    return sorted(rows)


def count_found(expected: list[Row], reported: list[Row]) -> int:
    """The expected rows are sorted, and do not overlap in the target."""
    ends = [planted.target[1] for planted in expected]
    found = set()
    for row in reported:
        for index in range(bisect.bisect(ends, row.target[0]), len(expected)):
            planted = expected[index]
            if planted.target[0] >= row.target[1]:
                break
            if (
                row.strand == planted.strand
                and covers_half(row.target, planted.target)
                and covers_half(row.query, planted.query)
            ):
                found.add(index)
    return len(found)


def expected_rows(truth: Path, stats: Path) -> list[Row]:
    search = json.loads(stats.read_text(), parse_float=Fraction)
    return [
        row
        for row in read_paf(truth)
        if row.normalized_score(search["length_offset"]) > search["threshold"]
    ]


def main() -> None:
    parser = measure.make_parser(__doc__, repeats=1)
    parser.add_argument(
        "--lengths",
        nargs="+",
        type=measure.positive,
        default=[10**6, 10**7, 10**8],
        help="(default: 1e6 1e7 1e8)",
    )
    parser.add_argument("--seed", default="1", help="of the simulator (default: 1)")
    args = parser.parse_args()

    measure.print_method(args)
    measure.print_header(
        "Mbp", "seconds", "step", "peak MB", "step", "reported", "found / expected", "recall"
    )
    previous = None
    with tempfile.TemporaryDirectory() as scratch:
        prefix, stats = f"{scratch}/pair", Path(scratch, "stats.json")
        simulate = [sys.executable, str(measure.REPOSITORY / "scripts/simulate.py"), "pair", prefix]
        inputs = [f"{prefix}_target.fa", f"{prefix}_query.fa", "--stats", str(stats)]
        for length in args.lengths:
            subprocess.run([*simulate, "--length", str(length), "--seed", args.seed], check=True)
            job = measure.normalign_job(args, inputs, Path(scratch, "found.paf"))
            measure.measure([job], args.repeats)
            expected = expected_rows(Path(f"{prefix}_truth.paf"), stats)
            found = count_found(expected, read_paf(job.output))
            measure.print_row(
                f"{length / 1e6:g}",
                f"{job.median_seconds:.3f}",
                f"{job.median_seconds / previous.median_seconds:.1f}x" if previous else "",
                f"{job.peak_megabytes:.0f}",
                f"{job.peak_megabytes / previous.peak_megabytes:.1f}x" if previous else "",
                job.alignment_count(),
                f"{found} / {len(expected)}",
                f"{found / len(expected):.2%}" if expected else "",
            )
            previous = job


if __name__ == "__main__":
    main()
