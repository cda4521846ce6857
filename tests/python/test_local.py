"""local(), bands(), tune() and plot() against the command."""

import dataclasses
import json
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import normalign
import pandas
import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

pytestmark = pytest.mark.filterwarnings("ignore:the input looks soft-masked")


@pytest.fixture
def pair(dna, files):
    """A block that the query holds twice, an inverted one, and a lower-case one."""
    twice, inverted, masked = dna(400), dna(700), dna(300).lower()
    target = [twice, inverted, masked]
    query = [twice, reverse_complement(inverted), masked, twice[:150] + twice[160:]]
    return files(*("".join(part + dna(1500) for part in parts) for parts in (target, query)))


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"exact": True, "threshold": 0.13},
        {"best": True, "strand": "plus"},
        {"mask": "residues", "soft_mask": True},
        {"max_alignments": 2, "length_offset": 100, "threshold": 0.3},
        {"fixed_bands": True, "min_match": 16, "band_width": 150, "min_weight": 51},
        {"match": 2, "mismatch": 3.5, "gap_open": 4, "gap_extend": 2.125, "max_occurrences": 50},
    ],
)
def test_attributes_are_the_commands_json_fields(pair, command_json, keywords):
    expected = command_json("local", *pair, stats="stats.json", threads=1, **keywords)
    result = normalign.local(*pair, threads=1, **keywords)
    assert [dataclasses.asdict(alignment) for alignment in result] == expected != []
    stats = json.loads(Path("stats.json").read_text())
    assert result.stats.keys() == stats.keys() - {"version"}
    assert result.stats["seeds"] == stats["seeds"]


@pytest.mark.filterwarnings("ignore:preset")
@pytest.mark.parametrize(
    "keywords",
    [
        {"expect": 0.1},
        {"mask": "pairs", "per_query": True},
        {"circular": "both"},
        {"preset": "genome"},
        {"preset": "short", "best": True},
    ],
)
def test_later_keywords_give_the_commands_fields(pair, command_json, keywords):
    found = [dataclasses.asdict(alignment) for alignment in normalign.local(*pair, **keywords)]
    set_fields = [{k: v for k, v in fields.items() if v is not None} for fields in found]
    assert set_fields == command_json("local", *pair, **keywords) != []


def test_one_input_is_compared_with_itself(pair, command_json):
    result = normalign.local(pair[1], report="a.html")
    expected = command_json("local", pair[1], report="b.html")
    assert Path("a.html").read_text() == Path("b.html").read_text()
    assert [dataclasses.asdict(one) for one in result] == expected != []


def test_records_and_strings_give_what_files_do(pair):
    target, query = (SeqIO.read(path, "fasta") for path in pair)
    expected = normalign.local(*pair)
    assert normalign.local(target, SeqIO.parse(pair[1], "fasta")) == expected
    assert normalign.local({"t": str(target.seq)}, {"q": query}) == expected


def test_an_index_serves_a_sweep_on_several_threads(pair):
    index = normalign.Index(pair[0])
    sweep = [{"min_match": n, "soft_mask": mask} for n in (10, 14, 20) for mask in (False, True)]
    expected = [normalign.local(*pair, **keywords) for keywords in sweep]
    Path(pair[0]).unlink()
    with ThreadPoolExecutor(3) as pool:
        assert (
            list(pool.map(lambda each: normalign.local(index, pair[1], **each), sweep)) == expected
        )


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_results_pickle_and_come_back_from_a_forked_worker(pair):
    result = normalign.local(*pair)
    assert pickle.loads(pickle.dumps(result)).stats == result.stats
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(normalign.local, pair).get(60) == result
        with pytest.raises(normalign.InputError, match="missing.fa"):
            pool.apply_async(normalign.local, ["missing.fa"]).get(60)


def test_a_dataframe_in_one_line(pair):
    frame = pandas.DataFrame(normalign.local(*pair))
    assert list(frame.strand) == ["-", "+", "+", "+"]
    assert frame.normalized_score.is_monotonic_decreasing


def test_files_written_are_the_commands(pair, command):
    normalign.local(*pair, output=Path("a.maf"), format="maf", report="a.html")
    assert Path("a.maf").read_text() == command("local", *pair, format="maf", report="b.html")
    assert Path("a.html").read_text() == Path("b.html").read_text()


def test_an_input_is_never_overwritten(pair):
    before = Path(pair[0]).read_text()
    with pytest.raises(normalign.Error, match="input"):
        normalign.local(normalign.Index(pair[0]), pair[1], output=pair[0])
    assert Path(pair[0]).read_text() == before


@pytest.mark.parametrize("keywords", [{}, {"matches": True, "min_match": 20}])
def test_bands_are_the_commands_rows(pair, command, keywords):
    header, *lines = command("bands", *pair, **keywords).splitlines()
    rows = normalign.bands(*pair, **keywords)
    assert "\t".join(rows[0]._fields) == header
    assert ["\t".join(map(str, row)) for row in rows] == lines


def test_tune_gives_the_commands_rows_and_keywords_that_reach_the_recall(pair, command_json):
    grid = {"min_match": [12, 500], "band_width": 64}
    trials = normalign.tune(*pair, **grid)
    for trial, row in zip(trials, command_json("tune", *pair, **grid), strict=True):
        assert trial._asdict() == row | {"seconds": trial.seconds}
    assert [trial.recall for trial in trials] == [1, 0.25]
    assert normalign.local(*pair, **trials.recommended) == normalign.local(*pair, exact=True)
    assert normalign.tune(*pair, min_match=500).recommended == {"exact": True}


def test_genes_and_names_reach_both_pictures(pair, command):
    result = normalign.local(*pair, output="a.paf")
    Path("g.bed").write_text(f"{result[0].target} 0 90 ABC1\n")
    keywords = {
        "annotation": Path("g.bed"),
        "orient": True,
        "target_label": "T",
        "query_label": "Q",
    }
    svg = normalign.plot(result, **keywords)
    assert svg == command("plot", "a.paf", **keywords) and ">ABC1<" in svg
    normalign.local(*pair, report="a.html", annotation="g.bed")
    command("local", *pair, report="b.html", annotation="g.bed")
    page = Path("a.html").read_text()
    assert page == Path("b.html").read_text() and '"ABC1"' in page
    with pytest.raises(normalign.InputError, match="input file"):
        normalign.plot(result, "g.bed", **keywords)


def test_plot_takes_a_file_or_alignments(pair, command):
    result = normalign.local(*pair, output="a.paf")
    keywords = {"width": 300, "height": 200, "title": "é", "crop": True}
    expected = command("plot", "a.paf", **keywords)
    assert normalign.plot("a.paf", **keywords) == expected
    assert normalign.plot(result, "a.svg", **keywords) == Path("a.svg").read_text() == expected
    assert "Identity" in normalign.plot([normalign.global_("ACGT", "AGT")])
