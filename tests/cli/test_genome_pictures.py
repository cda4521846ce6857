"""`normalign plot --kind synteny` and `--kind conservation`, read back as XML."""

import os
import random
import re
import subprocess
import xml.etree.ElementTree as ET
from itertools import groupby

import pytest

SVG = "{http://www.w3.org/2000/svg}"
CODING, UNTRANSLATED, CONSERVED, WEAK = "#3b4fa8", "#6cc3d9", "#ee7f8f", "#cfd4da"


def row(start, end, to, strand="+", target="t", query="q", length=100_000, tags=()):
    size = end - start
    fields = [query, length, to, to + size, strand, target, length, start, end, size, size, 60]
    return "\t".join(map(str, [*fields, *tags])) + "\n"


@pytest.fixture
def run(tmp_path):
    def run(kind, files, *flags, bed=""):
        for name, paf in files.items():
            (tmp_path / name).write_text(paf)
        (tmp_path / "genes.bed").write_text(bed)
        command = [os.environ["NORMALIGN"], "plot", *files, "--kind", kind, "--width", "1000"]
        command += [*map(str, flags), *(["--annotation", "genes.bed"] if bed else [])]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def picture(done):
    assert done.returncode == 0, done.stderr
    return ET.fromstring(done.stdout)


def texts(root):
    return [text.text for text in root.iter(SVG + "text")]


def ribbons(root):
    """By kind: each one's two ends above and then below, in percent of the first bar."""
    bar = root.find(f"{SVG}rect[@height='7.0']")
    left, width = float(bar.get("x")), float(bar.get("width"))
    found = {}
    for group in root.iterfind(f"{SVG}g[@class]"):
        for path in group:
            numbers = re.findall(r"[\d.]+", path.get("d"))
            ends = (round(100 * (float(numbers[at]) - left) / width) for at in (0, 13, 6, 8))
            found.setdefault(group.get("class"), []).append(tuple(ends))
    return {kind: sorted(ends) for kind, ends in found.items()}


def test_ribbons_lie_at_their_coordinates_and_tell_the_rearrangements_apart(run):
    paf = row(0, 20_000, 0) + row(35_000, 70_000, 40_000) + row(75_000, 95_000, 75_000)
    paf += row(70_000, 75_000, 35_000) + row(5000, 10_000, 95_000)
    # An inversion in two parts, with a repeat between them that is collinear by chance.
    paf += row(20_000, 26_000, 29_000, "-") + row(29_000, 35_000, 20_000, "-")
    paf += row(27_000, 27_100, 27_000)
    assert ribbons(picture(run("synteny", {"a": paf}))) == {
        "Syntenic": [(0, 20, 0, 20), (27, 27, 27, 27), (35, 70, 40, 75), (75, 95, 75, 95)],
        "Inversion": [(20, 26, 35, 29), (29, 35, 26, 20)],
        "Translocation": [(70, 75, 35, 40)],
        "Duplication": [(5, 10, 95, 100)],
    }


def test_an_inversion_of_most_of_a_chromosome_does_not_turn_it(run):
    paf = row(0, 10_000, 0) + row(10_000, 90_000, 10_000, "-") + row(90_000, 100_000, 90_000)
    assert ribbons(picture(run("synteny", {"a": paf})))["Inversion"] == [(10, 90, 90, 10)]


def test_a_ribbon_breaks_at_a_gap_wide_enough_to_see(run):
    paf = row(0, 100_000, 0, tags=["cg:Z:20000=10D9990=10000D20000=10010I40000="])
    assert ribbons(picture(run("synteny", {"a": paf}))) == {
        "Syntenic": [(0, 30, 0, 30), (40, 60, 30, 50), (60, 100, 60, 100)]
    }


