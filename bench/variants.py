#!/usr/bin/env python3
"""Scores `-f vcf` against the differences that were simulated, and prints a Markdown table.

The query is a mutated copy of a random target, with its middle third inverted. The simulated
differences, and those in minimap2's CIGARs, are left-aligned by `bcftools norm`. Two measures:

  record     a call is right if its position and alleles are those of a simulated difference
  haplotype  also right are neighbouring calls that spell the same sequence as the differences
             there, since no aligner can tell on which side of an indel a substitution happened

Example: bench/variants.py --length 5e6 --divergence 0.005
"""

import argparse
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import measure

sys.path.insert(0, str(measure.REPOSITORY / "scripts"))
import simulate

NEIGHBOUR_DISTANCE = 30

Variant = tuple[int, str, str]


def output_of(*command: str | Path, text: str = "") -> str:
    result = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(result.stderr)
    return result.stdout


def read_vcf(text: str) -> set[Variant]:
    rows = (line.split("\t") for line in text.splitlines() if not line.startswith("#"))
    return {(int(row[1]), row[3], row[4]) for row in rows}


def differences(target: str, start: int, query: str, cigar: simulate.Cigar) -> Iterator[Variant]:
    t, q = start, 0
    for length, operation in cigar:
        if operation == "X":
            yield from ((t + i + 1, target[t + i], query[q + i]) for i in range(length))
        elif operation == "I" and t > 0:
            yield t, target[t - 1], target[t - 1] + query[q : q + length]
        elif operation == "D" and t > 0:
            yield t, target[t - 1 : t + length], target[t - 1]
        t += length * (operation != "I")
        q += length * (operation != "D")


def left_aligned(variants: Iterable[Variant], target: Path) -> set[Variant]:
    text = "##fileformat=VCFv4.2\n##contig=<ID=t>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    text += "".join(f"t\t{at}\t.\t{ref}\t{alt}\t.\t.\t.\n" for at, ref, alt in sorted(variants))
    return read_vcf(output_of("bcftools", "norm", "-f", target, "-", text=text))


def differences_in_paf(paf: str, target: bytes, query: bytes) -> Iterator[Variant]:
    for row in (line.split("\t") for line in paf.splitlines()):
        part = query[int(row[2]) : int(row[3])]
        part = simulate.reverse_complement(part) if row[4] == "-" else part
        runs = re.findall(r"(\d+)(\D)", next(tag for tag in row if tag.startswith("cg:Z:")))
        cigar = [(int(length), operation) for length, operation in runs]
        yield from differences(target.decode(), int(row[7]), part.decode(), cigar)


def neighbourhoods(variants: set[Variant]) -> Iterator[set[Variant]]:
    group: set[Variant] = set()
    end = 0
    for variant in sorted(variants):
        if group and variant[0] > end + NEIGHBOUR_DISTANCE:
            yield group
            group = set()
        group.add(variant)
        end = max(end, variant[0] + len(variant[1]))
    yield group


def spelt(target: str, start: int, end: int, variants: set[Variant]) -> str:
    """An indel does not rewrite its padding base, which a substitution may have changed."""
    bases = list(target[start:end])
    for position, ref, alt in sorted(variants, key=lambda each: len(each[1]) != len(each[2])):
        at = position - 1 - start
        bases[at] = bases[at] + alt[1:] if ref[0] == alt[0] else alt
        bases[at + 1 : at + len(ref)] = [""] * (len(ref) - 1)
    return "".join(bases)


def right_by_haplotype(called: set[Variant], truth: set[Variant], target: str) -> set[Variant]:
    right = called & truth
    for group in neighbourhoods(called | truth):
        start = min(group)[0] - 1
        end = max(position + len(ref) for position, ref, _ in group)
        if spelt(target, start, end, group & called) == spelt(target, start, end, group & truth):
            right |= group
    return right


def scores(called: set[Variant], truth: set[Variant], right: set[Variant]) -> Iterator[str]:
    for is_indel in (False, True):
        for variants in (truth, called):
            kind = {each for each in variants if (len(each[1]) != len(each[2])) == is_indel}
            yield f"{len(kind & right) / max(len(kind), 1):.2%} of {len(kind):,}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--normalign", default=measure.REPOSITORY / "build/normalign")
    parser.add_argument("--flags", default="--preset genome", help="for normalign local")
    parser.add_argument("--length", type=simulate.count, default=5_000_000)
    parser.add_argument("--divergence", type=simulate.share, default=0.005)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    rng = random.Random(args.seed)
    target = simulate.random_bases(rng, args.length)
    copy, cigar = simulate.mutate(rng, target, args.divergence)
    third = len(copy) // 3
    query = copy[:third] + simulate.reverse_complement(copy[third:-third]) + copy[-third:]
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "target.fa"), Path(folder, "query.fa")
        simulate.write_fasta(str(files[0]), [("t", target)], compress=False)
        simulate.write_fasta(str(files[1]), [("q", query)], compress=False)
        truth = left_aligned(differences(target.decode(), 0, copy.decode(), cigar), files[0])
        vcf = output_of(args.normalign, "local", *files, *shlex.split(args.flags), "-f", "vcf")
        paf = output_of("minimap2", "-cx", "asm5", "--eqx", "--secondary=no", *files)
        peer = left_aligned(differences_in_paf(paf, target, query), files[0])
    measure.print_header(
        "", "right by", "substitutions: recall", "precision", "indels: recall", "precision"
    )
    for name, called in (("normalign", read_vcf(vcf)), ("minimap2 `-x asm5`", peer)):
        measure.print_row(name, "record", *scores(called, truth, called & truth))
        right = right_by_haplotype(called, truth, target.decode())
        measure.print_row(name, "haplotype", *scores(called, truth, right))


if __name__ == "__main__":
    main()
