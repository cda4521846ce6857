"""Turns whatever a caller gives as sequences into the library's records."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any, Protocol, SupportsBytes

from . import _native
from ._errors import InputError, UsageError, warn


class Record(Protocol):
    """A Biopython SeqRecord, or anything like one."""

    @property
    def id(self) -> str | None: ...

    @property
    def seq(self) -> Any: ...


class Matrix(Protocol):
    """A Biopython substitution matrix, or anything like one."""

    @property
    def alphabet(self) -> Any: ...

    def __getitem__(self, letters: Any, /) -> Any: ...


FilePath = str | os.PathLike[str]
Residues = str | bytes | SupportsBytes
OpenFile = IO[str] | IO[bytes]
Source = FilePath | OpenFile | Residues | Record
Sequences = Source | Mapping[str, Residues | Record] | Iterable[Source]

_RESIDUES = re.compile(r"[A-Za-z*\s-]*")
_NO_RESIDUE = re.compile(rb"[^A-Za-z*\s-]")
_LONGEST_PATH = 4096
# Short, with a lower-case letter, and not plain DNA: "human", but neither "acgt" nor "HEAGAWGHEE".
_WORD = re.compile(r"(?=.*[a-z])(?![ACGTUNacgtun -]*$)[A-Za-z -]{1,32}")


def _is_single(source: object) -> bool:
    if isinstance(source, (str, bytes, bytearray, os.PathLike)):
        return True
    return any(hasattr(source, name) for name in ("seq", "__bytes__", "read"))


def _is_path(text: str, role: str) -> bool:
    """A string that could be residues is a path only if that is beyond doubt."""
    if text == "-":
        return True
    if not _RESIDUES.fullmatch(text):
        return len(text) <= _LONGEST_PATH and "\n" not in text and "\0" not in text
    if len(text) <= _LONGEST_PATH and os.path.isfile(text):
        raise UsageError(
            f"{role}: {text!r} could be residues or the file of that name; "
            f"pass Path({text!r}) for the file, or bytes for the residues"
        )
    if _WORD.fullmatch(text):
        warn(
            f"{role}: there is no file {text!r}, so it is taken as residues; "
            "if that is meant, pass it as bytes or in upper case"
        )
    return False


def content_of(file: Any) -> bytes:
    """The rest of an open file, text or binary."""
    content = file.read()
    return content.encode("utf-8", "replace") if isinstance(content, str) else bytes(content)


def path_behind(file: Any) -> str | None:
    """The path of an open file, if it has one."""
    name = getattr(file, "name", None) if hasattr(file, "read") else None
    is_path = isinstance(name, (str, bytes, os.PathLike)) and os.path.isfile(name)
    return os.fsdecode(name) if is_path and name is not None else None


def temporary_copy(file: Any) -> IO[bytes]:
    """For the readers that take only a path. It is removed when it is dropped."""
    copy = tempfile.NamedTemporaryFile(suffix="-" + os.path.basename(path_behind(file) or "file"))  # noqa: SIM115
    copy.write(content_of(file))
    copy.flush()
    return copy


def _clean(source: Any, name: str) -> bytes:
    """The residues without blanks, gaps and a final stop, as a file's would be read."""
    source = getattr(source, "seq", source)
    if isinstance(source, str):
        raw = source.encode("ascii", "replace")
    elif isinstance(source, (bytes, bytearray)) or hasattr(source, "__bytes__"):
        raw = bytes(source)
    else:
        raise TypeError(f"{name}: expected residues, not {type(source).__name__}")
    if raw.isalpha():
        return raw
    if fault := _NO_RESIDUE.search(raw):
        at = fault.start()
        shown = source[at] if isinstance(source, str) else raw[at : at + 1]
        raise InputError(f"{name}: character {at + 1}, {shown!r}, is not a residue")
    if b"-" in raw:
        warn(f"{name}: ignoring alignment gaps; positions count residues alone")
    return b"".join(raw.split()).replace(b"-", b"").rstrip(b"*")


def _named_sources(sequences: Any, role: str) -> Iterator[tuple[str, Any]]:
    if _is_single(sequences):
        yield role, sequences
    elif isinstance(sequences, Iterable):
        for number, source in enumerate(sequences, 1):
            yield f"{role}{number}", source
    else:
        raise TypeError(
            f"{role}: expected residues, a path or records, not {type(sequences).__name__}"
        )


def _add(records: _native.Records, name: str, source: Any) -> None:
    if not re.fullmatch(r"[^\s\0]+", name):
        raise InputError(f"the name {name!r} must be one word, as in a FASTA file")
    circular = getattr(source, "annotations", {}).get("topology") == "circular"
    records.add_record(name.encode("utf-8", "replace"), _clean(source, name), 0, 0, circular)


def _add_source(records: _native.Records, name: str, source: Any) -> None:
    if isinstance(source, str) and re.match(r"\s*>", source):
        records.add_text(source.encode("utf-8", "replace"), name.encode())
    elif isinstance(source, os.PathLike) or (isinstance(source, str) and _is_path(source, name)):
        records.add_file(source)
    elif hasattr(source, "read") and not hasattr(source, "seq"):
        path = path_behind(source)
        records.add_text(content_of(source), os.fsencode(path or name))
        if path:
            records.add_source(path)
    else:
        own_name = getattr(source, "id", None)
        _add(records, name if own_name in (None, "", "<unknown id>") else str(own_name), source)


def read(sequences: Sequences, role: str) -> _native.Records:
    """`role` is "target" or "query". It also names the residues that come with no name."""
    records = _native.Records()
    if isinstance(sequences, Mapping):
        for key, value in sequences.items():
            _add(records, str(key), value)
    else:
        for name, source in _named_sources(sequences, role):
            _add_source(records, name, source)
    commonest = Counter(records.names()).most_common(1)
    if not commonest:
        raise InputError(f"{role}: there is no record")
    if commonest[0][1] > 1:
        raise InputError(f"{role}: the name {commonest[0][0]!r} is used more than once")
    return records


def path_or_records(genome: Sequences) -> FilePath | _native.Records:
    """A file is left to be read when its turn comes."""
    if isinstance(genome, os.PathLike):
        return genome
    is_text = isinstance(genome, str) and re.match(r"\s*>|[A-Za-z*\s-]*$", genome)
    if isinstance(genome, str) and not is_text and _is_path(genome, "query"):
        return genome
    return read(genome, "query")


def matrix_table(matrix: Matrix) -> tuple[str, list[Any]]:
    """Its letters, and its scores row by row."""
    letters = list(matrix.alphabet)
    if getattr(matrix, "ndim", 2) != 2 or any(len(str(letter)) != 1 for letter in letters):
        raise UsageError("matrix: needs a score for every pair of single letters")
    return "".join(letters).upper(), [matrix[row, column] for row in letters for column in letters]


def read_pair(target: Sequences, query: Sequences) -> tuple[_native.Records, _native.Records]:
    """For the jobs that align one record with one record."""
    pair = read(target, "target"), read(query, "query")
    for role, records in zip(("target", "query"), pair, strict=True):
        if (count := len(records.names())) > 1:
            raise InputError(
                f"{role}: expected one record, but there are {count}; "
                "loop over them, or choose one with 'FILE:NAME'"
            )
    return pair
