"""The command's files, as samtools, Biopython and the shell see them."""

import bz2
import csv
import gzip
import io
import json
import lzma
import os
import random
import re
import resource
import subprocess

import pytest
from Bio import Align, AlignIO, SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqRecord import SeqRecord

NORMALIGN = os.path.abspath(os.environ["NORMALIGN"])
SMALL = ["--length-offset", "200", "--threshold", "0.1"]


def run(*arguments, status=0, **options):
    result = subprocess.run(
        [NORMALIGN, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    assert result.returncode == status, result.stderr
    return result


def samtools(*arguments):
    result = subprocess.run(
        ["samtools", *map(str, arguments)], capture_output=True, text=True, check=True
    )
    assert result.stderr == ""
    return result.stdout


def dna(generator, length):
    return "".join(generator.choices("ACGT", k=length))


def write_fasta(path, records):
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()))
    return path


class Pair:
    """A query with a direct copy, an off-centre inversion and a repeat, and one with nothing."""

    def __init__(self, folder):
        generator = random.Random(6)
        direct, inverted, repeat = (dna(generator, length) for length in (400, 300, 200))
        direct = direct[:100] + "NNR" + direct[100:150].lower() + direct[150:]
        changed = (
            inverted[:80] + inverted[83:200] + "TTGA" + inverted[200:250] + "N" + inverted[251:]
        )

        def spaced(*parts):
            return "".join(dna(generator, 170 + 90 * i) + part for i, part in enumerate(parts))

        self.targets = {"chr1": spaced(inverted, direct, ""), "chr2": spaced(repeat, repeat, "")}
        self.queries = {
            "read": spaced(direct, repeat, reverse_complement(changed), ""),
            "stranger": dna(generator, 100),
        }
        self.target = write_fasta(folder / "target.fa", self.targets)
        self.query = write_fasta(folder / "query.fa", self.queries)

    def local(self, format_name, regions=False):
        target, query = (":chr1:51-1400", ":read:101-2000") if regions else ("", "")
        files = (f"{self.target}{target}", f"{self.query}{query}")
        return run("local", *files, *SMALL, "-f", format_name).stdout

    def rows(self, target, target_start, target_end, query, query_start, query_end, strand):
        query_part = self.queries[query][int(query_start) : int(query_end)]
        return (
            self.targets[target][int(target_start) : int(target_end)].upper(),
            (reverse_complement(query_part) if strand == "-" else query_part).upper(),
        )


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return Pair(tmp_path_factory.mktemp("pair"))


PLACE = ("target", "target_start", "target_end", "query", "query_start", "query_end", "strand")


def ungapped(*rows):
    return tuple(str(row).replace("-", "").upper() for row in rows)


def bases_from_paf(pair, text):
    for row in csv.reader(io.StringIO(text), delimiter="\t"):
        yield pair.rows(*(row[i] for i in (5, 7, 8, 0, 2, 3, 4)))


def bases_from_tsv(pair, text):
    for row in csv.DictReader(io.StringIO(text), delimiter="\t"):
        yield pair.rows(*(row[key] for key in PLACE))


def bases_from_json(pair, text):
    for row in map(json.loads, text.splitlines()):
        yield pair.rows(*(row[key] for key in PLACE))


def bases_from_text(pair, text):
    heading = r"Target +(\S+) (\d+)-(\d+) of \d+\nQuery +(\S+) (\d+)-(\d+) of \d+(, minus)?"
    for target, a, b, query, c, d, minus in re.findall(heading, text):
        yield pair.rows(target, int(a) - 1, b, query, int(c) - 1, d, "-" if minus else "+")


def bases_from_maf(pair, text):
    for block, alignment in zip(
        AlignIO.parse(io.StringIO(text), "maf"), Align.parse(io.StringIO(text), "maf"), strict=True
    ):
        (a, b), (c, d) = alignment.coordinates[:, [0, -1]]
        bases = pair.rows(block[0].id, a, b, block[1].id, min(c, d), max(c, d), "+-"[int(c > d)])
        assert ungapped(block[0].seq, block[1].seq) == bases
        yield bases


