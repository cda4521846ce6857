#!/usr/bin/env python3
"""Writes simulated DNA as PREFIX_target.fa and PREFIX_query.fa. A seed fixes every byte.

  pair         unrelated sequences with planted alignments, listed in PREFIX_truth.paf
  tandem       two arrays of one repeated unit, each copy with its own differences
  homopolymer  two runs of A

Example: scripts/simulate.py pair --length 1e6 --contigs 100 --gzip example
"""

import argparse
import gzip
import itertools
import math
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

BASES = b"ACGT"
BYTE_TO_BASE = BASES * 64
COMPLEMENT = bytes.maketrans(BASES, b"TGCA")
OTHER_BASES = {base: BASES.replace(bytes([base]), b"") for base in BASES}
TARGET_NAME = "simulated_target"
QUERY_NAME = "simulated_query"

BLOCK_LENGTHS = (200, 5000)
INVERTED_SHARE = 0.2
GAP_SHARE = 0.1  # Of all differences.
MEAN_GAP_LENGTH = 3

Cigar = list[tuple[int, str]]
Record = tuple[str, bytes]


@dataclass
class Planted:
    target_start: int
    target_end: int
    query_start: int
    query_end: int
    strand: str
    cigar: Cigar


def random_bases(rng: random.Random, length: int) -> bytes:
    chunk = 1 << 24  # randbytes() cannot give a genome at once.
    sizes = (min(chunk, length - start) for start in range(0, length, chunk))
    return b"".join(rng.randbytes(size).translate(BYTE_TO_BASE) for size in sizes)


def reverse_complement(bases: bytes) -> bytes:
    return bases.translate(COMPLEMENT)[::-1]


def failures_before_success(rng: random.Random, chance: float) -> int:
    return int(math.log1p(-rng.random()) / math.log1p(-chance))


def extend(cigar: Cigar, length: int, operation: str) -> None:
    if cigar and cigar[-1][1] == operation:
        length += cigar.pop()[0]
    if length:
        cigar.append((length, operation))


def mutate(rng: random.Random, original: bytes, divergence: float) -> tuple[bytes, Cigar]:
    """A copy with `divergence` differences per base, and its alignment to the original."""
    copy = bytearray()
    cigar: Cigar = []
    position = 0
    while position < len(original):
        run = failures_before_success(rng, divergence) if divergence else len(original)
        same = original[position : position + run]
        copy += same
        extend(cigar, len(same), "=")
        position += run
        if position >= len(original):
            break
        kind = rng.random()
        if kind >= GAP_SHARE:
            copy.append(rng.choice(OTHER_BASES[original[position]]))
            extend(cigar, 1, "X")
            position += 1
            continue
        gap = 1 + failures_before_success(rng, 1 / MEAN_GAP_LENGTH)
        if kind < GAP_SHARE / 2:
            copy += random_bases(rng, gap)
            extend(cigar, gap, "I")
        else:
            extend(cigar, min(gap, len(original) - position), "D")
            position += gap
    return bytes(copy), cigar


def planted_pair(
    rng: random.Random, length: int, conserved: float, divergence: tuple[float, float]
) -> tuple[bytes, bytes, list[Planted]]:
    """Blocks of the target, mutated and sometimes inverted, in order between unrelated spacers."""
    target = random_bases(rng, length)
    query = bytearray()
    truth: list[Planted] = []
    end = 0
    while True:
        block = round(math.exp(rng.uniform(*map(math.log, BLOCK_LENGTHS))))
        spacer = block * (1 - conserved) / conserved
        start = end + round(spacer * rng.uniform(0.5, 1.5))
        if start + block > length:
            return target, bytes(query) + random_bases(rng, length - end), truth
        end = start + block
        query += random_bases(rng, round(spacer * rng.uniform(0.5, 1.5)))
        copy, cigar = mutate(rng, target[start:end], rng.uniform(*divergence))
        strand = "-" if rng.random() < INVERTED_SHARE else "+"
        truth.append(Planted(start, end, len(query), len(query) + len(copy), strand, cigar))
        query += reverse_complement(copy) if strand == "-" else copy


def tandem_array(rng: random.Random, unit: bytes, copies: int, divergence: float) -> bytes:
    return b"".join(mutate(rng, unit, divergence)[0] for _ in range(copies))


