"""`normalign plot`, read back as XML."""

import gzip
import os
import re
import subprocess
import xml.etree.ElementTree as ET
from itertools import pairwise

import pytest

SVG = "{http://www.w3.org/2000/svg}"


def row(query="q", strand="+", target="t", span=(0, 1000), length=1000, tags=()):
    ends = [length, *span]
    fields = [query, *ends, strand, target, *ends, 80, 100, 60, *tags]
    return "\t".join(map(str, fields)) + "\n"


def run_plot(paf, *flags):
    paf = paf.encode() if isinstance(paf, str) else paf
    command = [os.environ["NORMALIGN"], "plot", "-", *map(str, flags)]
    return subprocess.run(command, input=paf, capture_output=True)


class Picture:
    def __init__(self, paf, *flags):
        done = run_plot(paf, *flags)
        assert done.returncode == 0, done.stderr
        self.root = ET.fromstring(done.stdout)
        self.texts = [text.text for text in self.root.iter(SVG + "text")]
        frame = self.root.find(f"{SVG}rect[@fill='none']")
        self.frame = [float(frame.get(key)) for key in ("x", "y", "width", "height")]
        self.paths = list(self.root.find(f"{SVG}g[@id='alignments']"))

    def lines(self):
        """Each line as (x, y) points in percent of the frame, from its bottom left."""
        left, top, width, height = self.frame
        return sorted(
            [
                (
                    round(100 * (float(x) - left) / width),
                    round(100 * (1 - (float(y) - top) / height)),
                )
                for x, y in re.findall(r"([\d.]+) ([\d.]+)", line)
            ]
            for path in self.paths
            for line in path.get("d").split("M")[1:]
        )


def test_lines_lie_at_their_coordinates_and_bend_at_gaps():
    paf = row(span=(100, 300)) + row(strand="-", span=(500, 900), tags=["cg:Z:100M200I100M200D"])
    assert Picture(paf).lines() == [
        [(10, 10), (30, 30)],
        [(50, 90), (60, 80), (60, 60), (70, 50), (90, 50)],
    ]


def test_ticks_lie_at_their_values():
    picture = Picture(row(length=50_000), "--width", 500, "--height", 200)
    left, top, width, height = picture.frame
    assert (width, height) == (500, 200)
    under = {
        text.text: float(text.get("x")) - left
        for text in picture.root.iter(SVG + "text")
        if float(text.get("y")) > top + height + 10
    }
    assert under == {str(kb): 10 * kb for kb in range(0, 51, 10)} | {"t (kb)": 250}


def test_queries_follow_the_targets_which_go_longest_first():
    short = row("a", target="short", span=(0, 250), length=250)
    picture = Picture(short + row("b", target="long", span=(0, 750), length=750))
    assert picture.lines() == [[(0, 0), (75, 75)], [(75, 75), (100, 100)]]
    assert {"a", "b", "short", "long"} <= set(picture.texts)
    assert len(picture.root.findall(f"{SVG}line[@stroke='#cfd3d8']")) == 2


def test_orient_turns_a_query_that_runs_backwards():
    paf = row("a", "-", span=(0, 600)) + row("a", span=(800, 900))
    assert Picture(paf).lines() == [[(0, 60), (60, 0)], [(80, 80), (90, 90)]]
    picture = Picture(paf, "--orient")
    assert picture.lines() == [[(0, 40), (60, 100)], [(80, 20), (90, 10)]]
    assert "a (\u2212)" in picture.texts
    left, top, _, height = picture.frame
    beside = {
        t.text: t.get("y") for t in picture.root.iter(SVG + "text") if float(t.get("x")) < left
    }
    assert float(beside["200"]) == top + 0.2 * height + 4


def test_labels_tell_two_genomes_apart():
    flags = ["--target-label", "S288C", "--query-label", "SK1"]
    assert {"S288C: chrI", "SK1: chrI"} <= set(Picture(row("chrI", target="chrI"), *flags).texts)


