"""Normalized local, global and near-optimal pairwise sequence alignment.

Each function does the job of the command of the same name, and its keywords are that command's
flags. A target or query is a string of residues, a path, an open file, a Biopython record,
or several of them.
"""

from . import _native
from ._docstrings import list_keywords as _list_keywords
from ._errors import Error, InputError, NormalignWarning, UsageError
from ._index import Index
from ._local import bands, local, tune
from ._pairwise import blocks, cooptimal, ensemble, global_, subopt
from ._plot import Svg, plot
from ._results import (
    Alignment,
    Band,
    CooptimalAlignment,
    Ensemble,
    EnsembleAlignment,
    GlobalAlignment,
    KAlignment,
    LayerAlignment,
    LocalAlignment,
    LocalAlignments,
    Match,
    PairProbability,
    Summary,
    TaggedAlignment,
    Trial,
    Trials,
)
from ._write import write

__version__: str = _native.version

__all__ = [
    "Alignment",
    "Band",
    "CooptimalAlignment",
    "Ensemble",
    "EnsembleAlignment",
    "Error",
    "GlobalAlignment",
    "Index",
    "InputError",
    "KAlignment",
    "LayerAlignment",
    "LocalAlignment",
    "LocalAlignments",
    "Match",
    "NormalignWarning",
    "PairProbability",
    "Summary",
    "Svg",
    "TaggedAlignment",
    "Trial",
    "Trials",
    "UsageError",
    "bands",
    "blocks",
    "cooptimal",
    "ensemble",
    "global_",
    "local",
    "plot",
    "subopt",
    "tune",
    "write",
]

# Pickles and tracebacks then name the package, and outlive any move between its private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__

_list_keywords(globals())
