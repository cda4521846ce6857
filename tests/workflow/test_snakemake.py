import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
NORMALIGN = os.path.abspath(os.environ.get("NORMALIGN", REPOSITORY / "build/normalign"))

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="Snakemake needs Python 3.11")


def snakemake(folder, *settings, options=()):
    command = [sys.executable, "-m", "snakemake", "--scheduler", "greedy", "--cores", "2", *options]
    command += ["-s", REPOSITORY / "scripts/workflow/Snakefile"]
    command += ["--config", f"normalign={NORMALIGN}", *settings]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_workflow_equals_a_single_run_resumes_and_refuses_damage(tmp_path):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    def run_workflow(flags):
        settings = ["target=my pair_target.fa", "query=my pair_query.fa:simulated_query:101-25000"]
        return snakemake(tmp_path, *settings, "output=out.paf", "parts=3", f"flags={flags}")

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
    assert_equals_single_run("--preset genome")
    assert (tmp_path / "out.paf.parts/plan").exists()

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


def test_the_outputs_name_format_and_flags_reach_join_alone(tmp_path):
    pair = [REPOSITORY / f"docs/examples/cluster_{side}.fa" for side in "ab"]
    settings = [f"target={pair[0]}", f"query={pair[1]}", "parts=1", "output=ab.vcf", "mem_mb=77"]

    def written(flags, *more):
        result = snakemake(tmp_path, *settings, f"flags=--mask residues {flags}", *more)
        assert result.returncode == 0, result.stderr
        assert set(re.findall(r"mem_mb=(\d+)", result.stderr)) == {"77"}
        return (tmp_path / "ab.vcf").read_text()

    vcf = written("--query-genome 'B' -T0.04")
    assert vcf.startswith("##fileformat=VCF") and "\tFORMAT\tB\n" in vcf
    part = tmp_path / "ab.vcf.parts/1-of-1.part"
    part_written = part.stat().st_mtime_ns
    assert re.search(r"cg:Z:\d+M", written("--m-cigar -T0.04", "format=paf"))
    assert part.stat().st_mtime_ns == part_written


@pytest.mark.parametrize(
    ("settings", "megabytes"),
    [
        (["target=a.fa", "query=b.fa.gz", "format=vcf"], [500 + 10 * (3 + 4 * 2)] * 2),
        (["target=c.2bit", "flags=-x genome"], [500 + each * 2 * 4 * 5 for each in (3, 2, 3)]),
    ],
)
def test_jobs_ask_for_memory_by_the_size_of_the_inputs(tmp_path, settings, megabytes):
    starts = {"a.fa": (b">a", 3), "b.fa.gz": (gzip.compress(b""), 2), "c.2bit": (b"C'A\x1a", 5)}
    for name, (start, size) in starts.items():
        (tmp_path / name).write_bytes(start.ljust(size * 10**6))
    result = snakemake(tmp_path, *settings, "output=x", "parts=1", options=["--dry-run"])
    assert re.findall(r"mem_mb=(\d+)", result.stdout) == list(map(str, megabytes)), result.stderr


def test_a_mistyped_flag_is_refused_before_any_job(tmp_path):
    (tmp_path / "a.fa").touch()
    result = snakemake(tmp_path, "target=a.fa", "output=x", "flags=--exakt")
    assert result.returncode != 0 and "--exakt is not a flag" in result.stdout + result.stderr
