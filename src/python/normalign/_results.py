"""Results as plain data, so that they pickle and fill a DataFrame."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple, cast

from ._paf import count_columns
from ._plot import plot
from ._write import Origin, write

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

    # The PAF and SAM tag of each field that a job adds; "" for one with a mark for each column.
    _TAGS: ClassVar[dict[str, str]] = {}

    write = write

    @property
    def columns(self) -> int:
        """The alignment's length, gaps included."""
        return len(self.target_row)

    @property
    def matches(self) -> int:
        """Pairs of identical residues."""
        return count_columns(self.cigar, "=")

    @property
    def mismatches(self) -> int:
        """The other pairs."""
        return count_columns(self.cigar, "X")

    @property
    def insertions(self) -> int:
        """Query residues that face a gap."""
        return count_columns(self.cigar, "I")

    @property
    def deletions(self) -> int:
        """Target residues that face a gap."""
        return count_columns(self.cigar, "D")

    @property
    def gaps(self) -> int:
        """Columns with a gap."""
        return count_columns(self.cigar, "ID")

    @property
    def gap_opens(self) -> int:
        """Runs of such columns."""
        return self.cigar.count("I") + self.cigar.count("D")

    @property
    def identity(self) -> float:
        """Matches as a share of the columns, from 0 to 1."""
        return self.matches / max(self.columns, 1)

    @property
    def percent_identity(self) -> float:
        """The same, from 0 to 100."""
        return 100 * self.identity

    @property
    def target_coverage(self) -> float:
        """The share of the target record that it spans, from 0 to 1."""
        return (self.target_end - self.target_start) / max(self.target_length, 1)

    @property
    def query_coverage(self) -> float:
        """The share of the query record that it spans, from 0 to 1."""
        return (self.query_end - self.query_start) / max(self.query_length, 1)

    def _repr_svg_(self) -> str | None:
        if self.target_start == self.target_end or self.query_start == self.query_end:
            return None
        return plot(
            [self], title=f"score {self.score:.12g}, identity {self.identity:.1%}", crop=True
        )


@dataclass(frozen=True)
class LocalAlignment(Alignment):
    normalized_score: float

    # Fields only of a TaggedAlignment, so that a plain search's table has no empty columns.
    chain = cast("int | None", None)
    evalue = cast("float | None", None)
    link = cast("int | None", None)
    mapping_quality = cast("int | None", None)
    genome = cast("str | None", None)


@dataclass(frozen=True)
class TaggedAlignment(LocalAlignment):
    """With the fields that only some searches give.

    `chain` comes from synteny, `evalue` from expect, `link` from circular, `mapping_quality` from a
    preset, and `genome` from a search of several.
    """

    chain: int | None = None
    evalue: float | None = None
    link: int | None = None
    mapping_quality: int | None = None
    genome: str | None = None


class Summary(NamedTuple):
    """How alike one query genome and the target are: a row of the command's `--summary`.

    The counts of differences are None for protein, and for alignments that overlap.
    """

    genome: str
    ani: float | None
    target_percent_aligned: float
    query_percent_aligned: float
    substitutions: int | None
    small_indels: int | None
    deletions: int | None
    insertions: int | None
    duplications: int | None
    inversions: int | None
    replacements: int | None
    translocations: int | None
    alignments: int
    target_length: int
    query_length: int
    target_aligned: int
    query_aligned: int
    matches: int
    mismatches: int


_TABLE_COLUMNS = (
    *("target", "target_start", "target_end", "query", "query_start", "query_end", "strand"),
    *("score", "normalized_score", "percent_identity", "columns", "matches", "mismatches"),
    *("gaps", "cigar"),
)
_OPTIONAL_COLUMNS = ("chain", "evalue", "link", "mapping_quality", "genome")


class LocalAlignments(list[LocalAlignment]):
    """A list, best first within each genome.

    `stats` holds the values the search chose and the work it did, and `summary` a Summary for each
    query genome.
    """

    summary: Sequence[Summary] = ()
    _origin: Origin | None = None

    write = write

    def __init__(self, alignments: Iterable[LocalAlignment], stats: dict[str, Any]) -> None:
        super().__init__(alignments)
        self.stats = stats

    def table(self) -> dict[str, list[Any]]:
        """The TSV's columns and the records' lengths, for `pandas.DataFrame(found.table())`."""
        used = [
            name
            for name in _OPTIONAL_COLUMNS
            if any(getattr(one, name) is not None for one in self)
        ]
        names = (*_TABLE_COLUMNS, *used, "target_length", "query_length")
        return {name: [getattr(one, name) for one in self] for name in names}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_origin"}

    def _repr_svg_(self) -> str | None:
        return plot(self, title=f"{len(self)} alignment{'s' * (len(self) > 1)}") if self else None


@dataclass(frozen=True)
class GlobalAlignment(Alignment):
    approximate: bool
    stats: dict[str, Any] = field(repr=False, compare=False)

    _TAGS: ClassVar = {"approximate": "ap"}


@dataclass(frozen=True)
class CooptimalAlignment(Alignment):
    """`edits` lists the homopolymer edits, if they were asked for."""

    identical_pairs: int
    runs: int
    edits: str | None

    _TAGS: ClassVar = {"identical_pairs": "ip", "runs": "ru", "edits": "ed"}


@dataclass(frozen=True)
class LayerAlignment(Alignment):
    """`count` alignments score `layer` below the optimum. `blocks` has a mark for each column."""

    layer: float
    omega: float
    count: int = field(repr=False)
    winner: bool
    blocks: str = field(repr=False)

    _TAGS: ClassVar = {"layer": "ly", "omega": "om", "count": "ct", "winner": "wn", "blocks": ""}


@dataclass(frozen=True)
class KAlignment(Alignment):
    k: int

    _TAGS: ClassVar = {"k": "td"}


@dataclass(frozen=True)
class EnsembleAlignment(Alignment):
    """`sample` counts from 1; the optimal alignment is 0."""

    sample: int
    log_probability: float

    _TAGS: ClassVar = {"sample": "sm", "log_probability": "lp"}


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
