#!/usr/bin/env python3
"""Writes simulated DNA as PREFIX_target.fa and PREFIX_query.fa. A seed fixes every byte.

  pair         unrelated sequences with planted alignments, listed in PREFIX_truth.paf
  genome       a sequence and a rearranged copy, whose blocks are listed in PREFIX_truth.paf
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
COMPLEMENT = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")
OTHER_BASES = {base: BASES.replace(bytes([base]), b"") for base in BASES}
# Two changes in three are transitions, as in mammals.
LIKELY_CHANGES = dict(zip(BASES, (b"GGGGCT", b"TTTTAG", b"AAAACT", b"CCCCAG"), strict=True))
LIKELY_CHANGES |= {base + 32: changes.lower() for base, changes in LIKELY_CHANGES.items()}
TARGET_NAME = "simulated_target"
QUERY_NAME = "simulated_query"

BLOCK_LENGTHS = (200, 5000)
INVERTED_SHARE = 0.2
GAP_SHARE = 0.1  # Of all differences.
MEAN_GAP_LENGTH = 3
# The lengths of transposon families: mostly short like Alu, and a few long like L1.
TRANSPOSON_LENGTHS = (300, 300, 300, 300, 150, 1000, 3000, 6000)
OLD_COPY_DIVERGENCE = (0.08, 0.3)
YOUNG_COPY_DIVERGENCE = (0.01, 0.08)
YOUNG_SHARE = 0.25  # Of the transposons: those that only the query has.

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
    query: str = QUERY_NAME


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


def mutate(
    rng: random.Random, original: bytes, divergence: float, changes: dict[int, bytes] = OTHER_BASES
) -> tuple[bytes, Cigar]:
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
            copy.append(rng.choice(changes[original[position]]))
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


def rearranged(
    rng: random.Random, length: int, inversions: int, translocations: int
) -> list[tuple[int, int, str]]:
    """The target's stretches and their strands, in the order that the query has them."""
    blocks = [(0, length, "+")]

    def cut_at(position: int) -> int:
        """Returns the number of blocks before the cut."""
        for index, (start, end, strand) in enumerate(blocks):
            if position == 0:
                return index
            if position < end - start:
                middle = start + position if strand == "+" else end - position
                halves = [(start, middle, strand), (middle, end, strand)]
                blocks[index : index + 1] = halves if strand == "+" else halves[::-1]
                return index + 1
            position -= end - start
        return len(blocks)

    events = [True] * inversions + [False] * translocations
    rng.shuffle(events)
    for is_inversion in events:
        size = round(math.exp(rng.uniform(math.log(length / 20), math.log(min(1000, length / 20)))))
        start = rng.randrange(length - size)
        first, last = cut_at(start), cut_at(start + size)
        moved = blocks[first:last]
        del blocks[first:last]
        if is_inversion:
            moved = [(a, b, "+" if strand == "-" else "-") for a, b, strand in reversed(moved)]
        else:
            first = cut_at(rng.randrange(length - size))
        blocks[first:first] = moved
    return blocks


def transposon_copy(
    rng: random.Random, families: list[bytes], divergence: tuple[float, float]
) -> bytes:
    """In lower case, on either strand. A copy of a long family often lacks its start."""
    family = rng.choice(families)
    bases = family[-rng.randint(min(len(family), 300), len(family)) :]
    copy = mutate(rng, bases, rng.uniform(*divergence), LIKELY_CHANGES)[0].lower()
    return copy if rng.random() < 0.5 else reverse_complement(copy)


def repeat_rich_bases(
    rng: random.Random, length: int, repeats: float, families: list[bytes]
) -> tuple[bytes, int]:
    """DNA with this share of old transposons, and how many they are."""
    bases = bytearray()
    copies = 0
    while len(bases) < length:
        copy = transposon_copy(rng, families, OLD_COPY_DIVERGENCE)
        spacer = rng.expovariate(repeats / (1 - repeats) / len(copy))
        bases += random_bases(rng, round(spacer)) + copy
        copies += 1
    return bytes(bases[:length]), copies