def draft_contigs(rng: random.Random, bases: bytes, count: int) -> list[Record]:
    """The same bases cut at random and shuffled. A contig's name gives its 0-based origin."""
    cuts = [0, *sorted(rng.sample(range(1, len(bases)), count - 1)), len(bases)]
    contigs = [
        (f"{QUERY_NAME}_{start}", bases[start:end]) for start, end in itertools.pairwise(cuts)
    ]
    rng.shuffle(contigs)
    return contigs


def fasta_lines(records: Iterable[Record]) -> Iterator[bytes]:
    width = 80
    for name, bases in records:
        yield f">{name} made by normalign's simulator, not a real sequence\n".encode()
        for start in range(0, len(bases), width):
            yield bases[start : start + width] + b"\n"


def write_fasta(path: str, records: Iterable[Record], compress: bool) -> None:
    text = b"".join(fasta_lines(records))
    if compress:
        Path(path + ".gz").write_bytes(gzip.compress(text, compresslevel=1, mtime=0))
    else:
        Path(path).write_bytes(text)


def paf_row(planted: Planted, target_length: int, query_length: int) -> str:
    fields = (
        *(QUERY_NAME, query_length, planted.query_start, planted.query_end, planted.strand),
        *(TARGET_NAME, target_length, planted.target_start, planted.target_end),
        sum(length for length, operation in planted.cigar if operation == "="),
        sum(length for length, _ in planted.cigar),
        255,
        "cg:Z:" + "".join(f"{length}{operation}" for length, operation in planted.cigar),
    )
    return "\t".join(map(str, fields)) + "\n"


def count(text: str) -> int:
    """A positive whole number, which may be written as 1e6."""
    value = float(text)
    if not (value >= 1 and value.is_integer()):
        raise ValueError(text)
    return int(value)


def share(text: str) -> float:
    value = float(text)
    if not 0 <= value < 1:
        raise ValueError(text)
    return value


def make_parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("prefix", metavar="PREFIX")
    shared.add_argument("--seed", type=int, default=1, help="of the random numbers")
    shared.add_argument("--gzip", action="store_true", help="write .fa.gz")
    shared.add_argument(
        "--contigs",
        type=count,
        default=1,
        help="cut the query into shuffled contigs; the truth stays that of the uncut query",
    )
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    kinds = parser.add_subparsers(dest="kind", required=True)
    pair, tandem, homopolymer = (
        kinds.add_parser(
            kind, parents=[shared], formatter_class=argparse.ArgumentDefaultsHelpFormatter
        )
        for kind in ("pair", "tandem", "homopolymer")
    )
    pair.add_argument("--length", type=count, default=100_000, help="of the target")
    pair.add_argument("--conserved", type=share, default=0.2, help="share of the bases planted")
    pair.add_argument(
        "--divergence",
        type=share,
        nargs=2,
        default=(0.05, 0.25),
        metavar=("LEAST", "MOST"),
        help="differences per base of a planted block",
    )
    tandem.add_argument("--unit", type=count, default=171, help="length of the unit")
    tandem.add_argument("--copies", type=count, default=5000, help="of the unit")
    tandem.add_argument("--divergence", type=share, default=0.02, help="of a copy from the unit")
    homopolymer.add_argument("--length", type=count, default=1_000_000, help="of each run")
    return parser


def main() -> None:
    parser = make_parser()
    args = parser.parse_args()
    rng = random.Random(args.seed)
    if args.kind == "pair":
        if args.conserved:
            target, query, truth = planted_pair(rng, args.length, args.conserved, args.divergence)
        else:
            target, query = (random_bases(rng, args.length) for _ in range(2))
            truth = []
        rows = (paf_row(planted, len(target), len(query)) for planted in truth)
        Path(f"{args.prefix}_truth.paf").write_text("".join(rows))
    elif args.kind == "tandem":
        unit = random_bases(rng, args.unit)
        target, query = (tandem_array(rng, unit, args.copies, args.divergence) for _ in range(2))
    else:
        target = query = b"A" * args.length
    if args.contigs > len(query):
        parser.error("--contigs: more contigs than bases")
    queries = draft_contigs(rng, query, args.contigs) if args.contigs > 1 else [(QUERY_NAME, query)]
    write_fasta(f"{args.prefix}_target.fa", [(TARGET_NAME, target)], args.gzip)
    write_fasta(f"{args.prefix}_query.fa", queries, args.gzip)


if __name__ == "__main__":
    main()
