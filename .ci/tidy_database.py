"""Rewrites BUILD/compile_commands.json so that clang-tidy sees every C++ file, and each once.

Usage: tidy_database.py BUILD SOURCE...
"""

import json
import re
import sys
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
# The copies of a kernel for other instruction sets differ in little but their vector width.
SKIPPED = re.compile(r"-DNORMALIGN_ISA=(scalar|sse4|avx512)\b")


def sources_in(unit: Path) -> list[Path]:
    """A unity source stands for the files it includes."""
    if unit.parent.name != "Unity":
        return [unit]
    return [Path(path) for path in re.findall(r'#include "(.*)"', unit.read_text())]


def entry_outside_the_build(source: Path) -> dict[str, object]:
    arguments = ["clang++", "-std=c++20", "-Iinclude", "-Isrc", "-Itests", "-c", str(source)]
    return {"directory": str(REPOSITORY), "file": str(source), "arguments": arguments}


def main() -> None:
    database = Path(sys.argv[1], "compile_commands.json")
    unseen = {Path(path).resolve() for path in sys.argv[2:]}
    entries = []
    for entry in json.loads(database.read_text()):
        sources = {source.resolve() for source in sources_in(Path(entry["file"]))}
        if sources & unseen and not SKIPPED.search(entry.get("command", "")):
            entries.append(entry)
            unseen -= sources
    entries += [entry_outside_the_build(source) for source in sorted(unseen)]
    database.write_text(json.dumps(entries, indent=2))


if __name__ == "__main__":
    main()
