"""The package's exceptions and warnings."""

import inspect
import re
import warnings
from typing import get_args


class Error(Exception):
    """The base of InputError and UsageError."""


class InputError(Error):
    """Bad or oversized input, or a failed read or write."""


class UsageError(Error, ValueError):
    """A nonsensical option."""


class NormalignWarning(UserWarning):
    """Something the command would print as a warning."""


def _is_choice(keyword: str, word: str) -> bool:
    from ._options import GlobalOptions, LocalOptions  # They import this module.

    annotation = (LocalOptions.__annotations__ | GlobalOptions.__annotations__).get(keyword)
    return any(word in (part, *get_args(part)) for part in get_args(annotation))


def _as_keyword(flag: re.Match[str]) -> str:
    keyword, word = flag[1].replace("-", "_"), flag[2]
    if word is None:
        return keyword
    if word[0].isdigit():
        return f"{keyword}={word}"
    return f'{keyword}="{word}"' if _is_choice(keyword, word) else f"{keyword} {word}"


def with_keywords(message: str) -> str:
    """Respells the flags in a library message as keywords: --gap-open 5 becomes gap_open=5."""
    return re.sub(r"(?<![^\s(])--([a-z][a-z-]*)(?: (\w+))?", _as_keyword, message)


def warn(message: str) -> None:
    """Warns from the caller's own line, however deep in the package the job runs."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(with_keywords(message), NormalignWarning, stacklevel=level)
