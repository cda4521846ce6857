"""Writes alignments in the command's formats."""

from __future__ import annotations

import decimal
import io
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from . import _native
from ._errors import UsageError
from ._index import Index, index_of
from ._inputs import FilePath, Sequences
from ._options import OutputOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._results import Alignment

Output = FilePath | IO[str] | IO[bytes]


def _can_be_read_again(source: object) -> bool:
    if isinstance(source, (list, tuple)):
        return all(map(_can_be_read_again, source))
    if isinstance(source, (str, os.PathLike)) and (path := os.fspath(source)):
        is_pipe = os.path.exists(path) and not os.path.isfile(path)
        return path != "-" and not path.startswith("/dev/") and not is_pipe
    return not isinstance(source, Iterator) and not hasattr(source, "read")


class Origin:
    """What a search was given, since SAM and VCF need more of it than the rows show.

    It refers to the caller's own objects, so that a result holds no copy of a genome, and it does
    not keep an Index alive.
    """

    def __init__(
        self, target: Sequences | Index, query: Sequences | None, files: list[bytes], is_self: bool
    ) -> None:
        self.files = files
        self.is_self = is_self
        self._sides = [self._remember(target), self._remember(query)]

    @staticmethod
    def _remember(source: Sequences | Index | None) -> Any:
        if isinstance(source, Index):
            return weakref.ref(source)
        return source if _can_be_read_again(source) else None

    def sides(self) -> list[Any]:
        """The target and the query, each None if it is gone."""
        return [side() if isinstance(side, weakref.ref) else side for side in self._sides]


def _rows_of(alignments: list[Alignment]) -> list[tuple[Alignment, list[tuple[str, str, Any]]]]:
    """Each alignment with the name, tag and value of the fields that its job adds."""
    if len({tuple(one._TAGS) for one in alignments}) > 1:
        raise UsageError(
            "alignments of different jobs have different fields; write each kind apart"
        )
    tags = {
        name: tag
        for name, tag in (alignments[0]._TAGS.items() if alignments else ())
        if name not in ("approximate", "edits") or any(getattr(one, name) for one in alignments)
    }

    def value(one: Alignment, name: str) -> Any:
        # A count may have more digits than str() will spell.
        return str(decimal.Decimal(getattr(one, name))) if name == "count" else getattr(one, name)

    return [
        (one, [(name, tag, value(one, name)) for name, tag in tags.items()]) for one in alignments
    ]


def write(
    alignments: Alignment | Iterable[Alignment],
    output: Output | None = None,
    /,
    *,
    target: Sequences | Index | None = None,
    query: Sequences | Index | None = None,
    **options: Unpack[OutputOptions],
) -> str:
    """Writes alignments of any one job to a path or an open file; with neither, returns the text.

    `format` is any that the command takes, and by default PAF or what the path's ending asks for.
    SAM and VCF need the residues between the alignments. The list that local() returns knows them;
    for another, pass the `target` and `query` that were aligned.
    """
    origin: Origin | None = getattr(alignments, "_origin", None)
    rows = _rows_of(list(alignments) if isinstance(alignments, Iterable) else [alignments])

    def find_records(needed: bool) -> list[_native.Index | None]:
        known = origin.sides() if needed and origin else [None, None]
        first = known[0] if target is None else target
        second = known[1] if query is None else query
        targets = None if first is None else index_of(first)
        if second is None:
            return [targets, targets if origin and origin.is_self else None]
        return [targets, index_of(second, "query")]

    def write_to(path: FilePath) -> None:
        files = origin.files if origin else []
        _native.write(rows, find_records, files, {**options, "output": path})

    destination = options.get("output") if output is None else output
    if isinstance(destination, (str, os.PathLike)):
        write_to(destination)
        return ""
    with tempfile.TemporaryDirectory() as folder:
        write_to(Path(folder, "alignments"))
        content = Path(folder, "alignments").read_bytes()
    if destination is None:
        return content.decode()
    file: Any = destination
    is_binary = isinstance(file, (io.RawIOBase, io.BufferedIOBase)) or "b" in str(
        getattr(file, "mode", "")
    )
    file.write(content if is_binary else content.decode())
    return ""
