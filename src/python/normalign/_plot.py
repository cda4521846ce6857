"""The dot plot."""

from __future__ import annotations

import os
from collections.abc import Iterable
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


def plot(
    alignments: FilePath | OpenFile | Alignment | Iterable[Alignment] | Table,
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
) -> str:
    """A dot plot of alignments, their DataFrame or a PAF file, as SVG; also saved to `output`."""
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
    }
    paf = alignments if isinstance(alignments, (str, os.PathLike)) else paf_of(alignments)
    return Svg(_native.plot(paf, path_behind(alignments), dict(keywords, output=output)))
