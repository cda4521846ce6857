#!/usr/bin/env python3
"""Test whether low positional entropy marks core blocks, as Clote, Lou and Denise suggest.

FOLDER is as for balibase.py. The table goes to standard output as Markdown.
"""

import os
import statistics
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import groupby

from balibase import (
    PAPER_SCORES,
    Pairs,
    Reference,
    align,
    argument_parser,
    pairs_of,
    percent,
    print_table,
    read_references,
    run,
)


@dataclass
class Evidence:
    """One value for each sequence of each pair in which both kinds of residue occur."""

    correlations: list[float] = field(default_factory=list)
    outside_core: list[float] = field(default_factory=list)
    misaligned: list[float] = field(default_factory=list)

    def add(self, entropy: list[float], partner: dict[int, int], optimal: dict[int, int]) -> None:
        is_core = [float(position in partner) for position in range(len(entropy))]
        if len(set(is_core)) == 2 and len(set(entropy)) > 1:
            self.correlations.append(-statistics.correlation(entropy, is_core))
            self.outside_core.append(area_under_curve(entropy, [not core for core in is_core]))
        is_wrong = [optimal.get(position) != other for position, other in partner.items()]
        if len(set(is_wrong)) == 2:
            self.misaligned.append(area_under_curve([entropy[at] for at in partner], is_wrong))


def area_under_curve(values: Sequence[float], is_positive: Sequence[bool]) -> float:
    """The chance that a positive has a higher value than a negative; a tie counts half."""
    wins = 0.0
    negatives = 0
    ranked = sorted(zip(values, is_positive, strict=True))
    for _, tied in groupby(ranked, key=lambda item: item[0]):
        labels = [label for _, label in tied]
        wins += labels.count(True) * (negatives + labels.count(False) / 2)
        negatives += labels.count(False)
    return wins / (negatives * (len(values) - negatives))


def weigh(program: str, references: list[Reference], scores: list[str], flags: str) -> Evidence:
    def measure(reference: Reference) -> tuple[list[float], Pairs]:
        table = run(program, ["ensemble", *scores, *flags.split(), "--entropy", "-"], reference)
        (best,) = align(program, ["global", *scores], reference)
        return (
            [float(line.rpartition("\t")[2]) for line in table.splitlines()[1:]],
            pairs_of(best["target_row"], best["query_row"]),
        )

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        measured = list(pool.map(measure, references))
    evidence = Evidence()
    for reference, (entropies, optimal) in zip(references, measured, strict=True):
        split = len(reference.target)
        evidence.add(entropies[:split], dict(reference.core), dict(optimal))
        evidence.add(
            entropies[split:], {j: i for i, j in reference.core}, {j: i for i, j in optimal}
        )
    return evidence


def main() -> None:
    options = argument_parser(__doc__).parse_args()
    references = read_references(options.folder, options.identity_below)
    sources = [
        (
            "the paper's",
            PAPER_SCORES,
            f"--source k-alignments --max-distance {options.max_distance}",
        ),
        ("the paper's", PAPER_SCORES, "--temperature 3"),
        ("default", [], "--temperature 1"),
        ("default", [], "--temperature 2"),
    ]
    rows = []
    for name, scores, flags in sources:
        evidence = weigh(options.normalign, references, scores, flags)
        correlations = evidence.correlations
        rows.append(
            [
                name,
                f"`{flags}`",
                f"{statistics.mean(correlations):.2f}",
                percent(sum(each > 0 for each in correlations), len(correlations)),
                f"{statistics.mean(evidence.outside_core):.2f}",
                f"{statistics.mean(evidence.misaligned):.2f}",
            ]
        )
    header = ["scores", "flags", "correlation", "above 0", "AUC: outside core", "AUC: misaligned"]
    print_table("Positional entropy against the core blocks", header, rows)


if __name__ == "__main__":
    main()
