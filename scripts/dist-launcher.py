#!python
"""The self-contained wheel's command. It runs the real one, which lies beside its libraries."""

import os
import signal
import sys
from pathlib import Path


def package_folders() -> list[Path]:
    """This file's own installation comes first: Python may know of another one, or of none."""
    prefix = Path(__file__).resolve().parents[1]
    python = f"python{sys.version_info.major}.{sys.version_info.minor}"
    return [*sorted(prefix.glob(f"lib*/{python}/*-packages")), prefix, *map(Path, sys.path)]


def main() -> None:
    # Python ignores these, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    for folder in package_folders():
        command = folder / "normalign.scripts/normalign"
        if os.access(command, os.X_OK):
            os.execv(command, sys.argv)
    sys.exit(
        f"normalign: error: {__file__} cannot find its package; "
        "install it again, or add the folder that holds it to PYTHONPATH"
    )


if __name__ == "__main__":
    main()