def test_chromosomes_go_by_number_and_their_partners_are_turned(run):
    paf = row(0, 90_000, 0, "-", "chrIX", "b") + row(0, 90_000, 0, "+", "chrV", "a")
    paf += row(90_000, 99_000, 90_000, "+", "chrV", "b") + row(
        99_000, 99_500, 0, "+", "chrV", "plasmid"
    )
    root = picture(run("synteny", {"a": paf}))
    names = ["chrV", "chrIX", "a", "b (\u2212)"]
    assert [text for text in texts(root) if text in names] == names
    assert {kind: len(ends) for kind, ends in ribbons(root).items()} == {
        "Syntenic": 2,
        "Translocation": 2,
    }


def test_what_is_too_short_to_see_is_counted_unless_a_least_length_is_given(run):
    files = {"a": row(0, 50_000, 0) + row(60_000, 60_005, 60_000, "-")}
    assert "Not drawn: 1 rearranged block of under 10 bp." in texts(picture(run("synteny", files)))
    assert "Inversion" in ribbons(picture(run("synteny", files, "--min-length", 5)))
    root = picture(run("synteny", files, "--min-length", 6))
    assert list(ribbons(root)) == ["Syntenic"] and "Not drawn" not in "".join(texts(root))


def test_a_thicket_of_thin_rearrangements_raises_the_limit(run):
    moved = [row(at, at + 30, 150_000 - at) for at in range(51_000, 99_000, 1000)]
    paf = row(0, 50_000, 0) + "".join(moved) + row(50_000, 50_070, 50_000, "-")
    root = picture(run("synteny", {"a": paf}))
    assert "Inversion" in ribbons(root) and "blocks of under 50 bp." in texts(root)[-1]


def test_a_region_fills_the_picture_and_a_stray_repeat_is_counted(run):
    files = {
        "a": row(0, 15_000, 5000) + row(15_000, 19_900, 20_000, "-") + row(19_900, 19_950, 90_000)
    }
    root = picture(run("synteny", files, "--region", "t:10001-20000"))
    assert ribbons(root) == {"Syntenic": [(0, 50, 0, 50)], "Inversion": [(50, 99, 100, 50)]}
    assert "Not drawn: 1 small block from elsewhere in the query." in texts(root)


def test_several_genomes_hang_from_their_own_targets(run):
    def genomes(files, *flags):
        root = picture(run("synteny", files, "--target-label", "A", *flags))
        return [text.text for text in root.iterfind(f"{SVG}text[@font-size='13']")]

    first = row(0, 9000, 0)
    assert genomes({"B.paf": first, "C.paf": first}) == [*"ABAC"]
    chained = {"1": first, "2": row(0, 9000, 0, target="q", query="r")}
    assert genomes(chained, "--query-label", "B,C") == [*"ABBC"]
    pansn = row(0, 9000, 0, query="B#1#c") + row(0, 9000, 0, query="B#2#c")
    assert genomes({"all": pansn}) == ["A", "B#1", "A", "B#2"]


def test_tags_tell_apart_the_genomes_of_one_file(run):
    paf = row(0, 900, 0, tags=["gn:Z:C"]) + row(0, 900, 0, tags=["gn:Z:B"]).replace(
        "100000", "950", 1
    )
    assert [text for text in texts(picture(run("synteny", {"a": paf}))) if text in "BC"] == [*"CB"]
    assert {"C#q", "B#q"} <= set(texts(picture(run("dots", {"a": paf}))))


@pytest.mark.parametrize(
    ("kind", "second", "flags", "status", "message"),
    [
        ("dots", row(0, 9, 0), [], 2, "add --kind synteny"),
        ("synteny", row(0, 9, 0), ["--query-label", "x"], 2, "give 2 names"),
        ("synteny", row(0, 9, 0), ["-o", "b"], 1, "refusing to overwrite"),
        ("synteny", row(0, 9, 0, length=50), [], 1, "b: its target is neither"),
        ("conservation", row(0, 9, 0, target="q"), [], 1, "one target"),
        ("conservation", row(0, 9, 0), ["--region", "twice"], 1, "several places"),
    ],
)
def test_refusals(run, kind, second, flags, status, message):
    done = run(kind, {"a": row(0, 9, 0), "b": second}, *flags, bed="t 0 9 twice\nt 9000 9009 twice")
    assert done.returncode == status and message in done.stderr, done.stderr


