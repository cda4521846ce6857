"""What all the functions share: kinds of input, errors, warnings, threads and Ctrl-C."""

import gzip
import importlib.metadata
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import warnings
from decimal import Decimal
from pathlib import Path

import normalign
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from normalign import InputError, NormalignWarning, UsageError


@pytest.mark.parametrize(
    ("target", "name"),
    [
        ("ACGTAC", "target"),
        ("ACG\r\n TAC\n", "target"),
        (b"ACGTAC", "target"),
        (Seq("ACGTAC"), "target"),
        (SeqRecord(Seq("ACGTAC")), "target"),
        (SeqRecord(Seq("ACGTAC"), id="é"), "é"),
        ({"chr1": "ACGTAC"}, "chr1"),
        (["ACGTAC"], "target1"),
        (">pasted text\nACG\nTAC", "pasted"),
        ("t.fa.gz", "filed"),
        (Path("t.fa.gz"), "filed"),
    ],
)
def test_kinds_of_input(target, name):
    Path("t.fa.gz").write_bytes(gzip.compress(b">filed\nACGTAC\n"))
    alignment = normalign.global_(target, "ACGTAC")
    assert (alignment.target, alignment.target_row, alignment.cigar) == (name, "ACGTAC", "6=")


def test_a_region_keeps_the_records_coordinates(files):
    files("TTTACGTTT", "ACG")
    found = normalign.global_("t.fa:t:4-6", "q.fa")
    assert (found.target_start, found.target_length, found.cigar) == (3, 9, "3=")


def test_a_string_that_is_residues_and_a_file_is_refused():
    Path("CAT").write_text(">cat\nGGG\n")
    with pytest.raises(UsageError, match="could be residues or the file"):
        normalign.global_("CAT", "GGG")
    assert normalign.global_(Path("CAT"), b"CAT").cigar == "3X"


@pytest.mark.parametrize(
    ("target", "error", "message"),
    [
        ("missing.fa", InputError, "missing.fa"),
        ("ACGT\nAC?T", InputError, "character 8, '\\?'"),
        (SeqRecord(Seq("AC1"), id="x"), InputError, "x: character 3"),
        ([], InputError, "no record"),
        (["AC", "GT"], InputError, "expected one record"),
        ([SeqRecord(Seq("AC"), id="x")] * 2, InputError, "more than once"),
        ({"a\tb": "AC"}, InputError, "one word"),
        ("MEEPQSDPSVEPPLSQETFSDLWKLL", InputError, "protein"),
        (5, TypeError, "not int"),
        ([5], TypeError, "not int"),
        (SeqRecord(None), TypeError, "not NoneType"),
    ],
)
def test_bad_input(target, error, message):
    with pytest.raises(error, match=message):
        normalign.global_(target, "ACGT" * 20)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"gap_opn": 1}, TypeError, "unexpected keyword argument 'gap_opn'"),
        ({"match": "2"}, TypeError, "match must be a number, not str"),
        ({"threads": 1.5}, TypeError, "threads must be an integer"),
        ({"soft_mask": "no"}, TypeError, "soft_mask must be True or False"),
        ({"gap_open": -1}, UsageError, "^gap_open: must not be negative"),
        ({"match": float("nan")}, UsageError, "^match"),
        ({"match": 10**400}, UsageError, "^match"),
        ({"match": 1e-7}, UsageError, "^match: .*would become zero"),
        ({"threads": 2**32}, UsageError, "^threads"),
        ({"threads": 2**70}, UsageError, "^threads"),
        ({"method": "fast"}, UsageError, "one of auto, nw, fogsaa"),
        ({"min_similarity": 0.5}, UsageError, "^min_similarity"),
    ],
)
def test_bad_keywords(keywords, error, message):
    with pytest.raises(error, match=message):
        normalign.global_("ACGT", "ACGT", **keywords)


def test_scores_are_exact_decimals():
    for match in (0.1 + 0.2, Decimal("0.3")):
        assert normalign.global_("A" * 10, "A" * 10, match=match).score == 3


def test_warnings_point_at_the_caller_and_can_be_errors(files):
    paths = files("AC-GT", "ACGT")
    with pytest.warns(NormalignWarning, match="alignment gaps") as caught:
        assert normalign.global_(*paths).cigar == normalign.global_("AC-GT", "ACGT").cigar == "4="
    assert [warning.filename for warning in caught] == [__file__] * 2
    with warnings.catch_warnings(), pytest.raises(NormalignWarning):
        warnings.simplefilter("error")
        normalign.global_(*paths)


def test_ctrl_c_from_another_python_thread_stops_a_long_job(dna):
    """The timer can only fire if the GIL is free, and uninterrupted the job takes minutes."""
    target, query = dna(1000) * 1000, dna(1000) * 1000
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    # A process started in the background inherits an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        normalign.global_(target, query, method="nw")
    signal.signal(signal.SIGINT, previous)
    assert normalign.global_("AC", "C").score == -5


def test_python_exits_cleanly_while_a_daemon_thread_is_in_a_job():
    script = """
import functools, threading, time, normalign

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.15)

job = functools.partial(normalign.global_, "AC" * 500_000, "GT" * 500_000, method="nw", threads=1)
threading.Thread(target=job, daemon=True).start()
time.sleep(0.1)
slow_exit = SlowExit()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_package_ships_its_types_and_the_command():
    assert normalign.__version__ == importlib.metadata.version("normalign")
    folder = Path(normalign.__file__).parent
    assert {"py.typed", "_native.pyi"} <= {path.name for path in folder.iterdir()}
    program = Path(sysconfig.get_path("scripts"), "normalign")
    assert normalign.__version__ in subprocess.check_output([program, "--version"], text=True)