def test_exons_lie_at_their_coordinates(tmp_path):
    name = "<script>&"
    (tmp_path / "a.bed").write_text(f"t 100 500 {name} 0 + 150 500 0 2 100,50 0,350\nu 0 9 b\n")
    picture = Picture(row(), "--annotation", tmp_path / "a.bed", "--width", 1000)
    genes = picture.root.find(f"{SVG}g[@id='genes']")
    boxes = [
        (float(box.get("x")) - picture.frame[0], float(box.get("width")), float(box.get("height")))
        for box in genes.iter(SVG + "rect")
    ]
    assert boxes[:4] == [(100, 100, 8), (450, 50, 8), (150, 50, 12), (450, 50, 12)]
    assert name in picture.texts
    assert "b" not in picture.texts


def test_too_many_genes_become_a_density(tmp_path):
    (tmp_path / "a.bed").write_text("".join(f"t {i} {i + 1} g{i} 0 +\n" for i in range(0, 500, 2)))
    picture = Picture(row(), "--annotation", tmp_path / "a.bed", "--width", 100)
    plus, minus = (
        [float(y) for y in re.findall(r"V([\d.]+)", path.get("d"))]
        for path in picture.root.find(f"{SVG}g[@id='genes']").iter(SVG + "path")
    )
    middle = minus[0]
    assert minus == [middle] * 101
    assert plus == [middle - 12] * 50 + [middle] * 51


def test_an_annotation_of_other_records_gets_a_warning_and_is_never_overwritten(tmp_path):
    (tmp_path / "a.bed").write_text("other 0 9\n")
    assert b"names like 'other'" in run_plot(row(), "--annotation", tmp_path / "a.bed").stderr
    assert run_plot(row(), "--annotation", tmp_path / "a.bed", "-o", tmp_path / "a.bed").returncode
    assert (tmp_path / "a.bed").read_text() == "other 0 9\n"


def test_a_draft_assembly_gets_one_running_axis():
    picture = Picture("".join(row(f"contig{i}") for i in range(2000)))
    assert "Query: 2000 records end to end (Mb)" in picture.texts
    assert len(picture.texts) < 40


def test_crop_fits_the_axes_to_the_alignments():
    picture = Picture(row(span=(5_000_000, 5_010_000), length=10**8), "--crop")
    assert picture.lines() == [[(2, 2), (98, 98)]]
    assert "5004" in picture.texts


def test_higher_scores_are_darker_and_drawn_last():
    paf = row(span=(0, 100), tags=["ns:f:0.3"]) + row(span=(200, 300), tags=["ns:f:0.05"])
    picture = Picture(paf)
    light, dark = (sum(bytes.fromhex(path.get("stroke")[1:])) for path in picture.paths)
    assert dark < light
    assert "Normalized score" in picture.texts
    assert len(Picture(paf, "--color", "strand").paths) == 1
    assert "Identity (%)" in Picture(paf + row()).texts


def test_a_genome_map_is_shaded_by_identity():
    assert "Identity (%)" in Picture(row(tags=["ns:f:0.3", "ch:i:1"])).texts
    paf = "".join(
        f"q\t9000\t0\t{n}\t+\tt\t9000\t0\t{n}\t{matches}\t{n}\t60\tns:f:0.1\tch:i:1\n"
        for n, matches in ((8000, 8000), (5000, 4850), (100, 60))
    )
    assert "\u226497.0" in Picture(paf).texts
    assert "Normalized score" in Picture(paf, "--color", "score").texts


def test_a_region_cuts_the_lines_and_a_least_length_drops_them():
    paf = (
        row(span=(0, 500))
        + row("b", target="u")
        + row(span=(550, 600)).replace("100\t60", "99\t60")
    )
    assert Picture(paf, "--region", "t:401-600").lines() == [
        [(0, 2), (50, 50)],
        [(75, 74), (100, 98)],
    ]
    assert Picture(paf, "--region", "t:401-600", "--min-length", 100).lines() == [
        [(0, 2), (50, 98)]
    ]


