"""Rules for every command. Commands and flags are read from the help, so none is left out."""

import os
import re
import subprocess

import pytest

NORMALIGN = os.environ["NORMALIGN"]


def run(*arguments):
    return subprocess.run(
        [NORMALIGN, *arguments], capture_output=True, text=True, stdin=subprocess.DEVNULL
    )


COMMANDS = re.findall(r"^  (\w+)  +\S", run("--help").stdout, re.MULTILINE)


def flags_taking(command, value_name):
    pattern = rf"^  (?:-\w, )?(--[\w-]+) {value_name}(?= |$)"
    return re.findall(pattern, run(command, "--help").stdout, re.MULTILINE)


def assert_bad_usage(arguments, named):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, ""), arguments
    assert named in result.stderr, arguments


def test_help_lists_the_commands():
    documented = "local bands tune plot global cooptimal blocks subopt ensemble"
    assert set(documented.split()) <= set(COMMANDS)


def test_version_names_the_instruction_set():
    pattern = r"normalign \d+\.\d+\.\d+ \((avx512|avx2|sse4|neon|scalar)\)\n"
    assert re.fullmatch(pattern, run("--version").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_short_and_ends_with_an_example(command):
    result = run(command, "--help")
    assert (result.returncode, result.stderr) == (0, "")
    lines = result.stdout.splitlines()
    assert len(lines) <= 100
    assert max(map(len, lines)) <= 80
    assert "[default:" in result.stdout
    assert f"normalign {command} " in result.stdout.partition("\nExample:\n")[2]


@pytest.mark.parametrize("command", COMMANDS)
def test_nonsense_values_name_their_flag(command):
    for value_name, values in [
        ("N", ["-1", "1.5", "99999999999999999999"]),
        ("X", ["-1", "nan", "1e400"]),
    ]:
        for flag in flags_taking(command, value_name):
            for value in values:
                if (flag, value) != ("--tau", "-1"):  # A column's score may be negative.
                    assert_bad_usage([command, flag, value], f"{flag}: ")
    assert_bad_usage([command, "--no-such-flag"], "--no-such-flag")
    assert_bad_usage([command, "--output"], "--output")
    assert_bad_usage([command], "is required")


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--band-width", "0"),
        ("--min-match", "0"),
        ("--match", "1e12"),
        ("--match", "0.0000001"),
        ("--threshold", ""),
        ("--threads", "100000"),
        ("--format", "bam"),
        ("--simd", "mmx"),
        ("--output", ""),
    ],
)
def test_values_out_of_range_name_their_flag(simulate, flag, value):
    assert_bad_usage(["local", *simulate("pair", "--length", "500"), flag, value], flag)


def test_misused_arguments():
    assert_bad_usage([], "Usage:")
    assert_bad_usage(["align"], "unknown command 'align'")
    assert_bad_usage(["global", "a.fa", "b.fa", "c.fa"], "c.fa")
    assert_bad_usage(["global", "-", "-"], "standard input")


def test_slips_get_a_suggestion():
    for arguments, meant in (
        (["lcoal"], "local"),
        (["version"], "--version"),
        (["local", "a.fa", "--treshold", "1"], "--threshold"),
        (["local", "a.fa", "--soft_mask"], "--soft-mask"),
        (["local", "a.fa", "--identity=0.9"], "--min-identity"),
    ):
        assert_bad_usage(arguments, f"did you mean '{meant}'?")
    for arguments in (["align"], ["local", "a.fa", "--verbose"], ["local", "a.fa", "-z"]):
        assert "did you mean" not in run(*arguments).stderr


def test_help_opens_with_jobs_whose_commands_run(simulate, tmp_path):
    text = run("--help").stdout
    assert max(map(len, text.splitlines())) <= 80
    jobs = re.findall(r"^  \S.*?   +(.*)", text.partition("Usage:")[0], re.MULTILINE)
    assert len(jobs) > 5
    a, b = simulate("pair", "--length", "300")
    (tmp_path / "FILE.paf").write_text(run("global", a, b, "-f", "paf").stdout)
    files = {"A": a, "GENOME": a, "B": b, "SHORT": b, "C": a}
    for job in jobs:
        words = [files.get(word, word) for word in job.split()]
        subprocess.run([NORMALIGN, *words], cwd=tmp_path, capture_output=True, check=True)


def test_protein_against_dna_names_what_does_it(tmp_path):
    (tmp_path / "gene.fa").write_text(">gene\nATGGTGCTGTCTCCTGCCGACAAGACCAACGTC\n")
    (tmp_path / "protein.fa").write_text(">protein\nMVLSPADKTNVKAAWGKVGAHAGEYGAEALERMF\n")
    command = "local", tmp_path / "gene.fa", tmp_path / "protein.fa"
    refused = run(*command)
    assert refused.returncode == 1
    assert re.search("not supported.*tblastn", refused.stderr)
    assert "--alphabet" not in refused.stderr
    assert "meaningless" in run(*command, "--alphabet", "protein").stderr


def test_two_outputs_cannot_share_a_file(simulate, tmp_path):
    command = ["local", *simulate("pair", "--length", "500")]
    assert_bad_usage([*command, "-o", f"{tmp_path}/x", "--stats", f"{tmp_path}/./x"], "--stats")
    assert run(*command, "-o", os.devnull, "--stats", os.devnull).returncode == 0


def test_last_of_a_repeated_flag_wins(simulate):
    pair = simulate("homopolymer", "--length", "10")
    result = run("global", *pair, "-f", "paf", "--match", "7", "--match=3")
    assert "sc:f:30\t" in result.stdout


@pytest.mark.parametrize(
    ("residues", "flags", "hints"),
    [
        ("ACGTTGCAacgttgca", [], 1),
        ("ACGTTGCAacgttgca", ["--soft-mask"], 0),
        ("ACGTTGCAacgttgca", ["--quiet"], 0),
        ("acgttgcaNNNNacgt", [], 0),
    ],
)
def test_soft_masking_is_pointed_out_once(tmp_path, residues, flags, hints):
    path = tmp_path / "a.fa"
    path.write_text(f">a\n{residues}\n")
    assert run("global", path, path, *flags).stderr.count("looks soft-masked") == hints
