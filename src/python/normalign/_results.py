"""Results as plain data, so that they pickle and fill a DataFrame."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

Strand = Literal["+", "-"]


@dataclass(frozen=True)
class Alignment:
    """The fields of the JSON output. Positions are 0-based, half-open, on the forward strand."""

    target: str
    query: str
    strand: Strand
    target_start: int
    target_end: int
    query_start: int
    query_end: int
    target_length: int = field(repr=False)
    query_length: int = field(repr=False)
    score: float
    cigar: str = field(repr=False)
    target_row: str = field(repr=False)
    query_row: str = field(repr=False)


@dataclass(frozen=True)
class LocalAlignment(Alignment):
    normalized_score: float


class LocalAlignments(list[LocalAlignment]):
    """A list, best first. `stats` holds the values the search chose and the work it did."""

    def __init__(self, alignments: Iterable[LocalAlignment], stats: dict[str, Any]) -> None:
        super().__init__(alignments)
        self.stats = stats


@dataclass(frozen=True)
class GlobalAlignment(Alignment):
    approximate: bool
    stats: dict[str, Any] = field(repr=False, compare=False)


@dataclass(frozen=True)
class CooptimalAlignment(Alignment):
    """`edits` lists the homopolymer edits, if they were asked for."""

    identical_pairs: int
    runs: int
    edits: str | None


@dataclass(frozen=True)
class LayerAlignment(Alignment):
    """`count` alignments score `layer` below the optimum. `blocks` has a mark for each column."""

    layer: float
    omega: float
    count: int = field(repr=False)
    winner: bool
    blocks: str = field(repr=False)


@dataclass(frozen=True)
class KAlignment(Alignment):
    k: int


@dataclass(frozen=True)
class EnsembleAlignment(Alignment):
    """`sample` counts from 1; the optimal alignment is 0."""

    sample: int
    log_probability: float


class PairProbability(NamedTuple):
    target_position: int
    query_position: int
    probability: float


@dataclass(frozen=True)
class Ensemble:
    """`column_probabilities` follows the columns of `optimal`; `density[k]` is Z_k / Z."""

    optimal: EnsembleAlignment
    diversity: float
    log_partition: float
    column_probabilities: list[float] = field(repr=False)
    pairs: list[PairProbability] = field(repr=False)
    target_entropy: list[float] = field(repr=False)
    query_entropy: list[float] = field(repr=False)
    density: list[float] = field(repr=False)
    samples: list[EnsembleAlignment] = field(repr=False)


class Band(NamedTuple):
    """The cells of a rectangle that lie on a range of diagonals, both ends included."""

    target: str
    query: str
    strand: Strand
    target_start: int
    target_end: int
    query_start: int
    query_end: int
    first_diagonal: int
    last_diagonal: int
    weight: int


class Match(NamedTuple):
    """A maximal exact match."""

    target: str
    query: str
    strand: Strand
    target_start: int
    target_end: int
    query_start: int
    query_end: int
    length: int


class Trial(NamedTuple):
    """One setting of the band parameters. `reference` names what its recall is measured against."""

    min_match: int
    band_width: int
    min_weight: int
    bands: int
    cells: int
    seconds: float
    alignments: int
    recall: float
    reference: Literal["exact", "most-sensitive"]
    recommended: bool


class Trials(list[Trial]):
    """A list. `recommended` holds the cheapest keywords for local() that reach the recall."""

    def __init__(
        self, trials: Iterable[Trial], recommended: dict[str, Any], reference_alignments: int
    ) -> None:
        super().__init__(trials)
        self.recommended = recommended
        self.reference_alignments = reference_alignments
