"""Holds the Python types to the option tables, which the command's help prints."""

import inspect
import re
import typing

import normalign
import pytest
import typing_extensions
from normalign._options import OutputOptions

COMMANDS = ["local", "bands", "tune", "plot", "global", "cooptimal", "blocks", "subopt", "ensemble"]
# What these flags would write or hide, the functions return or warn of.
RETURNED = {"quiet", "output", "format", "stats", "pairs", "entropy", "density", "reliable"}
CHOICES = r": ([\w, -]+)(?: \[default: .*)?$"
TYPE_OF_VALUE = {"": bool, "N": int, "N,...": int, "X": float, "SCORE": float}


def flags_in(help_text):
    """The keyword, value name and description of each flag."""
    entry = r"^  (?:-\w, )?--([\w-]+)(?:, --no-\S+)?(?: ([A-Z]\S*))?((?:.*)(?:\n {24}.*)*)"
    return {
        name.replace("-", "_"): (value, " ".join(text.split()))
        for name, value, text in re.findall(entry, help_text, re.MULTILINE)
    }


def keyword_types(function):
    names = function.__globals__ | vars(normalign) | {"Unpack": typing_extensions.Unpack}
    hints = typing.get_type_hints(function, names)
    types = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            types |= typing.get_type_hints(typing.get_args(hints[name])[0])
        elif name not in ("target", "query", "more_queries", "alignments"):
            types[name] = hints[name]
    return types


def leaves_of(annotation):
    """The plain types and literal values that it allows."""
    parts = typing.get_args(annotation)
    return {leaf for part in parts for leaf in leaves_of(part)} if parts else {annotation}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_a_keyword_of_the_same_type(command, name):
    flags = flags_in(command(name, "--help"))
    types = keyword_types(getattr(normalign, "global_" if name == "global" else name))
    writer_flags = set() if name == "local" else OutputOptions.__annotations__.keys()
    assert flags.keys() - RETURNED - writer_flags <= types.keys() <= flags.keys()
    for keyword, annotation in types.items():
        value, text = flags[keyword]
        allowed = leaves_of(annotation) - {type(None)}
        if value in TYPE_OF_VALUE:
            assert allowed == {TYPE_OF_VALUE[value]}, keyword
        elif value == "NAME" and (choices := re.search(CHOICES, text)):
            assert allowed == set(choices[1].split(", ")), keyword
        else:
            assert str in allowed, keyword


@pytest.mark.parametrize("name", [*COMMANDS, "write"])
def test_docstrings_name_every_keyword(name):
    function = getattr(normalign, "global_" if name == "global" else name)
    assert set(keyword_types(function)) <= set(re.findall(r"\w+", function.__doc__))
