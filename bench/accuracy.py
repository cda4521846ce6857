#!/usr/bin/env python3
"""Scores `normalign local --preset genome` and other aligners by the base pairs they align.

With no input it simulates rearranged draft genomes, whose true alignment is known. --aligned takes
the truth from two rows of any aligned FASTA instead, and pools the counts of several files. --pair
has no truth, and gives the target bases paired; with --genes, also the share of the CDS.

The peers are at their defaults, apart from `lastdb -c` and `minimap2 -cx asm20`; lastz has one
thread. bench/setup.sh installs them.

Example: bench/accuracy.py --aligned sim*.mfa.gz --rows HUMAN MOUSE --peers lastz
"""

import argparse
import bisect
import gzip
import itertools
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import measure

PEERS = ("lastz", "last", "minimap2")
DIVERGENCES = (0.02, 0.15, 0.3)
LONG_BLOCK = 1000
Intervals = list[tuple[int, int]]


class Run(NamedTuple):
    """A gapless stretch. The query position counts along the strand."""

    target: str
    query: str
    strand: str
    target_start: int
    query_start: int
    length: int

    @property
    def target_end(self) -> int:
        return self.target_start + self.length


Row = list[Run]


def read_text(path: Path) -> str:
    if not path.is_file():
        sys.exit(f"{path}: no such file")
    data = path.read_bytes()
    return (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode()


def runs_of(start: Run, steps: Iterable[tuple[int, int]]) -> Row:
    """Each step advances the target, the query, or both alike."""
    runs: Row = []
    row, column = start.target_start, start.query_start
    for is_pair, group in itertools.groupby(steps, lambda step: step[0] == step[1]):
        down, across = map(sum, zip(*group, strict=True))
        if is_pair and down:
            runs.append(start._replace(target_start=row, query_start=column, length=down))
        row, column = row + down, column + across
    return runs


def paf_rows(path: Path) -> Iterator[Row]:
    for line in read_text(path).splitlines():
        cells = line.split("\t")
        column = int(cells[2]) if cells[4] == "+" else int(cells[1]) - int(cells[3])
        cigar = next(tag for tag in cells[12:] if tag.startswith("cg:Z:"))
        steps = (
            (int(count) * (op != "I"), int(count) * (op != "D"))
            for count, op in re.findall(r"(\d+)([MX=ID])", cigar)
        )
        yield runs_of(Run(cells[5], cells[0], cells[4], int(cells[7]), column, 0), steps)


def row_of_gapped(start: Run, target: str, query: str) -> Row:
    steps = ((int(a != "-"), int(b != "-")) for a, b in zip(target, query, strict=True))
    return runs_of(start, steps)


def maf_rows(path: Path) -> Iterator[Row]:
    lines = [line.split() for line in read_text(path).splitlines() if line.startswith("s ")]
    for target, query in zip(lines[::2], lines[1::2], strict=True):
        start = Run(target[1], query[1], query[4], int(target[2]), int(query[2]), 0)
        yield row_of_gapped(start, target[6], query[6])


def merged(intervals: Intervals) -> Intervals:
    result: Intervals = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(result[-1][1], end))
        else:
            result.append((start, end))
    return result


class Places:
    """Target positions on named lines: a record, or one diagonal of a pair of records."""

    def __init__(self, items: Iterable[tuple[object, int, int]]) -> None:
        lines: dict[object, Intervals] = defaultdict(list)
        for line, start, end in items:
            lines[line].append((start, end))
        self.lines = {line: merged(intervals) for line, intervals in lines.items()}

    def __len__(self) -> int:
        return sum(end - start for line in self.lines.values() for start, end in line)

    def shared_with(self, other: "Places") -> int:
        total = 0
        for line, intervals in self.lines.items():
            others = other.lines.get(line, [])
            for start, end in intervals:
                index = bisect.bisect_right(others, start, key=lambda interval: interval[1])
                while index < len(others) and others[index][0] < end:
                    total += min(end, others[index][1]) - max(start, others[index][0])
                    index += 1
        return total


def base_pairs(rows: Iterable[Row]) -> Places:
    return Places(
        ((*run[:3], run.query_start - run.target_start), run.target_start, run.target_end)
        for run in itertools.chain.from_iterable(rows)
    )


def coding_bases(gff: Path) -> Places:
    rows = (line.split("\t") for line in read_text(gff).splitlines())
    return Places((r[0], int(r[3]) - 1, int(r[4])) for r in rows if len(r) > 4 and r[2] == "CDS")


@dataclass
class Tally:
    right: int = 0
    reported: int = 0
    true: int = 0
    long_blocks: int = 0
    kept_blocks: int = 0  # Those of which most pairs are found.
    seconds: float = 0

    def add(self, truth: list[Row], found: list[Row], seconds: float) -> None:
        pairs = base_pairs(found)
        self.reported += len(pairs)
        self.seconds += seconds
        for block in (base_pairs([row]) for row in truth):
            right = block.shared_with(pairs)
            self.right += right
            self.true += len(block)
            self.long_blocks += len(block) > LONG_BLOCK
            self.kept_blocks += len(block) > LONG_BLOCK and 2 * right > len(block)

    def cells(self) -> list[str]:
        return [
            f"{self.right / max(self.true, 1):.3f}",
            f"{self.right / max(self.reported, 1):.3f}",
            f"{2 * self.right / max(self.true + self.reported, 1):.3f}",
            f"{self.kept_blocks} of {self.long_blocks}",
            f"{self.seconds:.2f}",
        ]


