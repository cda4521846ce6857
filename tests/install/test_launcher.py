"""scripts/dist-launcher.py, as pip installs it from a wheel whose command is a shell script."""

import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

LAUNCHER = Path(__file__).resolve().parents[2] / "scripts/dist-launcher.py"
FILES = {
    "normalign-1.data/scripts/normalign": LAUNCHER.read_text(),
    "normalign.scripts/normalign": '#!/bin/sh\necho "$1"\nkill -PIPE $$\n',
    "normalign-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: normalign\nVersion: 1\n",
    "normalign-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: false\n",
    "normalign-1.dist-info/RECORD": "",
}


@pytest.mark.parametrize("flag", ["--prefix", "--target"])
def test_the_command_is_found_where_python_does_not_look(tmp_path, flag):
    """--user has the layout of --prefix, but pip refuses it in a virtual environment."""
    wheel = tmp_path / "normalign-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, text in FILES.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100755 << 16
            archive.writestr(entry, text)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--ignore-installed"]
    subprocess.run([*pip, flag, tmp_path / "place", wheel], check=True)
    (launcher,) = (tmp_path / "place").rglob("bin/normalign")
    link = tmp_path / "link"
    link.symlink_to(launcher)

    done = subprocess.run([link, "two words"], capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("two words\n", -signal.SIGPIPE)

    (command,) = (tmp_path / "place").rglob("normalign.scripts/normalign")
    os.remove(command)
    # -S hides any other installation.
    done = subprocess.run([sys.executable, "-S", link], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("normalign: error:")
