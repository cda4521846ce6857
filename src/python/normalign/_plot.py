"""Pictures of alignments."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal

from . import _native
from ._inputs import FilePath, OpenFile, path_behind
from ._paf import Table, paf_of

if TYPE_CHECKING:
    from ._results import Alignment


class Svg(str):
    """A string that a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)


def _paths_in(source: object) -> list[FilePath]:
    """Empty, unless it is a path or a list of nothing else."""
    given = source if isinstance(source, (list, tuple)) else [source]
    paths: list[FilePath] = [one for one in given if isinstance(one, (str, os.PathLike))]
    return paths if len(paths) == len(given) else []


def plot(
    alignments: FilePath | OpenFile | Alignment | Iterable[Alignment] | Table | Sequence[FilePath],
    output: FilePath | None = None,
    *,
    width: int | None = None,
    height: int | None = None,
    title: str | None = None,
    color: Literal["auto", "score", "identity", "strand"] = "auto",
    crop: bool = False,
    orient: bool = False,
    annotation: FilePath | None = None,
    target_label: str | None = None,
    query_label: str | None = None,
    kind: Literal["dots", "synteny", "conservation"] = "dots",
    region: str | None = None,
    min_length: int | None = None,
    conserved_from: float = 70,
) -> str:
    """A picture of alignments, their DataFrame or a PAF file, as SVG; also saved to `output`.

    kind: a dot plot, synteny ribbons, or conservation along the target. The last two also take a
        list of PAF files, one for each query genome.
    region: "NAME", "NAME:START-END", or a gene of `annotation`.
    min_length: leaves out alignments of fewer columns.
    conserved_from: the percent identity that counts as conserved outside exons.
    width, height: of the frame, in pixels.
    color: what a dot plot's shade shows.
    crop: shows only the aligned stretch of each record.
    orient: turns query records that run against the target.
    annotation: the target's genes, as GFF3, GTF, BED or GenBank.
    title, target_label, query_label: text for the picture.
    """
    keywords = {
        "width": width,
        "height": height,
        "title": title,
        "color": color,
        "crop": crop,
        "orient": orient,
        "annotation": annotation,
        "target_label": target_label,
        "query_label": query_label,
        "kind": kind,
        "region": region,
        "min_length": min_length,
        "conserved_from": conserved_from,
    }
    paf = _paths_in(alignments) or paf_of(alignments)
    return Svg(_native.plot(paf, path_behind(alignments), dict(keywords, output=output)))
