"""`normalign local --report`, driven in headless Chromium."""

import json
import os
import random
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright

HOSTILE_NAMES = [
    "</script><script>window.injected=1</script>",
    "<img/src=x/onerror=window.injected=1>",
    "<!--{{data}}@PAGE@&amp;\"'\\é",
]
BAND_COLOR = [0xE2, 0xE6, 0xEB, 255]
BLANK = [0, 0, 0, 0]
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

    def open_report(targets, queries, *flags, region=""):
        folder = tmp_path_factory.mktemp("report")
        for name, records in (("t.fa", targets), ("q.fa", queries)):
            fasta = "".join(f">{title}\n{bases}\n" for title, bases in records.items())
            (folder / name).write_text(fasta, encoding="utf-8")
        command = [os.environ["NORMALIGN"], "local", "t.fa", "q.fa" + region, "-f", "json", "-q"]
        output = subprocess.check_output([*command, "--report", "r.html", *flags], cwd=folder)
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
    page, alignments = open_report({"t": target}, {"q": query}, region=":q:1001-11900")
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


def test_the_threshold_hides_an_alignment_but_not_its_band(report):
    page, alignments = report
    x, y = point_of(page, alignments[2]).values()
    middle = alignments[2]["target_start"] + 300
    red, _, blue, _ = color_at(page, "#plot", x, y)
    assert blue > red + 30
    assert track_color(page, middle) == NONCODING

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
