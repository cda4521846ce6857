"""Normalized local alignment."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._errors import UsageError, warn
from ._index import Index, index_of
from ._inputs import Sequences, path_or_records, read
from ._options import BandOptions, ListOptions, LocalOptions
from ._results import (
    Band,
    LocalAlignment,
    LocalAlignments,
    Match,
    Summary,
    TaggedAlignment,
    Trial,
    Trials,
)
from ._write import Origin

if TYPE_CHECKING:
    from typing_extensions import Unpack


def local(
    target: Sequences | Index,
    query: Sequences | None = None,
    *more_queries: Sequences,
    **options: Unpack[LocalOptions],
) -> LocalAlignments:
    """The alignments with score / (|a| + |b| + length_offset) above the threshold, best first.

    Without a query, the target is compared with itself. Each query argument is one genome, with a
    list of its own: `local(target, *files)`. A list is one genome, whose records share a map,
    unless `per_genome` groups them by their sample#haplotype#contig names.

    `output` also writes the alignments to a file, as PAF unless `format` says otherwise.
    """
    if options.get("format") is not None and options.get("output") is None:
        raise UsageError("format needs output")
    index = index_of(target)
    keywords = dict(options)
    if more_queries or keywords.get("per_genome"):
        if query is None:
            raise UsageError("per_genome and further queries need a query")
        genomes = [path_or_records(genome) for genome in (query, *more_queries)]
        rows, each_stats, files, summaries = _native.local_each(index, genomes, keywords)
        for own in each_stats:
            del own["version"]
        stats: dict[str, Any] = {"genomes": each_stats}
        origin = Origin(target, None, files, is_self=False)
    else:
        keywords.pop("per_genome", None)
        queries = None if query is None else read(query, "query")
        rows, stats, files, summaries = _native.local(index, queries, keywords)
        del stats["version"]
        origin = Origin(target, query, files, is_self=query is None)
    plain_fields = {field.name for field in dataclasses.fields(LocalAlignment)}
    kind = LocalAlignment if all(row.keys() == plain_fields for row in rows) else TaggedAlignment
    result = LocalAlignments((kind(**row) for row in rows), stats)
    result.summary = [Summary(*row) for row in summaries]
    result._origin = origin
    return result


@overload
def bands(
    target: Sequences | Index,
    query: Sequences,
    *,
    matches: Literal[False] = False,
    **options: Unpack[BandOptions],
) -> list[Band]: ...
@overload
def bands(
    target: Sequences | Index,
    query: Sequences,
    *,
    matches: Literal[True],
    **options: Unpack[BandOptions],
) -> list[Match]: ...
def bands(
    target: Sequences | Index,
    query: Sequences,
    *,
    matches: bool = False,
    **options: Unpack[BandOptions],
) -> list[Band] | list[Match]:
    """The bands that local() starts from with the same keywords, or the maximal exact matches."""
    rows = _native.bands(index_of(target), read(query, "query"), dict(options, matches=matches))
    return [Match(*row) for row in rows] if matches else [Band(*row) for row in rows]


def tune(
    target: Sequences | Index,
    query: Sequences,
    *,
    min_match: int | Iterable[int] | None = None,
    band_width: int | Iterable[int] | None = None,
    min_weight: int | Iterable[int] | None = None,
    recall: float | None = None,
    exact: bool = False,
    **options: Unpack[ListOptions],
) -> Trials:
    """Times local() for every combination of the band parameters, and measures its recall.

    Where the exact search would take long, recall is measured against the most sensitive setting,
    with a warning, unless `exact` insists.
    """
    keywords = dict(options, min_match=min_match, band_width=band_width, min_weight=min_weight)
    keywords.update(recall=recall, exact=exact)
    rows, reference_alignments = _native.tune(index_of(target), read(query, "query"), keywords)
    trials = [Trial(*row) for row in rows]
    if trials[0].reference != "exact":
        warn(
            "recall is an overestimate: the exact search would take long; exact=True insists on it"
        )
    recommended: dict[str, Any] = {"exact": True}
    if best := next((trial for trial in trials if trial.recommended), None):
        recommended = {key: getattr(best, key) for key in ("min_match", "band_width", "min_weight")}
        if options.get("fixed_bands"):
            recommended["fixed_bands"] = True
    return Trials(trials, recommended, reference_alignments)