def test_a_stray_repeat_does_not_stretch_the_query_of_a_region():
    stray = "q\t1000\t990\t992\t+\tt\t1000\t50\t52\t2\t2\t60\n"
    picture = Picture(row(span=(0, 100)) + stray, "--region", "t:1-100")
    assert picture.lines() == [[(0, 0), (100, 98)]]
    assert "Not drawn: 1 small alignment from elsewhere in the query." in picture.texts


@pytest.mark.parametrize("name", ["chr{}", "NC_0011{}.9"])
def test_every_chromosome_is_named_and_no_names_touch(name):
    lengths = [1500, 1000, 900, 800, 700, 600, 500, 400, 300, 200, 100, 20, 10, 5]
    names = [name.format(number) for number in range(10, 24)]
    paf = "".join(row(n, "+", n, (0, size), size) for n, size in zip(names, lengths, strict=True))
    picture = Picture(paf)
    above = [t for t in picture.root.iter(SVG + "text") if float(t.get("y")) < picture.frame[1]]
    assert len(above) == len(names)
    assert all(full.endswith(text.text) for full, text in zip(names, above, strict=True))
    assert min(float(b.get("x")) - float(a.get("x")) for a, b in pairwise(above)) >= 11.9


def test_a_self_comparison_has_one_order_and_one_triangle():
    lengths = {"a": 200, "b": 500, "c": 300}
    paf = "".join(
        f"{q}\t{lengths[q]}\t0\t100\t+\t{t}\t{lengths[t]}\t0\t100\t90\t100\t60\n"
        for t, q in ("bc", "ac", "ab")
    )
    assert [line[0] for line in Picture(paf).lines()] == [(0, 20), (0, 70), (20, 70)]


def test_names_stay_text():
    name = "</text><script>a&'\"]]>"
    picture = Picture(row(name, target="é\x01").encode().replace(b"\x01", b"\x01\xff"))
    assert name in picture.texts
    assert "é\ufffd\ufffd" in picture.texts
    assert not list(picture.root.iter(SVG + "script"))
    assert max(map(len, Picture(row("x" * 10_000), "--title", "y" * 1000).texts)) < 100


def test_gzip_and_crlf_change_nothing():
    paf = row(tags=["ns:f:0.1"])
    assert (
        run_plot(gzip.compress(paf.replace("\n", "\r\n").encode())).stdout == run_plot(paf).stdout
    )


def test_an_empty_file_gives_an_empty_plot_and_a_warning():
    assert "No alignments" in Picture("").texts
    assert b"holds no alignment" in run_plot("").stderr


@pytest.mark.parametrize(
    ("paf", "flags", "status", "message"),
    [
        (row() + ">chr1\n", [], 1, b"line 2: not PAF"),
        (row(), ["--color", "score"], 1, b"ns:f"),
        (row(), ["--region", "u:1-5"], 1, b"no target with an alignment is named 'u'"),
        (row(), ["--region", "t:2000-3000"], 1, b"runs from 1 to 1000"),
        (row(), ["--kind", "synteny", "--color", "score"], 2, b"only for the dot plot"),
        (row(), ["--width", "5"], 2, b"--width"),
        (row(), ["--annotation", "missing.gff"], 1, b"missing.gff"),
        (row(), ["--annotation", "-"], 2, b"both be standard input"),
    ],
)
def test_a_refusal_leaves_no_file(tmp_path, paf, flags, status, message):
    done = run_plot(paf, *flags, "-o", tmp_path / "x.svg")
    assert (done.returncode, list(tmp_path.iterdir())) == (status, [])
    assert message in done.stderr


def test_svg_is_not_written_under_another_formats_name(tmp_path):
    assert run_plot(row(), "-o", tmp_path / "x.png").returncode == 2
