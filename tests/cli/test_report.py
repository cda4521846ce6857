"""`normalign local --report`, driven in headless Chromium."""

import json
import os
import random
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

HOSTILE_NAMES = [
    "</script><script>window.injected=1</script>",
    "<img/src=x/onerror=window.injected=1>",
    "<!--{{data}}@PAGE@&amp;\"'\\é",
]
# The first has an exon in each of the first two conserved blocks of the fixture `report`.
GENES = (
    "t 3000 7000 ABC1 0 + 3200 7000 0 2 500,400 0,3600\n"
    "t 9000 9500 abc12 0 - 9000 9000 0 1 500 0\n"
    f"t 10000 10100 {HOSTILE_NAMES[1]} 0 -\n"
)
BAND_COLOR = [0xE2, 0xE6, 0xEB, 255]
BLANK = [0, 0, 0, 0]
CODING = [0x3B, 0x4F, 0xA8, 255]
UNTRANSLATED = [0x6C, 0xC3, 0xD9, 255]
WEAK = [0xCF, 0xD4, 0xDA, 255]
NONCODING = [0xEE, 0x7F, 0x8F, 255]
NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def dna(generator, length):
    return "".join(generator.choices("ACGT", k=length))


def reverse_complement(bases):
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def diverged(bases):
    """A copy with a mismatch every 40 bases, a deletion and an insertion."""
    bases = "".join(reverse_complement(b) if i % 40 == 20 else b for i, b in enumerate(bases))
    return bases[:100] + bases[110:200] + "GATTACA" + bases[200:]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def open_report(browser, tmp_path_factory):
    """Gives the page and the same run's JSON. The page may raise no error and load nothing."""
    page = browser.new_page(viewport={"width": 1400, "height": 800})
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda said: said.type != "error" or faults.append(said.text))
    page.on("request", lambda sent: sent.is_navigation_request() or faults.append(sent.url))

    def open_report(targets, queries, *flags, region="", bed=""):
        folder = tmp_path_factory.mktemp("report")
        for name, records in (("t.fa", targets), ("q.fa", queries or {})):
            fasta = "".join(f">{title}\n{bases}\n" for title, bases in records.items())
            (folder / name).write_text(fasta, encoding="utf-8")
        inputs = ["t.fa", "q.fa" + region] if queries else ["t.fa"]
        command = [os.environ["NORMALIGN"], "local", *inputs, "-q", *flags]
        page.printed = lambda kind: subprocess.check_output([*command, "-f", kind], cwd=folder)
        for_page = ["-f", "json", "--report", "r.html"]
        if bed:
            (folder / "genes.bed").write_text(bed, encoding="utf-8")
            for_page += ["--annotation", "genes.bed"]
        output = subprocess.check_output(command + for_page, cwd=folder)
        page.goto((folder / "r.html").as_uri())
        page.evaluate(NEXT_FRAME)
        return page, [json.loads(line) for line in output.splitlines()]

    yield open_report
    assert faults == []


@pytest.fixture
def report(open_report):
    """Three conserved blocks, one of them inverted, with the query cut to a region."""
    generator = random.Random(1)
    blocks = [dna(generator, length) for length in (500, 1200, 800)]
    copies = [diverged(blocks[0]), reverse_complement(diverged(blocks[1])), diverged(blocks[2])]
    target, query = (
        "".join(dna(generator, 3000) + part for part in parts) + dna(generator, 500)
        for parts in (blocks, copies)
    )
    page, alignments = open_report({"t": target}, {"q": query}, region=":q:1001-11900", bed=GENES)
    assert [alignment["strand"] for alignment in alignments] == ["-", "+", "+"]
    return page, alignments


def column(page, index):
    return page.locator(f"tr[data-rank] td:nth-child({index})").all_text_contents()


def point_of(page, alignment):
    """The middle of an alignment, in the pixels of the plot."""
    middle = [(alignment[f"{s}_start"] + alignment[f"{s}_end"]) / 2 for s in ("target", "query")]
    return page.evaluate(
        "([t, q]) => ({x: plot.x.toPixel(t), y: plot.y.toPixel(q - data.queries[0].start)})", middle
    )


