#!/usr/bin/env python3
"""Times a report in headless Chromium: from each action to the end of the next painted frame.

Without a report, it makes one of 10,000 alignments: 100 diverged copies of a unit on each side.
"""

import argparse
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

LOADS = 3
REPEATS = 9
ACTIONS = {
    "zoom": "plot.zoom(turn % 2 ? 1.25 : 0.8)",
    "move the threshold": "setThreshold(model.lowest + turn * 1e-6)",
    "sort": "table.sortBy(3)",
    "select": "select(model.alignments[turn % model.alignments.length])",
}
PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def simulate_report(normalign: Path, folder: Path) -> Path:
    generator = random.Random(1)
    unit = generator.choices("ACGT", k=400)
    for name in ("target", "query"):
        copies = (
            "".join(
                b if generator.random() > 0.05 else generator.choice(["", *"ACGT"]) for b in unit
            )
            for _ in range(100)
        )
        (folder / name).write_text(f">{name}\n" + ("N" * 2000).join(copies))
    command = [str(normalign.resolve()), "local", "target", "query", "--report", "report.html"]
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return folder / "report.html"


def time_page(report: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 860})
        loads = []
        for _ in range(LOADS):
            page.goto("about:blank")
            start = time.perf_counter()
            page.goto(report.resolve().as_uri())
            page.evaluate(f"async () => {{ {PAINTED}; }}")
            loads.append(1000 * (time.perf_counter() - start))
        print(page.text_content("#count"), page.text_content("#bands-label"), sep=", ")
        print(f"load\t{statistics.median(loads):.0f} ms, at most {max(loads):.0f}")
        for name, action in ACTIONS.items():
            timed = f"""async (turn) => {{
                const start = performance.now(); {action}; {PAINTED};
                return performance.now() - start; }}"""
            times = [page.evaluate(timed, turn) for turn in range(REPEATS)]
            print(f"{name}\t{statistics.median(times):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, nargs="?")
    parser.add_argument("--normalign", type=Path, default=Path("build/normalign"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        time_page(arguments.report or simulate_report(arguments.normalign, Path(folder)))


if __name__ == "__main__":
    main()
