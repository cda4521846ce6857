#!/usr/bin/env python3
"""Times `normalign local` beside other aligners, and prints a Markdown table.

By default it takes real pairs from Debian's lastz-examples and ragout-examples. The peers read
plain FASTA, upper-cased unless --soft-mask is given; LAST's time includes lastdb. lastz and blastn
use one thread. bench/setup.sh installs everything.

Example: bench/compare.py --pair human.fa.gz mouse.fa.gz --soft-mask --peers lastz last
"""

import argparse
import gzip
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import measure

AGLOBIN = Path("/usr/share/doc/lastz/examples/test_data/aglobin.2bit.gz")
RAGOUT = Path("/usr/share/doc/ragout/examples")
GENOME_PAIRS = {
    "hpylori": ("H.Pylori", "G27", "Gambia94_24"),
    "ecoli": ("E.Coli", "MG1655-K12", "DH1"),
}
PEERS = ("lastz", "blastn", "megablast", "last", "minimap2")


@dataclass
class PeerInput:
    path: str
    records: int
    has_ambiguity_codes: bool


def read_plain(path: Path) -> bytes:
    if not path.is_file():
        sys.exit(f"{path}: no such file; bench/setup.sh installs the packaged pairs")
    data = path.read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data


def packaged_pair(name: str, folder: Path) -> list[Path]:
    if name in GENOME_PAIRS:
        species, *strains = GENOME_PAIRS[name]
        return [RAGOUT / species / "references" / f"{strain}.fasta.gz" for strain in strains]
    from Bio import SeqIO  # Only this pair, a 2bit file, needs Biopython.

    paths = {species: folder / f"{species}.fa" for species in ("human", "cow")}
    unzipped = folder / AGLOBIN.stem
    unzipped.write_bytes(read_plain(AGLOBIN))
    with unzipped.open("rb") as stream:
        for record in SeqIO.parse(stream, "twobit"):
            paths[record.id].write_text(f">{record.id}\n{record.seq}\n")
    return list(paths.values())


def prepare_for_peers(source: Path, destination: Path, soft_mask: bool) -> PeerInput:
    lines = [line for line in read_plain(source).splitlines() if line]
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
        return [["lastz", target.path + actions, query.path, "--format=general-", *flags]]
    if peer == "last":
        index = target.path + ".lastdb"
        return [
            ["lastdb", "-P", threads, *(["-c"] if args.soft_mask else []), index, target.path],
            ["lastal", "-P", threads, "-f", "TAB", index, query.path],
        ]
    if peer == "minimap2":
        return [["minimap2", "-t", threads, "-cx", "asm20", target.path, query.path]]
    flags = ["-task", peer, "-outfmt", "6", *(["-lcase_masking"] if args.soft_mask else [])]
    return [["blastn", "-subject", target.path, "-query", query.path, *flags]]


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
            job.alignment_count(),
        )


def main() -> None:
    parser = measure.make_parser(__doc__, repeats=3)
    packaged = ["aglobin", *GENOME_PAIRS]
    parser.add_argument("--packaged", nargs="+", choices=packaged, help="(default: all)")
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
    measure.print_header("pair", "program", "seconds", "range", "time / ours", "peak MB", "rows")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in args.packaged or ([] if args.pair else packaged):
            compare(name, packaged_pair(name, folder), folder, args)
        for pair in args.pair:
            compare(" x ".join(path.name.split(".")[0] for path in pair), pair, folder, args)


if __name__ == "__main__":
    main()