def color_at(page, canvas, x, y):
    page.evaluate(NEXT_FRAME)
    read = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return page.locator(canvas).evaluate(read, [x, y])


def track_color(page, place, percent=60):
    """Of the identity track, at a place of the target axis."""
    page.evaluate(NEXT_FRAME)
    x, y = page.evaluate(
        """([place, percent]) => {
          const { x, curveTop, bottom } = tracks.lines.find((line) => line.x.to > place);
          return [x.toPixel(place), bottom + ((curveTop - bottom) * (percent - 50)) / 50];
        }""",
        [place, percent],
    )
    return color_at(page, "#conservation", x, y)


def read_rows(page):
    """Both rows of the selected alignment, gathered by scrolling through it."""
    return page.evaluate(
        """async () => {
          const area = document.getElementById("rows-area");
          const blocks = new Map();
          for (let top = 0; top < area.scrollHeight; top += area.clientHeight) {
            area.scrollTop = top;
            await new Promise(requestAnimationFrame);
            for (const block of area.querySelectorAll("pre")) blocks.set(block.style.top, block);
          }
          return [".target", ".query"].map((row) =>
            [...blocks.values()].map((block) => block.querySelector(row).textContent).join(""));
        }"""
    )


def test_a_click_in_the_plot_shows_the_rows_of_the_json_output(report):
    page, alignments = report
    for alignment in reversed(alignments):
        page.click("#plot", position=point_of(page, alignment))
        first_block = page.locator("#rows pre").first.text_content().splitlines()
        query_first = alignment["query_start"] + 1
        if alignment["strand"] == "-":
            query_first = alignment["query_end"]
        assert int(first_block[0].split()[1]) == alignment["target_start"] + 1
        assert int(first_block[2].split()[1]) == query_first
        assert read_rows(page) == [alignment["target_row"], alignment["query_row"]]


def test_case_and_ambiguous_bases_survive_the_packing(open_report):
    generator = random.Random(7)
    runs = [dna(generator, length) for length in (59, 60, 61, 62, 200, 3, 100, 90)]
    bases = "".join(run.lower() if i % 2 else run for i, run in enumerate(runs))
    bases = bases[:300] + "NR" + bases[300:]
    page, [alignment] = open_report({"t": bases}, {"q": reverse_complement(bases.upper())})
    assert alignment["target_row"].upper() == bases.upper()
    assert read_rows(page)[0] == bases


def test_the_threshold_hides_an_alignment_but_not_its_band(report):
    page, alignments = report
    x, y = point_of(page, alignments[2]).values()
    middle = alignments[2]["target_start"] + 300
    red, _, blue, _ = color_at(page, "#plot", x, y)
    assert blue > red + 30
    assert track_color(page, middle) == CODING

    page.fill("#threshold-value", str(alignments[2]["normalized_score"]))
    assert column(page, 1) == ["1", "2"]
    assert color_at(page, "#plot", x, y) == BAND_COLOR
    assert track_color(page, middle) == BLANK
    page.uncheck("#show-bands")
    assert color_at(page, "#plot", x, y)[3] == 0

    page.press("#threshold", "End")
    assert page.text_content("#count") == "1 of 3 alignments"
    page.press("#threshold", "Home")
    assert page.text_content("#count") == "3 of 3 alignments"


def test_bands_lie_under_alignments_on_the_minus_strand_too(report):
    page, alignments = report
    page.fill("#threshold-value", "1")
    assert color_at(page, "#plot", *point_of(page, alignments[0]).values()) == BAND_COLOR


def test_the_table_sorts_and_selects(report):
    page, _ = report
    page.click("th:has-text('Target start')")
    assert column(page, 1) == ["3", "1", "2"]
    page.click("th:has-text('Target start')")
    assert column(page, 1) == ["2", "1", "3"]
    page.click("tr[data-rank='1']")
    page.keyboard.press("ArrowDown")
    assert page.text_content("#detail-title").startswith("#3,")


