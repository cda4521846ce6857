#!/usr/bin/env python3
"""Times `normalign local` beside other aligners, and prints a Markdown table.

By default it takes the small real pairs that Debian ships. `--packaged human` is chr20 and 70 Mbp
of chrX against a simulated descendant, and `human-tenth` the first tenth of each. The peers read
plain FASTA, upper-cased unless --soft-mask is given; LAST's time includes lastdb. lastz and blastn
use one thread. bench/setup.sh installs everything.

Example: bench/compare.py --pair a.fa.gz b.fa.gz --flags="--mask residues" --peers minimap2-asm5
"""

import argparse
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import accuracy
import measure
import pairs

PEERS = ("lastz", "blastn", "megablast", "last", "minimap2", "minimap2-asm5")
ONE_THREAD = ("lastz", "blastn", "megablast")


@dataclass
class PeerInput:
    path: str
    records: int
    has_ambiguity_codes: bool


def prepare_for_peers(source: Path, destination: Path, soft_mask: bool) -> PeerInput:
    lines = [line for line in pairs.read_plain(source).splitlines() if line]
    if not lines or not lines[0].startswith(b">"):
        sys.exit(f"{source}: the peers need FASTA, plain or gzipped")
    prepared = PeerInput(str(destination), 0, False)
    with destination.open("wb") as out:
        for line in lines:
            if line.startswith(b">"):
                prepared.records += 1
                out.write(line + b"\n")
            else:
                prepared.has_ambiguity_codes |= bool(line.translate(None, b"ACGTNacgtn"))
                out.write((line if soft_mask else line.upper()) + b"\n")
    return prepared


def peer_steps(
    peer: str, target: PeerInput, query: PeerInput, args: argparse.Namespace
) -> list[list[str]]:
    threads = str(args.threads)
    if peer == "lastz":
        actions = "[multiple]" if target.records > 1 else ""
        ambiguous = target.has_ambiguity_codes or query.has_ambiguity_codes
        flags = ["--ambiguous=iupac"] if ambiguous else []
        return [["lastz", target.path + actions, query.path, "--format=maf-", *flags]]
    if peer == "last":
        index = target.path + ".lastdb"
        return [
            ["lastdb", "-P", threads, *(["-c"] if args.soft_mask else []), index, target.path],
            ["lastal", "-P", threads, index, query.path],
        ]
    if peer.startswith("minimap2"):
        preset = peer.partition("-")[2] or "asm20"
        return [["minimap2", "-t", threads, "-cx", preset, target.path, query.path]]
    flags = ["-task", peer, "-outfmt", "6", *(["-lcase_masking"] if args.soft_mask else [])]
    return [["blastn", "-subject", target.path, "-query", query.path, *flags]]


def amounts_aligned(program: str, job: measure.Job) -> tuple[object, object]:
    """Rows, and target bases that are paired with a base; blastn's table does not tell those."""
    if program in ("blastn", "megablast"):
        return job.alignment_count(), ""
    read = accuracy.maf_rows if program in ("lastz", "last") else accuracy.paf_rows
    rows = list(read(job.output))
    paired = accuracy.Places((r.target, r.target_start, r.target_end) for row in rows for r in row)
    return len(rows), f"{len(paired):,}"


def compare(name: str, pair: list[Path], folder: Path, args: argparse.Namespace) -> None:
    target = prepare_for_peers(pair[0], folder / "target.fa", args.soft_mask)
    query = prepare_for_peers(pair[1], folder / "query.fa", args.soft_mask)
    ours = measure.normalign_job(args, [str(path) for path in pair], folder / "normalign.out")
    jobs = {"normalign": ours}
    for peer in args.peers:
        jobs[peer] = measure.Job(peer_steps(peer, target, query, args), folder / f"{peer}.out")
        if not shutil.which(jobs[peer].steps[0][0]):
            sys.exit(f"{peer} is not installed; run bench/setup.sh, or choose with --peers")
    measure.measure(list(jobs.values()), args.repeats)
    for program, job in jobs.items():
        measure.print_row(
            name,
            program,
            f"{job.median_seconds:.3f}",
            f"{min(job.seconds):.3f}-{max(job.seconds):.3f}",
            f"{job.median_seconds / ours.median_seconds:.2f}",
            f"{job.peak_megabytes:.0f}",
            1 if program in ONE_THREAD else args.threads,
            *amounts_aligned(program, job),
        )


def main() -> None:
    parser = measure.make_parser(__doc__, repeats=3)
    parser.add_argument("--packaged", nargs="+", choices=pairs.NAMES, help="(default: the small)")
    parser.add_argument(
        "--pair",
        nargs=2,
        type=Path,
        action="append",
        default=[],
        metavar=("TARGET", "QUERY"),
        help="a pair of your own, in FASTA; may be repeated",
    )
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="(default: all)")
    parser.add_argument("--soft-mask", action="store_true", help="leave out lower-case bases")
    args = parser.parse_args()
    if "--soft-mask" in args.flags:
        args.soft_mask = True
    elif args.soft_mask:
        args.flags.append("--soft-mask")

    measure.print_method(args)
    measure.print_header(
        "pair",
        "program",
        "seconds",
        "range",
        "time / ours",
        "peak MB",
        "threads",
        "rows",
        "bases paired",
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in args.packaged or ([] if args.pair else pairs.SMALL):
            compare(name, pairs.packaged(name, folder), folder, args)
        for pair in args.pair:
            compare(" x ".join(path.name.split(".")[0] for path in pair), pair, folder, args)


if __name__ == "__main__":
    main()
