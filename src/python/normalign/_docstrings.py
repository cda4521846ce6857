"""Lists each function's keywords in its docstring, in the words of the command's help."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from . import _native
from ._errors import with_keywords


def _keywords_of(function: Callable[..., Any]) -> Iterator[str]:
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY:
            yield name
        elif typed := re.fullmatch(r"Unpack\[(\w+)\]", str(parameter.annotation)):
            yield from function.__globals__[typed[1]].__annotations__


def _entry(keyword: str, text: str, choices: list[str], default: str) -> str:
    if choices:
        text += ": " + ", ".join(map(repr, choices))
    if default and keyword != "output":
        text += f" [default: {default}]"
    return textwrap.fill(f"    {keyword}: {with_keywords(text)}", 96, subsequent_indent=" " * 8)


def list_keywords(functions: Mapping[str, Any]) -> None:
    """A keyword that is in no table of the library is left to the function's own text."""
    for name, help_by_flag in _native.keyword_help().items():
        function = functions[name]
        keywords = set(_keywords_of(function))
        helps = {flag.replace("-", "_"): help for flag, help in help_by_flag.items()}
        order = sorted(helps, key=lambda keyword: keyword in ("threads", "simd"))
        entries = [_entry(keyword, *helps[keyword]) for keyword in order if keyword in keywords]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keywords:", *entries])