def test_zoom_keeps_the_place_under_the_pointer(report):
    page, alignments = report
    whole = page.evaluate("plot.x.span")
    point = point_of(page, alignments[0])
    page.hover("#plot", position=point)
    assert page.text_content("#tooltip").startswith("#1:")
    page.mouse.wheel(0, -300)
    page.evaluate(NEXT_FRAME)
    assert page.evaluate("plot.x.span") == pytest.approx(whole / 2)
    assert point_of(page, alignments[0]) == pytest.approx(point, abs=2)

    moved = {"x": point["x"] + 40, "y": point["y"] - 30}
    page.drag_and_drop("#plot", "#plot", source_position=point, target_position=moved)
    assert point_of(page, alignments[0]) == pytest.approx(moved, abs=3)
    page.click("#zoom-all")
    assert page.evaluate("plot.x.span") == whole


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_bytes()


@pytest.mark.parametrize("view", ["plot", "conservation"])
def test_conservation_is_coloured_by_what_is_there(report, view):
    page, _ = report
    page.click(f"#view-{view}")
    page.click("tr[data-rank='2']")
    places = (1500, 3100, 3350, 6800, 7300)
    colors = [BLANK, UNTRANSLATED, CODING, CODING, NONCODING]
    assert [track_color(page, place) for place in places] == colors
    page.fill("#conserved-from", "100")
    assert [track_color(page, place) for place in places] == [*colors[:-1], WEAK]


def test_identity_is_that_of_the_best_alignment_at_each_residue(open_report):
    generator = random.Random(4)
    target = dna(generator, 3000)
    queries = {}
    for index in range(12):
        start = generator.randrange(2000)
        bases = target[start : start + generator.randrange(400, 1000)]
        bases = "".join(dna(generator, 1) if generator.random() < index / 50 else b for b in bases)
        queries[f"q{index}"] = diverged(bases)
    page, alignments = open_report({"t": target}, queries)
    assert len(alignments) >= 12
    matches = {}
    for one in reversed(alignments):
        pairs = [
            pair for pair in zip(one["target_row"], one["query_row"], strict=True) if pair[0] != "-"
        ]
        matches |= {one["target_start"] + i: a == b for i, (a, b) in enumerate(pairs)}
    starts = [s for s in range(0, 2800, 37) if sum(s + i in matches for i in range(200)) >= 100]
    windows = [[matches[s + i] for i in range(200) if s + i in matches] for s in starts]
    shown = "(starts) => starts.map((s) => conservationAt(model, state, s, s + 200).identity)"
    assert page.evaluate(shown, starts) == pytest.approx([100 * sum(w) / len(w) for w in windows])


def test_search_goes_to_a_gene_or_a_place(report):
    page, _ = report

    def find(text=None):
        if text:
            page.fill("#search", text)
        page.press("#search", "Enter")
        return page.text_content("#search-status"), page.evaluate("[plot.x.from, plot.x.to]")

    assert find("abc1") == ("1 of 2", [2000, 8000])
    assert page.text_content("#detail-title").startswith("#3,")
    assert find() == ("2 of 2", [8000, 10500])
    assert find("t:6,001-7,000") == ("", [6000, 7000])
    assert find("nothing") == ("Not found", [6000, 7000])
    page.check("#in-view")
    assert column(page, 1) == ["1"]
    assert find("onerror")[0] == "1 of 1"
    assert page.evaluate("[window.injected, document.images.length]") == [None, 0]


def test_the_saved_table_is_the_commands_output_filtered(report):
    page, _ = report
    assert saved(page, "#save-bed") == page.printed("bed")
    rows = [line.split("\t") for line in saved(page, "#save-tsv").decode().splitlines()]
    printed = [line.split("\t") for line in page.printed("tsv").decode().splitlines()]
    assert [row[:15] for row in rows] == [row[:15] for row in printed]
    assert [rows[0][15:], rows[1][15:]] == [["genes", "in_exons", "coding"], ["ABC1", "400", "400"]]
    page.select_option("#exon-filter", "outside")
    assert column(page, 1) == ["2"]
    assert saved(page, "#save-bed").splitlines() == page.printed("bed").splitlines()[2:]


