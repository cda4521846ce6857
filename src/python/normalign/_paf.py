"""Whatever plot() is given in place of a path, as PAF."""

import math
import re
from collections.abc import Iterable
from typing import Any, Protocol

from ._errors import InputError
from ._inputs import content_of

_COLUMNS = [
    *("query", "query_length", "query_start", "query_end", "strand"),
    *("target", "target_length", "target_start", "target_end"),
]


class Table(Protocol):
    """A pandas DataFrame with a column for each field of an alignment."""

    def itertuples(self) -> Iterable[Any]: ...


def count_columns(cigar: str, operations: str = "=XID") -> int:
    return sum(map(int, re.findall(rf"(\d+)[{operations}]", cigar)))


def _paf_line(one: Any) -> str:
    fields = [getattr(one, column) for column in _COLUMNS]
    fields += [count_columns(one.cigar, "="), count_columns(one.cigar), 255, f"cg:Z:{one.cigar}"]
    if not math.isnan(score := getattr(one, "normalized_score", math.nan)):
        fields.append(f"ns:f:{score:.6f}")
    # A DataFrame has NaN for a missing number.
    if (chain := getattr(one, "chain", None)) is not None and not math.isnan(chain):
        fields.append(f"ch:i:{int(chain)}")
    if isinstance(genome := getattr(one, "genome", None), str):
        fields.append(f"gn:Z:{genome}")
    return "\t".join(map(str, fields)) + "\n"


def paf_of(alignments: Any) -> bytes:
    """Of an open PAF file, a DataFrame, an alignment or several."""
    if hasattr(alignments, "itertuples"):
        missing = [name for name in (*_COLUMNS, "cigar") if name not in alignments.columns]
        if missing and len(alignments) > 0:
            raise InputError(f"the table has no column {', '.join(missing)}")
        alignments = alignments.itertuples()
    elif hasattr(alignments, "read"):
        return content_of(alignments)
    elif not isinstance(alignments, Iterable):
        alignments = [alignments]
    return "".join(map(_paf_line, alignments)).encode()