def align(pair: list[Path], args: argparse.Namespace) -> dict[str, tuple[measure.Job, list[Row]]]:
    """The pair is plain FASTA, in a scratch folder."""
    target, query = map(str, pair)
    threads = str(args.threads)
    steps = {
        "lastz": [["lastz", target + "[multiple]", query, "--format=maf-", "--ambiguous=iupac"]],
        "last": [
            ["lastdb", "-P", threads, "-c", target + ".db", target],
            ["lastal", "-P", threads, target + ".db", query],
        ],
        "minimap2": [["minimap2", "-t", threads, "-cx", "asm20", target, query]],
    }
    folder = pair[0].parent
    ours = measure.normalign_job(args, [target, query, "--preset", "genome"], folder / "our.paf")
    jobs = {"normalign": ours}
    for peer in args.peers:
        suffix = ".paf" if peer == "minimap2" else ".maf"
        jobs[peer] = measure.Job(steps[peer], folder / (peer + suffix))
    measure.measure(list(jobs.values()), args.repeats)
    readers = {".paf": paf_rows, ".maf": maf_rows}
    return {name: (job, list(readers[job.output.suffix](job.output))) for name, job in jobs.items()}


Case = tuple[list[Path], list[Row]]


def simulated_case(divergence: float, folder: Path, args: argparse.Namespace) -> Case:
    flags = {"length": args.length, "contigs": args.contigs, "inversions": 50, "translocations": 50}
    flags["repeats"] = args.transposons
    command = [sys.executable, measure.REPOSITORY / "scripts/simulate.py", "genome", folder / "sim"]
    words = [f"--{name}={value}" for name, value in flags.items()]
    subprocess.run([*map(str, command), *words, "--divergence", *[str(divergence)] * 2], check=True)
    pair = [folder / "sim_target.fa", folder / "sim_query.fa"]
    return pair, list(paf_rows(folder / "sim_truth.paf"))


def aligned_case(path: Path, names: list[str] | None, folder: Path) -> Case:
    entries = (entry.partition("\n") for entry in read_text(path).split(">")[1:])
    rows = {head.split()[0]: "".join(body.split()).replace(".", "-") for head, _, body in entries}
    names = names or list(rows)[:2]
    if len(names) < 2 or any(name not in rows for name in names):
        sys.exit(f"{path}: needs two rows, and has {', '.join(rows) or 'none'}; see --rows")
    target, query = (rows[name] for name in names)
    if len(target) != len(query):
        sys.exit(f"{path}: the rows differ in length, so this is no alignment")
    pair = [folder / "target.fa", folder / "query.fa"]
    for file, row in zip(pair, (target, query), strict=True):
        file.write_text(f">{file.stem}\n{row.replace('-', '')}\n")
    return pair, [row_of_gapped(Run("target", "query", "+", 0, 0, 0), target, query)]


def print_accuracy(name: str, cases: Iterable[Case], args: argparse.Namespace) -> None:
    tallies: dict[str, Tally] = defaultdict(Tally)
    for pair, truth in cases:
        for program, (job, found) in align(pair, args).items():
            tallies[program].add(truth, found, job.median_seconds)
    for program, tally in tallies.items():
        measure.print_row(name, program, *tally.cells())


def print_coverage(folder: Path, args: argparse.Namespace) -> None:
    pair = [folder / "target.fa", folder / "query.fa"]
    for source, copy in zip(args.pair, pair, strict=True):
        lines = read_text(source).splitlines(keepends=True)
        copy.write_text("".join(s.upper() if args.upper and s[0] != ">" else s for s in lines))
    coding = coding_bases(args.genes) if args.genes else None
    measure.print_header("program", "bases paired", "spanned", "of CDS", "seconds", "peak MB")
    for program, (job, found) in align(pair, args).items():
        runs = itertools.chain.from_iterable(found)
        paired = Places((run.target, run.target_start, run.target_end) for run in runs)
        spanned = Places((r[0].target, r[0].target_start, r[-1].target_end) for r in found)
        share = f"{coding.shared_with(paired) / len(coding):.3f}" if coding else ""
        times = (f"{job.median_seconds:.2f}", f"{job.peak_megabytes:.0f}")
        measure.print_row(program, f"{len(paired):,}", f"{len(spanned):,}", share, *times)


def main() -> None:
    parser = measure.make_parser(__doc__, repeats=1)
    inputs = parser.add_mutually_exclusive_group()
    inputs.add_argument("--aligned", nargs="+", type=Path, metavar="FASTA", help="true alignments")
    inputs.add_argument("--pair", nargs=2, type=Path, metavar=("TARGET", "QUERY"), help="in FASTA")
    parser.add_argument("--rows", nargs=2, metavar="NAME", help="(default: the first two)")
    parser.add_argument("--genes", type=Path, metavar="GFF", help="of the target of --pair")
    parser.add_argument("--upper", action="store_true", help="drop the soft masking of --pair")
    parser.add_argument("--length", type=measure.positive, default=5_000_000, help="to simulate")
    parser.add_argument("--contigs", type=measure.positive, default=1000, help="to simulate")
    parser.add_argument("--transposons", type=float, default=0, help="share of the simulated DNA")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="(default: all)")
    args = parser.parse_args()

    measure.print_method(args)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if args.pair:
            print_coverage(folder, args)
            return
        measure.print_header(
            "truth", "program", "recall", "precision", "F1", "blocks over 1 kbp kept", "seconds"
        )
        if args.aligned:
            cases = (aligned_case(path, args.rows, folder) for path in args.aligned)
            print_accuracy(f"{len(args.aligned)} alignments", cases, args)
            return
        for divergence in DIVERGENCES:
            case = simulated_case(divergence, folder, args)
            print_accuracy(f"{divergence:.0%} changed", [case], args)


if __name__ == "__main__":
    main()