def bases_from_sam(pair, text):
    mapped = [line.split("\t") for line in text.splitlines() if "\tNM:i:" in line]
    alignments = [a for a in Align.parse(io.StringIO(text), "sam") if not a.flag & 4]
    for row, alignment in zip(mapped, alignments, strict=True):
        whole = pair.queries[row[0]].upper()
        whole = reverse_complement(whole) if alignment.flag & 16 else whole
        runs = [(int(length), op) for length, op in re.findall(r"(\d+)(\D)", row[5])]
        assert sum(length for length, op in runs if op != "D") == len(whole)
        hard = runs[0][0] if runs[0][1] == "H" else 0
        shown = whole[hard : hard + len(row[9])]
        if row[9] != shown:  # Only a record that lists a region's other parts is padded.
            assert row[-1].startswith("SA:Z:")
            before = len(row[9]) - len(row[9].lstrip("N"))
            shown = ("N" * before + shown[before : len(row[9].rstrip("N"))]).ljust(len(whole), "N")
        assert row[9] == shown
        start = sum(length for length, op in runs[:2] if op in "HS")
        size = sum(length for length, op in runs if op in "=XI")
        a, b = alignment.coordinates[0, [0, -1]]
        yield pair.targets[row[2]][a:b].upper(), whole[start : start + size]


@pytest.mark.parametrize("regions", [False, True])
@pytest.mark.parametrize("format_name", ["paf", "sam", "maf", "tsv", "json", "text"])
def test_coordinates_give_back_the_aligned_bases(pair, format_name, regions):
    rows = [json.loads(line) for line in pair.local("json", regions).splitlines()]
    assert {row["strand"] for row in rows} == {"+", "-"}
    bases = globals()[f"bases_from_{format_name}"](pair, pair.local(format_name, regions))
    assert list(bases) == [ungapped(row["target_row"], row["query_row"]) for row in rows]


def test_text_numbers_each_line(pair):
    text = pair.local("text", regions=True)
    lines = re.findall(r"^(target|query) +(\d+) (\S+) (\d+)$", text, re.MULTILINE)
    assert len(lines) > 20
    for label, first, row, last in lines:
        whole = pair.targets["chr1"] if label == "target" else pair.queries["read"]
        low, high = sorted((int(first), int(last)))
        part = whole[low - 1 : high]
        assert row.replace("-", "") in (part, reverse_complement(part))


@pytest.mark.parametrize("flags", [[], ["--soft-mask"]])
@pytest.mark.parametrize("command", ["local", "global"])
def test_samtools_sorts_indexes_and_agrees(pair, tmp_path, command, flags):
    sam, bam = tmp_path / "out.sam.gz", tmp_path / "out.bam"
    search = SMALL if command == "local" else []
    run(command, pair.target, pair.query, *search, *flags, "-f", "sam", "-o", sam)
    samtools("sort", "-o", bam, sam)
    samtools("index", bam)
    assert samtools("view", "-c", bam, "chr1") != "0\n"
    primaries = samtools("view", "-F", "0x900", bam).splitlines()
    assert sorted(line.split("\t")[0] for line in primaries) == ["read", "stranger"]
    edits = re.findall(r"NM:i:\d+", samtools("view", bam))
    assert re.findall(r"NM:i:\d+", samtools("calmd", bam, pair.target)) == edits


@pytest.mark.parametrize("name", ["@a", "*", "=b", "gène", "n" * 300, "gi|1|x:1-5"])
def test_samtools_takes_any_name(tmp_path, name):
    fasta = write_fasta(tmp_path / "a.fa", {name: "ACGUNACGT"})
    run("global", fasta, fasta, "-f", "sam", "-o", tmp_path / "a.sam")
    row = samtools("view", tmp_path / "a.sam").split("\t")
    assert (row[1], row[5], row[9]) == ("0", "4=1X4=", "ACGTNACGT")


