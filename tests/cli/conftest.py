import os
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
# Absolute, since tests run the command from scratch folders.
os.environ["NORMALIGN"] = os.path.abspath(
    os.environ.get("NORMALIGN", REPOSITORY / "build/normalign")
)


@pytest.fixture(scope="session")
def simulate(tmp_path_factory):
    """Runs the simulator, and returns the paths of the target and the query."""

    def make(*arguments):
        prefix = tmp_path_factory.mktemp("simulated") / "pair"
        script = REPOSITORY / "scripts/simulate.py"
        subprocess.run([sys.executable, script, *arguments, prefix], check=True)
        return f"{prefix}_target.fa", f"{prefix}_query.fa"

    return make
