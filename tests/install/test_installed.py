"""The installed forms of the build that holds the command under test."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NORMALIGN", REPOSITORY / "build/normalign")).absolute().parent
CONSUMER = Path(__file__).parent / "consumer"
FLAGS = ["--threshold", "0.05", "--soft-mask"]  # As in the consumer.


def output_of(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    stem = tmp_path_factory.mktemp("pair") / "pair"
    output_of(sys.executable, REPOSITORY / "scripts/simulate.py", "pair", "--gzip", stem)
    return f"{stem}_target.fa.gz", f"{stem}_query.fa.gz"


@pytest.fixture(scope="module")
def expected(pair):
    paf = output_of(BUILD / "normalign", "local", *pair, *FLAGS)
    assert paf
    return paf


def test_command(prefix, pair, expected):
    assert output_of(prefix / "bin/normalign", "local", *pair, *FLAGS, cwd="/") == expected


def test_separate_project_finds_and_links_the_library(prefix, pair, expected, tmp_path):
    output_of("cmake", "-S", CONSUMER, "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", tmp_path)
    assert output_of(tmp_path / "consumer", *pair) == expected


def test_manual_shows_the_consumer():
    assert (CONSUMER / "main.cpp").read_text() in (REPOSITORY / "docs/cpp.md").read_text()


def test_umbrella_header_is_complete(prefix):
    folder = prefix / "include/normalign"
    included = re.findall(r'"normalign/(.*)"', (folder / "normalign.hpp").read_text())
    assert sorted([*included, "normalign.hpp"]) == sorted(os.listdir(folder))


def test_man_page_renders_without_warnings(prefix):
    command = ["groff", "-man", "-ww", "-Tascii", "-P-cbou", prefix / "share/man/man1/normalign.1"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stderr == ""
    assert "normalign local TARGET [QUERY...] [options]" in result.stdout
    assert "--length-offset" in result.stdout


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("lo", ["local"]),
        ("local a.fa --thres", ["--threshold"]),
        ("local --strand ''", ["both", "plus", "minus"]),
        ("global -f t", ["tsv", "text"]),
        ("local a", []),
    ],
)
def test_bash_completion(prefix, words, offered):
    script = f"""
        source '{prefix}/share/bash-completion/completions/normalign'
        COMP_WORDS=(normalign {words})
        COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _normalign
        echo "${{COMPREPLY[@]}}"
    """
    assert output_of("bash", "-c", script).split() == offered


@pytest.mark.skipif(
    (REPOSITORY / ".deps/native").exists(), reason="dpkg knows nothing of unpacked libraries"
)
def test_debian_package(pair, expected, tmp_path):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("normalign_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    for library in ("libc6", "libstdc++6", "libtbb", "libfmt", "libdivsufsort", "zlib1g"):
        assert library in depends
    root = tmp_path / "root"
    output_of("dpkg-deb", "--extract", package, root)
    assert output_of(root / "usr/bin/normalign", "local", *pair, *FLAGS) == expected
    assert (root / "usr/share/man/man1/normalign.1").exists()
    assert (root / "usr/include/normalign/normalign.hpp").exists()