@pytest.mark.parametrize("view", ["plot", "conservation"])
def test_the_saved_view_is_svg_with_names_as_text(report, view):
    page, _ = report
    page.click(f"#view-{view}")
    nodes = list(ET.fromstring(saved(page, "#save-svg")).iter())
    tags = {node.tag.split("}")[1] for node in nodes}
    assert tags <= {"svg", "g", "clipPath", "rect", "path", "text"}
    texts = {node.text for node in nodes}
    assert {"t.fa against q.fa", "t.fa: t", "ABC1", HOSTILE_NAMES[1][:17] + "…"} <= texts
    assert ("q.fa: q" in texts) == (view == "plot")
    assert "#3b4fa8" in {node.get("fill") for node in nodes if node.get("d")}


def test_records_go_in_the_order_of_the_plot_command(open_report):
    generator = random.Random(5)
    targets = {"small": dna(generator, 900), "large": dna(generator, 1800)}
    queries = {
        "A": targets["small"],
        "B": reverse_complement(targets["large"][900:]),
        "C": targets["large"][:900],
    }
    page, _ = open_report(targets, queries)
    names = "[model.xAxis, model.yAxis].flatMap((axis) => axis.records.map(captionOf))"
    for order, flags, turned in (("target", [], "B"), ("oriented", ["--orient"], "B (\u2212)")):
        page.select_option("#order", order)
        expected = ["large", "small", "C", turned, "A"]
        command = [os.environ["NORMALIGN"], "plot", "-", *flags]
        svg = ET.fromstring(subprocess.check_output(command, input=page.printed("paf")))
        assert [node.text for node in svg.iter() if node.text in expected] == expected
        assert page.evaluate(names) == expected
    assert page.evaluate("model.alignments.every((a) => a.x0 === a.y0 && a.x1 === a.y1)")
    page.select_option("#order", "files")
    assert page.evaluate(names) == [*targets, *queries]


def test_a_self_comparison_has_its_files_order_on_both_axes(open_report):
    generator = random.Random(8)
    first, second = dna(generator, 600), dna(generator, 900)
    records = {"a": first, "b": dna(generator, 300) + second, "c": second + first + "ACGT"}
    page, alignments = open_report(records, None)
    assert len(alignments) == 2
    names = "[model.xAxis, model.yAxis].flatMap((axis) => axis.records.map(captionOf))"
    assert page.evaluate(names) == [*"abc", *"abc"]
    assert page.text_content("#title") == "t.fa against itself"


def test_a_genome_map_is_shaded_by_identity_and_names_every_chromosome(open_report):
    generator = random.Random(9)
    lengths = [30_000, 3000, 400, 300, 200]
    records = {f"NC_00113{i}.9": dna(generator, length) for i, length in enumerate(lengths)}
    queries = records | {"NC_001130.9": diverged(records["NC_001130.9"])}
    page, _ = open_report(records, queries, "--preset", "genome")
    darkest = "model.alignments.map((one) => one.color === model.plusColors.at(-1))"
    assert page.evaluate(darkest) == [identity == "100.0%" for identity in column(page, 4)]
    texts = [node.text or "" for node in ET.fromstring(saved(page, "#save-svg")).iter()]
    assert [sum(text.endswith(name[3:]) for text in texts) for name in records] == [2] * 5
    assert page.is_hidden("#left-out")


