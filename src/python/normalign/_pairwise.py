"""Global, co-optimal and near-optimal alignment of one record with one record."""

from __future__ import annotations

import decimal
import itertools
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._errors import UsageError, warn
from ._inputs import FilePath, OpenFile, Sequences, read_pair
from ._options import CommonOptions, GlobalOptions
from ._results import (
    CooptimalAlignment,
    Ensemble,
    EnsembleAlignment,
    GlobalAlignment,
    KAlignment,
    LayerAlignment,
    PairProbability,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Initial = FilePath | OpenFile | tuple[str, str]


class _CooptimalOptions(CommonOptions, total=False):
    local: bool
    edit_homopolymers: bool


def _to_int(digits: str) -> int:
    # int() refuses a string of more than a few thousand digits.
    return int(decimal.Decimal(digits))


def _listing(all: bool, max_alignments: int | None) -> dict[str, Any]:
    if max_alignments is not None and not all:
        raise UsageError("max_alignments needs all=True")
    if max_alignments is not None and max_alignments < 1:
        raise UsageError("max_alignments: must be at least 1")
    return {"all": all, "max_alignments": max_alignments}


def _initial(initial: Initial | None, empty_initial: bool) -> dict[str, Any]:
    if empty_initial:
        if initial is not None:
            raise UsageError("initial and empty_initial exclude each other")
        initial = ("", "")
    if initial is None or isinstance(initial, (str, os.PathLike)) or hasattr(initial, "read"):
        return {"initial": initial}
    target_row, query_row = initial
    return {"initial_rows": (str(target_row), str(query_row))}


def global_(
    target: Sequences, query: Sequences, **options: Unpack[GlobalOptions]
) -> GlobalAlignment:
    """An optimal end-to-end alignment. Only `min_similarity` can make it `approximate`."""
    return GlobalAlignment(**_native.global_(*read_pair(target, query), dict(options)))


def _cooptimal_alignment(fields: dict[str, Any]) -> CooptimalAlignment:
    return CooptimalAlignment(**{"edits": None} | fields)


def _list_cooptimal(job: _native.Cooptimal, limit: int | None) -> Iterator[CooptimalAlignment]:
    yield from map(_cooptimal_alignment, itertools.islice(iter(job.next, None), limit))
    if job.next() is not None:
        warn(f"only the first {limit} alignments are listed; raise max_alignments, or use count")


@overload
def cooptimal(
    target: Sequences, query: Sequences, **options: Unpack[_CooptimalOptions]
) -> CooptimalAlignment | None: ...
@overload
def cooptimal(
    target: Sequences,
    query: Sequences,
    *,
    all: Literal[True],
    max_alignments: int | None = None,
    **options: Unpack[_CooptimalOptions],
) -> Iterator[CooptimalAlignment]: ...
@overload
def cooptimal(
    target: Sequences,
    query: Sequences,
    *,
    count: Literal[True],
    **options: Unpack[_CooptimalOptions],
) -> int: ...
def cooptimal(
    target: Sequences,
    query: Sequences,
    *,
    all: bool = False,
    max_alignments: int | None = None,
    count: bool = False,
    **options: Unpack[_CooptimalOptions],
) -> CooptimalAlignment | None | Iterator[CooptimalAlignment] | int:
    """The optimal alignment with the most identical pairs, and then the fewest runs of them.

    `all=True` gives a lazy iterator over every optimal alignment, with no limit unless
    `max_alignments` sets one, and `count=True` their number.
    `local=True` aligns substrings, and gives None if no pair scores above zero.
    `edit_homopolymers=True` first evens out aligned runs of one letter, and warns of each edit.
    """
    if all and count:
        raise UsageError("all and count exclude each other")
    _listing(all, max_alignments)
    job = _native.Cooptimal(*read_pair(target, query), dict(options))
    if edits := job.edits():
        warn(f"edited homopolymers: {edits}")
    if count:
        return _to_int(job.count())
    if all:
        job.start_listing()
        return _list_cooptimal(job, max_alignments)
    best = job.best()
    return None if best is None else _cooptimal_alignment(best)


def blocks(
    target: Sequences,
    query: Sequences,
    *,
    slack: float,
    tau: float | None = None,
    psi: float | None = None,
    **options: Unpack[CommonOptions],
) -> list[LayerAlignment]:
    """For each score within `slack` of the optimum, the alignment with the greatest omega."""
    rows = _native.blocks(*read_pair(target, query), dict(options, slack=slack, tau=tau, psi=psi))
    return [LayerAlignment(**dict(row, count=_to_int(row["count"]))) for row in rows]


def subopt(
    target: Sequences,
    query: Sequences,
    *,
    max_distance: int,
    initial: Initial | None = None,
    empty_initial: bool = False,
    local: bool = False,
    all: bool = False,
    max_alignments: int | None = None,
    **options: Unpack[CommonOptions],
) -> list[KAlignment]:
    """For each reachable k, the best alignment at trace distance k from the initial one.

    `initial` is an aligned FASTA file or two gapped rows; by default, an optimal alignment, and
    with `empty_initial=True` none. `all=True` lists every tie for each k.
    """
    pair = read_pair(target, query)
    keywords = dict(options, max_distance=max_distance, local=local)
    keywords.update(_listing(all, max_alignments) | _initial(initial, empty_initial))
    return [KAlignment(**row) for row in _native.subopt(*pair, keywords)]


def ensemble(
    target: Sequences,
    query: Sequences,
    *,
    temperature: float | None = None,
    samples: int = 0,
    seed: int | None = None,
    source: Literal["boltzmann", "k-alignments"] = "boltzmann",
    min_probability: float | None = None,
    max_distance: int | None = None,
    initial: Initial | None = None,
    empty_initial: bool = False,
    all: bool = False,
    max_alignments: int | None = None,
    heat_map: FilePath | None = None,
    **options: Unpack[CommonOptions],
) -> Ensemble:
    """Pair probabilities, samples, entropy and diversity over the global alignments.

    `max_distance` adds the density, and bounds the k-alignments. These, `initial` and
    `empty_initial` are as in subopt().
    `heat_map` draws the pair probabilities to an SVG file.
    """
    pair = read_pair(target, query)
    keywords = dict(options, temperature=temperature, samples=samples, seed=seed, source=source)
    keywords.update(min_probability=min_probability, max_distance=max_distance, heat_map=heat_map)
    keywords.update(_listing(all, max_alignments) | _initial(initial, empty_initial))
    fields = _native.ensemble(*pair, keywords)
    rows = fields.pop("alignments")
    for row in rows:
        fields.update(log_partition=row.pop("log_partition"), diversity=row.pop("diversity"))
    optimal, *drawn = (EnsembleAlignment(**row) for row in rows)
    pairs = [PairProbability(*each) for each in fields["pairs"]]
    return Ensemble(**dict(fields, optimal=optimal, samples=drawn, pairs=pairs))
