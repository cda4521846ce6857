import csv
import io
import json
import os
import subprocess
import zlib
from pathlib import Path

import pytest

SEARCHES = [[], ["--exact"], ["--fixed-bands"]]
STORED = Path(__file__).parent / "stored"


def run(*arguments, status=0, stdin=""):
    command = [os.environ["NORMALIGN"], *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


@pytest.fixture(scope="module")
def pair(simulate):
    return simulate("pair", "--length", "20000", "--conserved", "0.5")


def make_parts(folder, pair, count, *flags):
    paths = [folder / f"{index + 1}-of-{count}.part" for index in range(count)]
    for index, path in enumerate(paths):
        run("part", *pair, *flags, "--part", index + 1, "--parts", count, "-o", path)
    return paths


def join(pair, paths, *flags, status=0):
    listing = "".join(f"{path}\n" for path in paths)
    return run("join", *pair, *flags, "--parts-from", "-", stdin=listing, status=status)


@pytest.mark.parametrize("search", SEARCHES, ids=" ".join)
def test_same_bytes_however_the_work_is_divided(pair, search, tmp_path):
    expected = run("local", *pair, *search, "-t", 1).stdout
    assert expected.count("\n") >= 3
    for threads in (2, 8):
        assert run("local", *pair, *search, "-t", threads).stdout == expected
    assert join(pair, make_parts(tmp_path, pair, 3, *search)[::-1], *search).stdout == expected


@pytest.mark.parametrize("search", SEARCHES[:2], ids=" ".join)
def test_expect_adds_an_evalue_after_the_other_fields(pair, search, tmp_path):
    flags = [*search, "--expect", "1e-9"]
    paf = run("local", *pair, *flags).stdout
    tags = [line.split("\t")[-2].partition("ev:f:") for line in paf.splitlines()]
    assert len(tags) >= 3
    assert all(before == "" and float(evalue) <= 1e-9 for before, _, evalue in tags)
    assert join(pair, make_parts(tmp_path, pair, 2, *flags), *flags).stdout == paf
    assert "ev:f:" not in run("local", *pair, *search).stdout
    assert "not both" in run("local", *pair, *flags, "-T", 0.1, status=2).stderr


def test_stats_give_the_chosen_values_and_the_work(pair, tmp_path):
    paf = run("local", *pair, "--band-width", 40, "--stats", tmp_path / "stats.json").stdout
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert (stats["search"], stats["min_match"], stats["band_width"]) == ("seeded", 7, 40)
    assert stats["alignments"] == paf.count("\n")
    assert stats["cells"] > stats["seeds"] > stats["dinkelbach_iterations"] > stats["bands"] > 0
    assert list(stats["seconds"]) == [
        "read",
        "prepare",
        "index",
        "seed",
        "bands",
        "grow",
        "align",
        "write",
    ]


def test_finding_nothing_is_success_with_advice(pair):
    result = run("local", *pair, "--threshold", 0.49)
    assert result.stdout == ""
    assert "--threshold" in result.stderr
    assert "--exact" not in result.stderr  # The records are too short for any search to pass that.
    assert "--exact" in run("local", *pair, "--threshold", 0.4).stderr


@pytest.mark.parametrize(
    "flags", [["--exact", "--fixed-bands"], ["--fixed-bands", "--matrix", "BLOSUM62"]]
)
def test_contradictory_searches_are_bad_usage(pair, flags):
    assert "--fixed-bands" in run("local", *pair, *flags, status=2).stderr


def test_bands_lists_matches_and_bands(tmp_path):
    shared = "GATTACAGGCTTAACCGTAGCATG"
    (tmp_path / "t.fa").write_text(f">=t\nCCC{shared}C\n")
    (tmp_path / "q.fa").write_text(f">q\nA{shared}A\n")
    arguments = ["bands", tmp_path / "t.fa", tmp_path / "q.fa", "--min-match", 20]
    assert run(*arguments, "--matches").stdout.splitlines()[1:] == ["'=t\tq\t+\t3\t27\t1\t25\t24"]
    (band,) = rows_of(
        run(*arguments, "--fixed-bands", "--band-width", 3, "--min-weight", 24).stdout
    )
    assert (band["first_diagonal"], band["last_diagonal"], band["weight"]) == ("-4", "0", "24")
    assert rows_of(run(*arguments, "--min-weight", 25).stdout) == []


def test_tune_tries_the_grid_and_its_advice_works(pair):
    grid = ["--min-match", "8,2000", "--band-width", "32,64"]
    result = run("tune", *pair, *grid)
    rows = rows_of(result.stdout)
    assert [float(row["recall"]) for row in rows] == [1, 1, 0, 0]
    assert [row["recommended"] for row in rows].count("true") == 1
    advice = result.stderr.rpartition("recommended: ")[2].split()
    assert run("local", *pair, *advice).stdout == run("local", *pair, "--exact").stdout
    objects = map(json.loads, run("tune", *pair, *grid, "-f", "json").stdout.splitlines())
    assert [list(row) for row in objects] == [list(row) for row in rows]


def test_join_refuses_parts_that_do_not_make_up_the_search(pair, tmp_path):
    first, second = make_parts(tmp_path, pair, 2)

    def refusal(paths, *flags, sequences=pair):
        result = join(sequences, paths, *flags, status=1)
        assert result.stdout == ""
        return result.stderr

    assert "part 2 of 2 is missing" in refusal([first])
    assert "already given" in refusal([first, second, first])
    assert "is one of 1" in refusal([first, *make_parts(tmp_path, pair, 1)])
    assert f"{first}: the part was made with other" in refusal([first, second], "--mismatch", 2)
    assert "other sequences" in refusal([first, second], sequences=pair[::-1])
    assert "not a file that" in refusal([pair[0]])

    text = first.read_text()
    for damaged, cause in [
        (text[: text.rindex("end")], "cut short"),
        (text.replace("\nseed ", "\nseed 1", 1), "damaged"),
        (text.replace("normalign-part 3", "normalign-part 4"), "version 4"),
    ]:
        first.write_text(damaged)
        message = refusal([first, second])
        assert str(first) in message
        assert cause in message


@pytest.mark.parametrize("search", ["seeded", "exact"])
def test_version_1_parts_still_open(search):
    sequences = [STORED / "target.fa", STORED / "query.fa"]
    flags = ["--exact"] if search == "exact" else []
    joined = join(sequences, [STORED / f"{search}-version-1.part"], *flags).stdout
    assert joined == run("local", *sequences, *flags).stdout != ""


def test_version_2_parts_still_open():
    sequences = [STORED / "target.fa", STORED / "query.fa"]
    flags = ["--exact", "--mask", "residues", "-L", 20, "-T", 0.2]
    joined = join(sequences, [STORED / "exact-version-2.part"], *flags)
    assert joined.stdout == run("local", *sequences, *flags).stdout != ""
    assert "done again" not in joined.stderr


def test_version_3_parts_still_open():
    sequences = [STORED / "target.fa", STORED / "query.fa"]
    flags = ["--preset", "genome"]
    joined = join(sequences, [STORED / "genome-version-3.part"], *flags)
    assert joined.stdout == run("local", *sequences, *flags).stdout != ""


def test_version_1_plans_still_open(tmp_path):
    part = ["part", STORED / "map_target.fa", STORED / "map_query.fa", "--preset", "genome"]
    part += ["--part", 1, "--parts", 1]
    expected = run(*part).stdout
    assert run(*part, "--plan", STORED / "genome-version-1.plan").stdout == expected

    magic, job, _, *rest, _ = (STORED / "genome-version-1.plan").read_text().splitlines()
    lines = [magic, job, "division 1", *rest]
    lines.append(f"end {zlib.crc32(''.join(lines).encode())}\n")
    (tmp_path / "plan").write_text("\n".join(lines))
    outdated = run(*part, "--plan", tmp_path / "plan")
    assert outdated.stdout == expected and "another release" in outdated.stderr


@pytest.mark.parametrize("search", ["--min-match 5", "--min-match 6", "--min-match 12", "--exact"])
def test_the_parts_of_a_self_comparison_join_to_the_same_bytes(pair, search, tmp_path):
    both = tmp_path / "both.fa"
    both.write_text("".join(Path(side).read_text() for side in pair))
    flags = search.split()
    expected = run("local", both, *flags).stdout
    assert join([both], make_parts(tmp_path, [both], 3, *flags), *flags).stdout == expected != ""


def test_a_released_part_of_a_map_has_its_work_done_again():
    sequences = [STORED / "target.fa", STORED / "query.fa"]
    flags = ["--preset", "genome"]
    joined = join(sequences, [STORED / "genome-version-1.part"], *flags)
    assert joined.stdout == run("local", *sequences, *flags).stdout != ""
    assert "again" in joined.stderr


def test_tune_breaks_near_ties_the_same_way_on_every_run(pair):
    grid = ["--min-match", "8,9", "--band-width", "62,63,64"]
    runs = [run("tune", *pair, *grid, "-t", threads) for threads in (1, 2, 1, 2)]
    assert sum(float(row["recall"]) == 1 for row in rows_of(runs[0].stdout)) > 1
    assert len({each.stderr.rpartition("recommended: ")[2] for each in runs}) == 1


def test_an_error_says_that_a_preset_may_have_chosen_a_flag(pair):
    message = run("local", pair[0], "--preset", "genome", "--per-query", status=2).stderr
    assert "--synteny, which a preset may have chosen" in message