def tracks(root):
    """For each genome, the colour and identity at each pixel that has one."""
    left = float(root.find(f"{SVG}line").get("x1"))
    found = []
    for group in root.iterfind(f"{SVG}g[@class='identity']"):
        found.append({})
        for path in group:
            for x, bottom, steps in re.findall(r"M(\S+) ([\d.]+)([^z]*)", path.get("d")):
                for pixel, y in enumerate(re.findall(r"V([\d.]+)h", steps), round(float(x) - left)):
                    found[-1][pixel] = path.get("fill"), 50 + (float(bottom) - float(y)) / 10
    return found


def test_identity_is_that_of_the_best_alignment_at_each_residue(run):
    generator = random.Random(1)
    paf, matches = "", {}
    for rank in range(12):
        start = generator.randrange(0, 90_000, 100)
        columns = generator.choices("=XDI", [80 + rank, 10, 3, 3], k=9000)
        on_target = [column for column in columns if column != "I"]
        columns += "=" * (-len(on_target) % 100)
        on_target += "=" * (-len(on_target) % 100)
        cigar = "".join(f"{len(list(same))}{column}" for column, same in groupby(columns))
        fields = ["q", 9100, 0, len(columns) - columns.count("D"), "+", "t", 100_000, start]
        fields += [start + len(on_target), 1, 1, 60, f"ns:f:{rank}", f"cg:Z:{cigar}"]
        paf += "\t".join(map(str, fields)) + "\n"
        matches |= {start + at: column == "=" for at, column in enumerate(on_target)}
    (track,) = tracks(picture(run("conservation", {"a": paf}, "--height", 500)))
    expected = {
        at // 100: sum(matches[at + i] for i in range(100)) for at in matches if at % 100 == 0
    }
    assert {pixel: percent for pixel, (_, percent) in track.items()} == pytest.approx(expected)


def test_a_gene_is_shown_with_its_flanks_and_coloured_by_what_is_there(run):
    files = {
        "near.paf": row(0, 9000, 0, tags=["cg:Z:9000="]),
        "far.paf": row(5000, 9000, 0, tags=["cg:Z:" + "3=2X" * 800]),
    }
    bed = "t 4000 6000 ABC1 0 + 4200 6000 0 2 600,400 0,1600"
    root = picture(run("conservation", files, "--region", "abc1", "--height", 500, bed=bed))
    near, far = tracks(root)
    pixels = [(place - 3000) // 4 for place in (3500, 4100, 4400, 5300, 5800)]
    colors = [CONSERVED, UNTRANSLATED, CODING, CONSERVED, CODING]
    assert [near[pixel] for pixel in pixels] == [(color, 100) for color in colors]
    assert [far.get(pixel) for pixel in pixels] == [None] * 3 + [(WEAK, 60), (CODING, 60)]
    assert {"near", "far", "ABC1", "Conserved non-coding", "Under 70%"} <= set(texts(root))
    root = picture(run("conservation", files, "--conserved-from", 60))
    assert {color for color, _ in tracks(root)[1].values()} == {CONSERVED}


def test_a_cigar_without_mismatches_gives_the_mean_and_a_warning(run):
    paf = row(0, 1000, 0, tags=["cg:Z:1000M"]).replace("1000\t1000\t60", "800\t1000\t60")
    done = run("conservation", {"a": paf}, "--height", 500)
    assert "1 alignment(s) at their mean identity" in done.stderr
    assert tracks(picture(done)) == [dict.fromkeys(range(10), (CONSERVED, 80))]


@pytest.mark.parametrize("kind", ["synteny", "conservation"])
def test_an_empty_file_gives_an_empty_picture(run, kind):
    assert "No alignments" in texts(picture(run(kind, {"a": ""})))
