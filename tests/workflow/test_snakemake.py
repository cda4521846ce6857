import os
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
NORMALIGN = os.path.abspath(os.environ.get("NORMALIGN", REPOSITORY / "build/normalign"))


@pytest.mark.skipif(sys.version_info < (3, 11), reason="Snakemake needs Python 3.11")
def test_workflow_equals_a_single_run_resumes_and_refuses_damage(tmp_path):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    def run_workflow(flags):
        settings = ["target=my pair_target.fa", "query=my pair_query.fa:simulated_query:101-25000"]
        settings += ["output=out.paf", "parts=3", f"flags={flags}", f"normalign={NORMALIGN}"]
        snakefile = REPOSITORY / "scripts/workflow/Snakefile"
        snakemake = [sys.executable, "-m", "snakemake", "--scheduler", "greedy", "--cores", "2"]
        return run(*snakemake, "-s", snakefile, "--config", *settings)

    def assert_equals_single_run(flags):
        result = run_workflow(flags)
        assert result.returncode == 0, result.stderr
        sources = ["my pair_target.fa", "my pair_query.fa:simulated_query:101-25000"]
        expected = run(NORMALIGN, "local", *sources, *flags.split()).stdout
        assert output.read_text() == expected != ""

    run(sys.executable, REPOSITORY / "scripts/simulate.py", "pair", "--length", "30000", "my pair")
    output = tmp_path / "out.paf"
    first, second = (tmp_path / f"out.paf.parts/{index}-of-3.part" for index in (1, 2))
    assert_equals_single_run("--mask residues")

    # Other flags make every part anew.
    assert_equals_single_run("--exact --threshold 0.05")

    output.unlink()
    second.write_bytes(second.read_bytes()[:-20])
    result = run_workflow("--exact --threshold 0.05")
    assert result.returncode != 0
    assert any(
        "normalign: error" in line and second.name in line for line in result.stderr.split("\n")
    )
    assert not output.exists()

    # Only the missing part is made again.
    second.unlink()
    first_written = first.stat().st_mtime_ns
    assert_equals_single_run("--exact --threshold 0.05")
    assert first.stat().st_mtime_ns == first_written
