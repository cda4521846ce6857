"""Whole-process timing and table printing for the benchmark scripts."""

import argparse
import os
import platform
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent


@dataclass
class Job:
    """Commands that together make one comparison. The last prints the alignments, one a line."""

    steps: list[list[str]]
    output: Path
    seconds: list[float] = field(default_factory=list)
    peak_megabytes: float = 0

    @property
    def median_seconds(self) -> float:
        return statistics.median(self.seconds)

    def alignment_count(self) -> int:
        with self.output.open("rb") as lines:
            return sum(not line.startswith(b"#") for line in lines)


def run(command: Sequence[str], output: Path) -> float:
    with output.open("wb") as out:
        start = time.perf_counter()
        result = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - start
    if result.returncode != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{result.stderr.decode(errors='replace')}")
    return seconds


def warm_up(job: Job) -> None:
    """Takes the peak memory through GNU time: a child of Python would start from Python's own."""
    report = job.output.with_suffix(".kilobytes")
    seconds = 0.0
    for step in job.steps:
        seconds += run(["/usr/bin/time", "-f", "%M", "-o", str(report), *step], job.output)
        job.peak_megabytes = max(job.peak_megabytes, int(report.read_text()) * 1024 / 1e6)
    if seconds > 1:  # Long enough that a cold start and the wrapper do not show.
        job.seconds.append(seconds)


def measure(jobs: Sequence[Job], repeats: int) -> None:
    """The jobs take turns, so that a drift in the machine's speed falls on all alike."""
    for job in jobs:
        warm_up(job)
    for repeat in range(repeats):
        for job in jobs:
            if len(job.seconds) <= repeat:
                job.seconds.append(sum(run(step, job.output) for step in job.steps))


def positive(text: str) -> int:
    value = float(text)
    if not (value >= 1 and value.is_integer()):
        raise ValueError(text)
    return int(value)


def make_parser(description: str | None, repeats: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--normalign",
        default=os.environ.get("NORMALIGN", str(REPOSITORY / "build/normalign")),
        help="the command to time (default: build/normalign)",
    )
    parser.add_argument(
        "--flags", type=shlex.split, default=[], help="more for normalign, as in --flags=--exact"
    )
    parser.add_argument("-t", "--threads", type=positive, default=2, help="(default: 2)")
    parser.add_argument("--repeats", type=positive, default=repeats, help=f"(default: {repeats})")
    return parser


def normalign_job(args: argparse.Namespace, inputs: Sequence[str], output: Path) -> Job:
    return Job([[args.normalign, "local", *inputs, "-t", str(args.threads), *args.flags]], output)


def print_method(args: argparse.Namespace) -> None:
    version = subprocess.check_output([args.normalign, "--version"], text=True).strip()
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    print(
        " ".join([version, *args.flags]),
        f"on {next(models, platform.machine())}; {args.threads} threads;",
        f"median wall time of {args.repeats} runs\n",
    )


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print_row(*names)
    print("|" + "---|" * len(names))