def test_sam_stays_proportionate(tmp_path):
    generator = random.Random(7)
    unit = dna(generator, 100)
    query = "".join(unit + dna(generator, 200) for _ in range(100))
    files = (
        write_fasta(tmp_path / "t.fa", {"t": unit}),
        write_fasta(tmp_path / "q.fa", {"q": query}),
    )
    sam = run("local", *files, *SMALL, "-f", "sam").stdout
    assert sam.count("NM:i:") == 100
    assert len(sam) < 2 * len(query)


@pytest.mark.parametrize("format_name", ["fasta", "fastq", "genbank", "embl"])
def test_reads_what_biopython_writes(tmp_path, format_name):
    bases = dna(random.Random(8), 333)
    record = SeqRecord(Seq(bases), id="X1.2", name="X1", annotations={"molecule_type": "DNA"})
    record.letter_annotations["phred_quality"] = [31] * len(bases)
    SeqIO.write(record, tmp_path / "in", format_name)
    row = json.loads(run("global", tmp_path / "in", tmp_path / "in", "-f", "json").stdout)
    assert (row["target"], row["target_row"].upper()) == ("X1.2", bases)


def test_pipes_read_as_files(pair, tmp_path):
    expected = run("global", f"{pair.target}:chr1:5-90", pair.query, "-f", "paf").stdout
    (tmp_path / "t.gz").write_bytes(gzip.compress(pair.target.read_bytes()))
    for script in (
        'cat t.gz | "$0" global -f paf -- -:chr1:5-90 "$1"',
        '"$0" global -f paf <(cat t.gz):chr1:5-90 <(cat "$1") -o /dev/stdout',
    ):
        command = ["bash", "-c", script, NORMALIGN, pair.query]
        assert subprocess.check_output(command, cwd=tmp_path, text=True) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (gzip.compress(b">a\nACGT\n", mtime=0)[:-3], "truncated"),
        (bz2.compress(b">a\nACGT\n"), "bzip2 -dc"),
        (lzma.compress(b">a\nACGT\n"), "xz -dc"),
        (b"\x7fELF\2\1\1\0\0", "line 1: binary data"),
        (None, "folder"),
    ],
    ids=["empty", "gzip", "bzip2", "xz", "binary", "folder"],
)
def test_bad_input_is_named_and_leaves_no_output(pair, tmp_path, content, cause):
    bad = tmp_path / "bad"
    if content is None:
        bad.mkdir()
    else:
        bad.write_bytes(content)
    message = run("global", pair.target, bad, "-o", tmp_path / "out", status=1).stderr
    assert cause in message.partition(f"{bad}: ")[2]
    assert list(tmp_path.iterdir()) == [bad]


def test_an_input_is_never_overwritten(pair):
    before = pair.query.read_bytes()
    result = run("global", pair.target, f"{pair.query}:read", "-o", pair.query, status=1)
    assert "overwrite" in result.stderr
    with pair.query.open() as stream:
        run("global", pair.target, "-", "-o", pair.query, status=1, stdin=stream)
    assert pair.query.read_bytes() == before


def test_a_failed_write_keeps_the_old_file(pair, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    out = tmp_path / "out"
    out.write_text("old")
    result = run("global", pair.target, pair.query, "-o", out, status=1, preexec_fn=limit_file_size)
    assert f"{out}: cannot write" in result.stderr
    assert (out.read_text(), list(tmp_path.iterdir())) == ("old", [out])


def test_a_closed_pipe_ends_quietly(pair):
    reader, writer = os.pipe()
    os.close(reader)
    command = [NORMALIGN, "global", pair.target, pair.query, "-q"]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert result.stderr == b""
