"""What a cluster does to a process: little address space, no threads to spare, and forks."""

import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import os, resource, signal, warnings
import normalign

def align(threads):
    return normalign.local("t.fa", "q.fa", threads=threads)
"""


@pytest.fixture
def interpret(dna, files):
    """Runs a program in an interpreter of its own, beside a pair of 9 kbp."""
    blocks = [dna(500) for _ in range(6)]
    files(*("".join(dna(1000) + block for block in blocks) for _ in range(2)))

    def run(program):
        command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


def test_many_threads_in_little_address_space(interpret):
    warning = interpret("""
        expected = align(1)
        assert expected
        resource.setrlimit(resource.RLIMIT_AS, (1_000_000 << 10, 1_000_000 << 10))
        with warnings.catch_warnings(record=True) as caught:
            for _ in range(20):
                assert align(64) == expected
        print(*(item.message for item in caught))
    """)
    assert "threads" in warning
    assert "ulimit -v" in warning


def test_fork_straight_after_a_threaded_job(interpret):
    statuses = interpret("""
        expected = align(1)
        for _ in range(200):
            align(8)
            if (child := os.fork()) == 0:
                signal.alarm(600)  # Ends a child that hangs.
                os._exit(align(8) != expected)
            print(os.waitpid(child, 0)[1])
    """)
    assert statuses.split() == ["0"] * 200
