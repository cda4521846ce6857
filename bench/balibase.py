#!/usr/bin/env python3
"""Compare k-alignments with reference alignments, as Clote, Lou and Denise do in Tables 1 and 3.

FOLDER holds multiple alignments in aligned FASTA, with core blocks in upper case. Every two rows
of a file make one reference pair. The tables go to standard output as Markdown.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Pairs = frozenset[tuple[int, int]]

# The paper charges 14 for a gap's first residue and 2 for each further one.
PAPER_SCORES = ["--matrix", "BLOSUM45", "--gap-open", "12", "--gap-extend", "2"]
LAST_K_OF_TABLE_3 = 12


@dataclass
class Reference:
    target: str
    query: str
    pairs: Pairs
    core: Pairs
    identity: float


@dataclass
class Outcome:
    """How the k-alignments of one pair compare with its reference, by k."""

    distance: dict[int, int]
    core_missed: dict[int, int]


def read_rows(path: Path) -> list[str]:
    records = ("\n" + path.read_text()).split("\n>")[1:]
    rows = ["".join(record.partition("\n")[2].split()).replace(".", "-") for record in records]
    if len(rows) < 2 or len({len(row) for row in rows}) != 1:
        sys.exit(f"{path}: expected two or more aligned FASTA rows of one length")
    return rows


def pair_columns(target_row: str, query_row: str) -> Iterator[tuple[int, tuple[int, int]]]:
    i = j = 0
    for column, (a, b) in enumerate(zip(target_row, query_row, strict=True)):
        if a != "-" and b != "-":
            yield column, (i, j)
        i += a != "-"
        j += b != "-"


def pairs_of(target_row: str, query_row: str) -> Pairs:
    return frozenset(pair for _, pair in pair_columns(target_row, query_row))


def references_in(path: Path) -> Iterator[Reference]:
    rows = read_rows(path)
    for index, target_row in enumerate(rows):
        for query_row in rows[index + 1 :]:
            target, query = target_row.replace("-", ""), query_row.replace("-", "")
            pairs = pairs_of(target_row, query_row)
            core = frozenset((i, j) for i, j in pairs if (target[i] + query[j]).isupper())
            identical = sum(target[i].upper() == query[j].upper() for i, j in pairs)
            if core:
                yield Reference(target, query, pairs, core, 100 * identical / len(pairs))


def run(program: str, arguments: list[str], reference: Reference) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".fa") as target:
        target.write(f">target\n{reference.target}\n")
        target.flush()
        return subprocess.run(
            [program, *arguments, target.name, "-", "--alphabet", "protein"],
            input=f">query\n{reference.query}\n",
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout


def align(program: str, arguments: list[str], reference: Reference) -> list[dict[str, Any]]:
    output = run(program, [*arguments, "-f", "json"], reference)
    return [json.loads(line) for line in output.splitlines()]


def outcome_of(program: str, reference: Reference, max_distance: int) -> Outcome:
    outcome = Outcome({}, {})
    arguments = ["subopt", "--max-distance", str(max_distance), *PAPER_SCORES]
    for alignment in align(program, arguments, reference):
        pairs = pairs_of(alignment["target_row"], alignment["query_row"])
        outcome.distance[alignment["k"]] = len(pairs ^ reference.pairs)
        outcome.core_missed[alignment["k"]] = len(reference.core - pairs)
    return outcome


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")


def percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}%" if whole else "-"


def print_found(measures: list[list[dict[int, int]]], max_distance: int) -> None:
    first_ks = [
        [min(k for k in errors if errors[k] == 0) for errors in measure if 0 in errors.values()]
        for measure in measures
    ]
    limits = sorted({min(limit, max_distance) for limit in (0, 4, 10, 20, 40, max_distance)})
    print_table(
        "Table 1: references found by some k-alignment",
        ["k up to", "whole reference", "every core pair"],
        ([limit, *(sum(k <= limit for k in ks) for ks in first_ks)] for limit in limits),
    )


def print_closer(measures: list[list[dict[int, int]]], max_distance: int) -> None:
    rows = []
    for k in range(1, min(max_distance, LAST_K_OF_TABLE_3) + 1):
        row = [str(k)]
        for measure in measures:
            gains = [errors[0] - errors[k] for errors in measure if k in errors]
            row.append(percent(sum(gain > 0 for gain in gains), len(gains)))
            row.append(percent(sum(gain < 0 for gain in gains), len(gains)))
        rows.append(row)
    print_table(
        "Table 3: the k-alignment against the optimal one",
        ["k", "closer to the reference", "farther", "more core pairs", "fewer"],
        rows,
    )


def reliability_row(program: str, references: list[Reference], temperature: str) -> list[str]:
    """Judges the optimal pairs whose target residue has a core partner, at the default scores."""
    is_right: dict[str, list[bool]] = {"*": [], " ": []}
    for reference in references:
        (optimal,) = align(program, ["ensemble", "--temperature", temperature], reference)
        partner = dict(reference.core)
        for column, (i, j) in pair_columns(optimal["target_row"], optimal["query_row"]):
            if i in partner:
                is_right[optimal["reliable"][column]].append(partner[i] == j)
    marked, others = is_right["*"], is_right[" "]
    return [
        temperature,
        percent(len(marked), len(marked) + len(others)),
        percent(sum(marked), len(marked)),
        percent(sum(others), len(others)),
    ]


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--normalign", default="normalign", help="the command to run")
    parser.add_argument("--max-distance", type=int, default=40, help="default: %(default)s")
    parser.add_argument(
        "--identity-below", type=float, default=25, help="in percent; default: %(default)s"
    )
    return parser


def read_references(folder: Path, identity_below: float) -> list[Reference]:
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    suffixes = {".afa", ".fa", ".fasta", ".mfa"}
    paths = sorted(path for path in folder.iterdir() if path.suffix in suffixes)
    every = [reference for path in paths for reference in references_in(path)]
    references = [each for each in every if each.identity < identity_below]
    if not references:
        sys.exit(f"{folder}: no pair with core blocks is below that identity")
    print(
        f"{len(references)} of the {len(every)} pairs in {len(paths)} files "
        f"are below {identity_below:g}% identity."
    )
    return references


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--temperatures", nargs="+", metavar="T", help="also test the marks of `ensemble`"
    )
    options = parser.parse_args()
    references = read_references(options.folder, options.identity_below)
    outcomes = [outcome_of(options.normalign, each, options.max_distance) for each in references]
    measures = [[each.distance for each in outcomes], [each.core_missed for each in outcomes]]
    print_found(measures, options.max_distance)
    print_closer(measures, options.max_distance)
    if options.temperatures:
        print_table(
            "Pairs of the optimal alignment that are marked reliable",
            ["temperature", "marked", "right if marked", "right if not"],
            [reliability_row(options.normalign, references, each) for each in options.temperatures],
        )


if __name__ == "__main__":
    main()
