"""The architecture page's order of the search's folders is the one that their includes keep."""

import re
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]


def test_no_folder_includes_one_above_it():
    page = (REPOSITORY / "docs/architecture.md").read_text()
    top_down = re.findall(r"^\| `src/local/(\w+)/` \|", page, re.MULTILINE)
    folders = list((REPOSITORY / "src/local").iterdir())
    assert sorted(top_down) == sorted(folder.name for folder in folders)
    for folder in folders:
        for file in folder.iterdir():
            for included in re.findall(r'#include "local/(\w+)/', file.read_text()):
                assert top_down.index(included) >= top_down.index(folder.name), (file, included)
