"""The dot plot."""

import os
import re
from collections.abc import Iterable
from typing import Literal

from . import _native
from ._inputs import FilePath
from ._results import Alignment, LocalAlignment


def _paf_line(one: Alignment) -> str:
    matches = sum(map(int, re.findall(r"(\d+)=", one.cigar)))
    fields = [one.query, one.query_length, one.query_start, one.query_end, one.strand]
    fields += [one.target, one.target_length, one.target_start, one.target_end]
    fields += [matches, len(one.target_row), 255, f"cg:Z:{one.cigar}"]
    if isinstance(one, LocalAlignment):
        fields.append(f"ns:f:{one.normalized_score:.6f}")
    return "\t".join(map(str, fields)) + "\n"


def plot(
    alignments: FilePath | Iterable[Alignment],
    output: FilePath | None = None,
    *,
    width: int | None = None,
    height: int | None = None,
    title: str | None = None,
    color: Literal["auto", "score", "identity", "strand"] = "auto",
    crop: bool = False,
) -> str:
    """A dot plot of alignments or of a PAF file, as SVG. It is also written to `output`."""
    keywords = {"width": width, "height": height, "title": title, "color": color, "crop": crop}
    if isinstance(alignments, (str, os.PathLike)):
        return _native.plot(alignments, dict(keywords, output=output))
    paf = "".join(map(_paf_line, alignments)).encode()
    return _native.plot(paf, dict(keywords, output=output))