def test_the_page_gives_its_figures_and_says_what_it_leaves_out(report, tmp_path):
    page, _ = report
    html = Path(url2pathname(urlparse(page.url).path)).read_text(encoding="utf-8")
    html = html.replace('"hasResidues":"111"', '"hasResidues":"011"')
    html = re.sub(r'"figures":.*?,"has', '"figures":[["ANI","97%"]],"has', html, count=1)
    (tmp_path / "cut.html").write_text(html, encoding="utf-8")
    page.goto((tmp_path / "cut.html").as_uri())
    assert page.locator("#figures dt, #figures dd").all_text_contents() == ["ANI", "97%"]
    assert "the residues of 1 of 3 alignments" in page.text_content("#left-out")
    assert "residues are left out" in page.text_content("#rows")
    page.click("tr[data-rank='2']")
    assert page.locator("#rows pre").count() > 0


def test_the_table_cuts_no_number_and_hides_no_column(open_report):
    generator = random.Random(6)
    records = {"chrXVIII": "N" * 1_000_000 + dna(generator, 110_000), "chrI": dna(generator, 500)}
    queries = records | {"chrXVIII": "N" * 1_000_000 + diverged(records["chrXVIII"][1_000_000:])}
    page, _ = open_report(records, queries, bed="chrI 0 90 YAL001C")
    cut = "(nodes) => nodes.filter((n) => n.scrollWidth > n.clientWidth).map((n) => n.textContent)"
    assert page.locator("#table-area, th, td").evaluate_all(cut) == []
    assert set(column(page, 10)) == {"+"}
    assert len(column(page, 3)[0]) >= len("100000")


def test_files_of_one_name_are_told_by_their_folders(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "g.fa").write_text(">c\nACGT\n")
    paths = [tmp_path / "a/g.fa", tmp_path / "b/g.fa", "--report", tmp_path / "r.html"]
    subprocess.run([os.environ["NORMALIGN"], "local", "-q", *paths], check=True)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert '"targetLabel":"a/g.fa"' in page and '"queryLabel":"b/g.fa"' in page


def test_a_faulty_or_idle_annotation_is_refused_before_the_search(tmp_path):
    (tmp_path / "g.fa").write_text(">c\nACGT\n")
    (tmp_path / "g.bed").write_text("c 0 2\nc 3 1\n")
    command = [os.environ["NORMALIGN"], "local", "g.fa", "--annotation", "g.bed", "-o", "x.paf"]
    for flags, status, message in (([], 2, b"add --report"), (["--report", "r"], 1, b"line 2")):
        done = subprocess.run(command + flags, cwd=tmp_path, capture_output=True)
        assert done.returncode == status and message in done.stderr
        assert len(list(tmp_path.iterdir())) == 2


def test_names_stay_text(open_report):
    generator = random.Random(2)
    records = {name: dna(generator, 600 - 100 * i) for i, name in enumerate(HOSTILE_NAMES)}
    page, _ = open_report(records, records)
    assert column(page, 6) == column(page, 8) == HOSTILE_NAMES
    for rank in (1, 2, 3):
        page.click(f"tr[data-rank='{rank}']")
    assert page.evaluate("[window.injected, document.scripts.length]") == [None, 2]
    assert page.locator("img").count() == 0

    single = {HOSTILE_NAMES[1]: records[HOSTILE_NAMES[1]]}
    page, _ = open_report(single, single)
    assert page.text_content("#detail-title").count(HOSTILE_NAMES[1][:20]) == 2


def test_no_alignments(open_report):
    page, _ = open_report({"t": "A" * 100}, {"q": "C" * 100}, "--exact")
    assert page.text_content("#count") == "0 of 0 alignments"


def test_10000_alignments_make_only_a_screenful_of_rows(open_report):
    generator = random.Random(3)
    unit = dna(generator, 40)
    targets, queries = ({name: (unit + "N" * 400) * 100} for name in "tq")
    flags = ["--length-offset", "20", "--threshold", "0.3", "--strand", "plus"]
    page, alignments = open_report(targets, queries, *flags)
    assert len(alignments) == 10_000
    page.locator("#table-area").evaluate("(area) => { area.scrollTop = area.scrollHeight; }")
    page.click("tr[data-rank='10000']")
    assert page.locator("tr").count() < 50
    assert read_rows(page) == [unit, unit]
