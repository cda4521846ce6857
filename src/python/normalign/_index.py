"""Targets that are read once."""

from typing import Any

from . import _native
from ._inputs import Sequences, read


class Index:
    """Target sequences that are read once and keep their suffix array between searches.

    Pass it as the target of local(), bands() or tune(). Several threads may use one at once. A
    pickle holds the sequences alone, and its first search builds the array again.
    """

    def __init__(self, target: Sequences) -> None:
        self._native = _native.Index(read(target, "target"))

    def __getstate__(self) -> dict[str, Any]:
        state = {"records": self._native.records(), "sources": self._native.sources()}
        return {"version": 1, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise ValueError("this Index was pickled by a later version of normalign")
        records = _native.Records()
        for record in state["records"]:
            records.add_record(*record)
        for source in state["sources"]:
            records.add_source(source)
        self._native = _native.Index(records)


def index_of(sequences: Sequences | Index, role: str = "target") -> _native.Index:
    if isinstance(sequences, Index):
        return sequences._native
    return _native.Index(read(sequences, role))
