"""What scripts/test.sh had scripts/dist.sh make, each in an environment of its own."""

import re
import subprocess
import sys
import tarfile
from pathlib import Path

from test_installed import BUILD, REPOSITORY, output_of

DIST = BUILD / "dist"
EXAMPLE = [REPOSITORY / f"docs/examples/blocks_{side}.fa" for side in ("target", "query")]
RUNTIME = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")
BUNDLED = re.compile(r"tbb|fmt|divsufsort")


def run_cleanly(*command):
    """With no variables but the loader's trace. Gives the output, and every library loaded."""
    result = subprocess.run(
        command, env={"LD_DEBUG": "files"}, cwd="/", capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr[-2000:]
    loaded = re.findall(r"calling init: (.+)", result.stderr)
    return result.stdout, [Path(path).resolve() for path in loaded]


def assert_own_copies(libraries, folder):
    bundled = [path for path in libraries if BUNDLED.search(path.name)]
    assert {BUNDLED.search(path.name)[0] for path in bundled} == {"tbb", "fmt", "divsufsort"}
    assert [path for path in bundled if not path.is_relative_to(folder)] == []


def expected_paf():
    paf = output_of(BUILD / "normalign", "local", *EXAMPLE)
    assert paf
    return paf


def test_wheel_brings_its_libraries(tmp_path):
    (wheel,) = DIST.glob("normalign-*manylinux*.whl")
    python = tmp_path / "bin/python"
    output_of(sys.executable, "-m", "venv", "--without-pip", tmp_path)
    output_of(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", wheel)

    program = "import normalign, sys; print(len(normalign.local(*sys.argv[1:], threads=2)))"
    count, libraries = run_cleanly(python, "-c", program, *EXAMPLE)
    assert int(count) == expected_paf().count("\n")
    assert_own_copies(libraries, tmp_path)

    paf, libraries = run_cleanly(tmp_path / "bin/normalign", "local", *EXAMPLE, "--threads", "2")
    assert paf == expected_paf()
    assert_own_copies(libraries, tmp_path)
    assert list(tmp_path.glob("lib/*/site-packages/*.dist-info/licenses/third-party/libtbb"))


def test_wheels_command_runs_from_a_prefix(tmp_path):
    (wheel,) = DIST.glob("normalign-*manylinux*.whl")
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--ignore-installed"]
    output_of(*pip, "--prefix", tmp_path, wheel)
    (command,) = tmp_path.rglob("bin/normalign")
    paf, libraries = run_cleanly(command, "local", *EXAMPLE)
    assert paf == expected_paf()
    assert_own_copies(libraries, tmp_path)


def test_archive_needs_only_the_runtimes(tmp_path):
    (archive,) = DIST.glob("normalign-*-linux-*.tar.gz")
    output_of("tar", "--extract", "--file", archive, "--directory", tmp_path)
    (command,) = tmp_path.glob("*/bin/normalign")
    paf, libraries = run_cleanly(command, "local", *EXAMPLE, "--threads", "2")
    assert paf == expected_paf()
    assert_own_copies(libraries, tmp_path)
    foreign = [path.name for path in libraries if not path.is_relative_to(tmp_path)]
    assert [name for name in foreign if not RUNTIME.match(name)] == []


def test_sdist_holds_every_source_and_configures(tmp_path):
    (sdist,) = set(DIST.glob("normalign-*.tar.gz")) - set(DIST.glob("*-linux-*"))
    with tarfile.open(sdist) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    sources = {
        str(path.relative_to(REPOSITORY))
        for folder in ("cmake", "include", "src")
        for path in (REPOSITORY / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert sources - packed == set()
    assert [name for name in packed if name.startswith(("build/", ".venv/", ".deps/"))] == []

    output_of("tar", "--extract", "--file", sdist, "--directory", tmp_path, "--strip-components=1")
    python = ["-DNORMALIGN_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    output_of("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-GNinja", *python)
