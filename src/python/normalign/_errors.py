"""The package's exceptions and warnings."""

import inspect
import re
import warnings


class Error(Exception):
    """The base of InputError and UsageError."""


class InputError(Error):
    """Bad or oversized input, or a failed read or write."""


class UsageError(Error, ValueError):
    """A nonsensical option."""


class NormalignWarning(UserWarning):
    """Something the command would print as a warning."""


def with_keywords(message: str) -> str:
    """Respells the flags in a library message as keywords: --gap-open becomes gap_open."""
    return re.sub(r"(?<![^\s(])--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), message)


def warn(message: str) -> None:
    """Warns from the caller's own line, however deep in the package the job runs."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(with_keywords(message), NormalignWarning, stacklevel=level)