def genome_pair(
    rng: random.Random, args: argparse.Namespace
) -> tuple[bytes, list[Record], list[Planted]]:
    """A target, the contigs of its descendant, and each block that lies within one contig."""
    if args.repeats:
        families = [random_bases(rng, length) for length in TRANSPOSON_LENGTHS]
        target, copies = repeat_rich_bases(rng, args.length, args.repeats, families)
        insertions = set(rng.sample(range(1, args.length), int(copies * YOUNG_SHARE)))
    else:
        target, insertions = random_bases(rng, args.length), set()
    contig_ends = set(rng.sample(range(1, args.length), args.contigs - 1))
    cuts = contig_ends | insertions
    contigs = [bytearray()]
    truth: list[Planted] = []
    for start, end, strand in rearranged(rng, args.length, args.inversions, args.translocations):
        bounds = [start, *sorted(cut for cut in cuts if start < cut < end), end]
        pieces = list(itertools.pairwise(bounds))
        for index, (first, last) in enumerate(pieces if strand == "+" else pieces[::-1]):
            if index > 0 and (first if strand == "+" else last) in contig_ends:
                contigs.append(bytearray())
            elif index > 0:
                contigs[-1] += transposon_copy(rng, families, YOUNG_COPY_DIVERGENCE)
            divergence = rng.uniform(*args.divergence)
            copy, cigar = mutate(rng, target[first:last], divergence, LIKELY_CHANGES)
            at, name = len(contigs[-1]), f"{QUERY_NAME}_{len(contigs)}"
            truth.append(Planted(first, last, at, at + len(copy), strand, cigar, name))
            contigs[-1] += copy if strand == "+" else reverse_complement(copy)
    records = [(f"{QUERY_NAME}_{k}", bytes(bases)) for k, bases in enumerate(contigs, 1) if bases]
    rng.shuffle(records)
    return target, records, truth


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
        *(planted.query, query_length, planted.query_start, planted.query_end, planted.strand),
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
        help="cut the query into shuffled contigs; the truth of `pair` stays that of the whole",
    )
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    kinds = parser.add_subparsers(dest="kind", required=True)
    pair, genome, tandem, homopolymer = (
        kinds.add_parser(
            kind, parents=[shared], formatter_class=argparse.ArgumentDefaultsHelpFormatter
        )
        for kind in ("pair", "genome", "tandem", "homopolymer")
    )
    pair.add_argument("--conserved", type=share, default=0.2, help="share of the bases planted")
    for kind in (pair, genome):
        kind.add_argument("--length", type=count, default=100_000, help="of the target")
        kind.add_argument(
            "--divergence",
            type=share,
            nargs=2,
            default=(0.05, 0.25),
            metavar=("LEAST", "MOST"),
            help="differences per base of a planted block",
        )
    genome.add_argument("--inversions", type=int, default=10, help="of up to a twentieth of it")
    genome.add_argument("--translocations", type=int, default=10, help="likewise")
    genome.add_argument(
        "--repeats",
        type=share,
        default=0,
        help="share of the target in soft-masked transposons; the query gains young copies",
    )
    tandem.add_argument("--unit", type=count, default=171, help="length of the unit")
    tandem.add_argument("--copies", type=count, default=5000, help="of the unit")
    tandem.add_argument("--divergence", type=share, default=0.02, help="of a copy from the unit")
    homopolymer.add_argument("--length", type=count, default=1_000_000, help="of each run")
    return parser


def write_genome(rng: random.Random, args: argparse.Namespace) -> None:
    target, contigs, truth = genome_pair(rng, args)
    lengths = {name: len(bases) for name, bases in contigs}
    rows = (paf_row(b, len(target), lengths[b.query]) for b in truth if b.query in lengths)
    Path(f"{args.prefix}_truth.paf").write_text("".join(rows))
    write_fasta(f"{args.prefix}_target.fa", [(TARGET_NAME, target)], args.gzip)
    write_fasta(f"{args.prefix}_query.fa", contigs, args.gzip)


def main() -> None:
    parser = make_parser()
    args = parser.parse_args()
    rng = random.Random(args.seed)
    if args.kind == "genome":
        if args.contigs > args.length:
            parser.error("--contigs: more contigs than bases")
        write_genome(rng, args)
        return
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
