"""Signals, pipes, the terminal and memory limits."""

import json
import os
import pty
import re
import resource
import select
import signal
import subprocess
from pathlib import Path

import pytest

NORMALIGN = os.environ["NORMALIGN"]
PATIENCE = 120  # Seconds before a test counts as hung.

limits_address_space = pytest.mark.skipif(
    b"__asan_init" in Path(NORMALIGN).read_bytes(), reason="ASan needs unlimited address space"
)


@pytest.fixture(scope="module")
def long_job(simulate):
    """Minutes of work on any machine."""
    pair = simulate("pair", "--length", "1e6", "--conserved", "0")
    return [NORMALIGN, "local", *pair, "--exact", "--threads", "1"]


def default_signals():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background shell would ignore it.


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_progress_on_a_terminal_then_a_signal_leaves_nothing(long_job, tmp_path, signal_number):
    (tmp_path / "out.paf").write_text("earlier result\n")
    screen, terminal = pty.openpty()
    command = [*long_job, "-o", "out.paf", "--stats", "stats.json"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=terminal, preexec_fn=default_signals
    ) as job:
        os.close(terminal)
        try:
            shown = b""
            while b" left" not in shown:
                assert select.select([screen], [], [], PATIENCE)[0], shown
                shown += os.read(screen, 4096)
            assert re.search(rb"\r\d+:\d\d  stage \d+: [a-z ]+ \[[# ]+\] \d+%, [\d:]+ left", shown)
            job.send_signal(signal_number)
            assert job.wait(PATIENCE) == -signal_number
        finally:
            job.kill()
            os.close(screen)
    assert os.listdir(tmp_path) == ["out.paf"]
    assert (tmp_path / "out.paf").read_text() == "earlier result\n"


def test_no_progress_in_a_pipe(long_job):
    with pytest.raises(subprocess.TimeoutExpired) as stopped:
        subprocess.run(long_job, capture_output=True, timeout=1.5)
    assert b"\r" not in (stopped.value.stderr or b"")


def test_closed_pipe_ends_quietly(simulate, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [NORMALIGN, "local", *simulate("pair", "--length", "20000"), "--stats", "stats.json"]
    result = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (-signal.SIGPIPE, b"")
    assert set(os.listdir(tmp_path)) <= {"stats.json"}


@limits_address_space
def test_running_out_of_memory_gives_a_message(simulate):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (60 << 20, 60 << 20))

    command = [NORMALIGN, "local", *simulate("pair", "--length", "2e7", "--conserved", "0")]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit_memory)
    assert result.returncode == 1
    assert "memory" in result.stderr


@limits_address_space
@pytest.mark.parametrize("kilobytes", [150_000, 1_000_000, 4_000_000])
@pytest.mark.parametrize("job", [["local"], ["local", "--exact"], ["global"]])
def test_many_threads_in_little_address_space(simulate, tmp_path, job, kilobytes):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (kilobytes << 10, kilobytes << 10))

    command = [NORMALIGN, *job, *simulate("pair", "--length", "9000", "--conserved", "0.5")]
    stats = tmp_path / "stats.json"
    limited = subprocess.check_output(
        [*command, "--threads", "64", "--stats", stats], preexec_fn=limit_memory
    )
    assert limited
    assert limited == subprocess.check_output([*command, "--threads", "1"])
    assert 1 <= json.loads(stats.read_text())["threads"] < 64
