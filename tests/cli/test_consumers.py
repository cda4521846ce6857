"""Chain, VCF, BED, MAF, SAM and PAF, as the programs that read them see them."""

import gzip
import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement
from pyliftover import LiftOver

NORMALIGN = os.environ["NORMALIGN"]
ONE_TO_ONE = ["--length-offset", "20000", "--threshold", "0.005", "--mask", "residues"]
DEBIAN_PYTHON = "/usr/bin/python3"


def run(*command, status=0):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert result.returncode == status, result.stderr
    return result


def table(text):
    return [line.split("\t") for line in text.splitlines() if line[0] not in "#@"]


def tags(row):
    return {field[:2]: field[5:] for field in row[11:] if re.match(r"\w\w:[AifZ]:", field)}


def write_fasta(path, records):
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()))
    return path


def read_fasta(text):
    records = (record.split("\n", 1) for record in text.split(">")[1:])
    return {name: bases.replace("\n", "") for name, bases in records}


class Assemblies:
    """Two chromosomes, and a rearranged copy with known differences far from each other."""

    def __init__(self, folder):
        self.random = random.Random(14)
        self.targets = {"chr2": self.dna(6000), "chr10": self.dna(3000)}
        self.queries = {"chrA": self.dna(150), "chrB": ""}
        self.places = {}
        self.copy("chr2", 0, 2000, "chrA", "+")
        self.copy("chr2", 2000, 4000, "chrA", "-")
        self.copy("chr10", 500, 2500, "chrB", "-")
        self.copy("chr2", 4500, 6000, "chrB", "+")
        self.target = write_fasta(folder / "target.fa", self.targets)
        self.query = write_fasta(folder / "query.fa", self.queries)

    def dna(self, length):
        return "".join(self.random.choices("ACGT", k=length))

    def copy(self, target, start, end, query, strand):
        bases = ""
        offsets = {}
        for position in range(start, end):
            base = self.targets[target][position]
            if position % 300 == 50:
                base = "CGTA"["ACGT".index(base)]
            if position % 300 == 150:
                base += self.dna(4)
            if position % 50 == 25:
                offsets[position] = len(bases)
            if not 250 <= position % 300 < 253:
                bases += base
        before = len(self.queries[query])
        for position, offset in offsets.items():
            along = offset if strand == "+" else len(bases) - 1 - offset
            self.places[target, position] = (query, before + along, strand)
        self.queries[query] += bases if strand == "+" else reverse_complement(bases)
        self.queries[query] += self.dna(400)

    def local(self, *flags):
        return run(NORMALIGN, "local", self.target, self.query, *ONE_TO_ONE, *flags).stdout

    def rows(self):
        return [json.loads(line) for line in self.local("-f", "json").splitlines()]


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return Assemblies(tmp_path_factory.mktemp("assemblies"))


def check_liftover(chain, places, folder):
    lifter = LiftOver(str(chain))
    assert {at: [hit[:3] for hit in lifter.convert_coordinate(*at)] for at in places} == {
        at: [place] for at, place in places.items()
    }
    points = folder / "points.bed"
    points.write_text("".join(f"{name}\t{at}\t{at + 1}\t.\t0\t+\n" for name, at in places))
    run(Path(sys.executable).with_name("CrossMap"), "bed", chain, points, folder / "lifted.bed")
    lifted = table((folder / "lifted.bed").read_text())
    assert [(row[0], int(row[1]), row[5]) for row in lifted] == list(places.values())


def test_chains_lift_to_the_right_base(pair, tmp_path):
    pair.local("-o", tmp_path / "a.chain.gz")
    assert {strand for _, _, strand in pair.places.values()} == {"+", "-"}
    check_liftover(tmp_path / "a.chain.gz", pair.places, tmp_path)
    assert LiftOver(str(tmp_path / "a.chain.gz")).convert_coordinate("chr2", 4250) == []


def test_synteny_joins_chains(pair, tmp_path):
    bases = pair.targets["chr2"]
    changed = bases[:1500] + "N" * 900 + bases[2000:3500] + "N" * 900 + bases[4500:]
    query = write_fasta(tmp_path / "q.fa", {"chrF": changed})
    reverse = write_fasta(tmp_path / "r.fa", {"chrR": reverse_complement(changed)})
    moves = {700: 700, 2700: 3100, 5000: 5300}
    for path, places in (
        (query, {("chr2", at): ("chrF", to, "+") for at, to in moves.items()}),
        (reverse, {("chr2", at): ("chrR", len(changed) - 1 - to, "-") for at, to in moves.items()}),
    ):
        command = NORMALIGN, "local", pair.target, path, "-L", "200", "-T", "0.2", "--synteny"
        assert [tags(row)["ch"] for row in table(run(*command).stdout)] == ["1"] * 3
        run(*command, "-o", tmp_path / "a.chain")
        assert (tmp_path / "a.chain").read_text().count("chain") == 1
        check_liftover(tmp_path / "a.chain", places, tmp_path)


def check_with_bcftools(vcf, target, expected):
    run("tabix", vcf)
    records = table(run("bcftools", "view", vcf).stdout)
    assert table(run("bcftools", "norm", "-c", "e", "-f", target, vcf).stdout) == records
    consensus = run("bcftools", "consensus", "-s", "query", "-f", target, vcf)
    assert consensus.stderr == f"Applied {len(records)} variants\n"
    assert read_fasta(consensus.stdout) == expected
    return records


def test_bcftools_rebuilds_the_query(pair, tmp_path):
    expected = dict(pair.targets)
    for row in sorted(pair.rows(), key=lambda row: -row["target_start"]):
        old = expected[row["target"]]
        new = row["query_row"].replace("-", "")
        expected[row["target"]] = old[: row["target_start"]] + new + old[row["target_end"] :]
    pair.local("-o", tmp_path / "a.vcf.gz")
    records = check_with_bcftools(tmp_path / "a.vcf.gz", pair.target, expected)
    assert {len(row[4]) - len(row[3]) for row in records} >= {0, 4, -3}
    for row in records:
        info = dict(entry.split("=") for entry in row[7].split(";"))
        base = pair.queries[info["QNAME"]][int(info["QSTART"]) - 1]
        assert row[4][0] == (base if info["QSTRAND"] == "+" else reverse_complement(base))


@pytest.mark.parametrize("seed", range(5))
def test_bcftools_agrees_where_indels_crowd(tmp_path, seed):
    generator = random.Random(seed)
    target, query = ("".join(generator.choices("AAAC", k=2000)) for _ in range(2))
    files = write_fasta(tmp_path / "t.fa", {"t": target}), tmp_path / "q.fa"
    write_fasta(files[1], {"q": query})
    scores = ["--gap-open", seed, "--gap-extend", "1", "--mismatch", 1 + seed]
    run(NORMALIGN, "global", *files, *scores, "-o", tmp_path / "a.vcf.gz")
    assert len(check_with_bcftools(tmp_path / "a.vcf.gz", files[0], {"t": query})) > 100


def test_vcf_ignores_case_and_unknown_bases(pair, tmp_path):
    bases = pair.targets["chr10"]
    changed = bases[:500] + "N" * 10 + bases[530:900] + bases[900:920].lower() + bases[920:]
    query = write_fasta(tmp_path / "q.fa", {"q": changed})
    flags = ["--soft-mask", "-f", "vcf", "--query-genome", "K12"]
    result = run(NORMALIGN, "local", pair.target, query, *ONE_TO_ONE, *flags)
    assert result.stdout.endswith("\tFORMAT\tK12\n")
    assert "leaves out 1 indel" in result.stderr


def test_vcf_refuses_overlaps(pair, tmp_path):
    twice = write_fasta(tmp_path / "q.fa", dict.fromkeys("ab", pair.targets["chr10"]))
    result = run(NORMALIGN, "local", pair.target, twice, "-f", "vcf", status=2)
    assert "--mask residues" in result.stderr
    assert result.stdout == ""


def test_vcf_warns_of_overlaps_before_the_search(pair):
    for flags, is_warned in (
        ([], True),
        (["--preset", "genome", "--mask", "box"], True),
        (["--preset", "genome"], False),
        (["--mask", "residues"], False),
        (["--best"], False),
    ):
        command = [NORMALIGN, "local", pair.target, pair.query, "-f", "vcf", *flags]
        messages = subprocess.run(command, capture_output=True, text=True).stderr
        assert messages.startswith("normalign: warning: --format vcf will fail") == is_warned


@pytest.mark.parametrize(("name", "meant"), [("a.tsv", "tsv"), ("a.JSON.gz", "json")])
def test_a_name_that_chooses_no_format_is_pointed_out(pair, tmp_path, name, meant):
    command = NORMALIGN, "local", pair.target, pair.query, "-o", tmp_path / name
    assert run(*command).stderr.count(f"add -f {meant}") == 1
    assert run(*command, "-f", "paf").stderr == run(*command, "-f", meant).stderr == ""


def test_bedtools_and_tabix_take_the_bed(pair, tmp_path):
    bed = tmp_path / "a.bed.gz"
    pair.local("-o", bed)
    text = gzip.decompress(bed.read_bytes()).decode()
    assert run("bedtools", "sort", "-i", bed).stdout == text
    assert len(table(run("bedtools", "intersect", "-sorted", "-a", bed, "-b", bed).stdout)) == 4
    found = table(run("bedtools", "getfasta", "-tab", "-fi", pair.target, "-bed", bed).stdout)
    assert {row[1] for row in found} == {row["target_row"].replace("-", "") for row in pair.rows()}
    run("tabix", bed)
    [row] = table(run("tabix", bed, "chr2:3000-3001").stdout)
    assert re.fullmatch(r"chrA:\d+-\d+ 9\d\d -", " ".join(row[3:]))


def test_bgzip_seeks_across_blocks(tmp_path):
    bases = "".join(random.Random(1).choices("ACGT", k=100_000))
    fasta = write_fasta(tmp_path / "a.fa", {"a": bases})
    for name in ("a.maf", "a.maf.gz"):
        run(NORMALIGN, "global", fasta, fasta, "-o", tmp_path / name)
    run("bgzip", "--reindex", tmp_path / "a.maf.gz")
    part = run("bgzip", "--offset", 130_000, "--size", 2000, tmp_path / "a.maf.gz").stdout
    assert part == (tmp_path / "a.maf").read_text()[130_000:132_000]


@pytest.mark.parametrize("name", ["sam", "maf", "chain", "bed", "vcf"])
def test_the_name_chooses_the_format(pair, tmp_path, name):
    pair.local("-o", tmp_path / f"a.{name}")
    assert (tmp_path / f"a.{name}").read_text() == pair.local("-f", name)
    pair.local("-o", tmp_path / f"b.{name}", "-f", "paf")
    pair.local("-o", tmp_path / f"a.{name}.txt")
    assert (tmp_path / f"b.{name}").read_text() == (tmp_path / f"a.{name}.txt").read_text()


def test_bam_gets_the_pipe(pair, tmp_path):
    result = run(NORMALIGN, "local", pair.target, pair.query, "-o", tmp_path / "a.bam", status=2)
    assert "-f sam | samtools sort -o" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_min_identity_filters_every_format(tmp_path):
    generator = random.Random(2)
    target = "".join(generator.choices("ACGT", k=500))
    worse = "".join("N" if i % 20 == 10 else base for i, base in enumerate(target))
    files = write_fasta(tmp_path / "t.fa", {"t": target}), tmp_path / "q.fa"
    write_fasta(files[1], {"same": target, "worse": worse})
    for name in ("paf", "maf", "tsv", "json", "text", "bed", "chain"):
        for least, is_kept in (("0.95", True), ("0.950001", False)):
            text = run(NORMALIGN, "local", *files, "-f", name, "--min-identity", least).stdout
            assert ("same" in text, "worse" in text) == (True, is_kept)
    assert "0 to 1" in run(NORMALIGN, "local", *files, "--min-identity", "95", status=2).stderr


def test_paf_has_what_paftools_reads(pair):
    """paftools is in neither Debian nor PyPI. It lifts with `tp:A:P` rows, by their M, I and D."""
    for plain, row in zip(table(pair.local()), table(pair.local("--m-cigar")), strict=True):
        assert list(tags(row)) == ["ns", "sc", "NM", "cg", "AS", "tp", "s2"]
        assert (tags(row)["tp"], int(tags(row)["AS"])) == ("P", round(float(tags(row)["sc"])))
        assert "MM" not in re.sub(r"\d", "", tags(row)["cg"])
        joined = re.sub("[=X]", "M", columns(tags(plain)["cg"]))
        assert columns(tags(row)["cg"]) == joined


def test_cs_rebuilds_the_query_from_the_target(pair):
    for row, alignment in zip(table(pair.local("--cs")), pair.rows(), strict=True):
        target, query = pair.targets[row[5]][int(row[7]) : int(row[8])].lower(), ""
        steps = re.findall(r":\d+|\*[acgtn]{2}|[+-][acgtn]+", tags(row)["cs"])
        assert "".join(steps) == tags(row)["cs"]
        for kind, text in ((step[0], step[1:]) for step in steps):
            same = target[: int(text)] if kind == ":" else ""
            old, new = {":": (same, same), "*": text, "+": ("", text), "-": (text, "")}[kind]
            assert target.startswith(old)
            target, query = target[len(old) :], query + new
        assert (target, query.upper()) == ("", alignment["query_row"].replace("-", ""))


def test_chain_scale_multiplies_the_exact_score(pair):
    scores = re.findall(r"^chain (\d+)", pair.local("-f", "chain", "--chain-scale", 100), re.M)
    expected = sorted((round(100 * row["score"]) for row in pair.rows()), reverse=True)
    assert list(map(int, scores)) == expected


def columns(cigar):
    return "".join(op * int(length) for length, op in re.findall(r"(\d+)(\D)", cigar))


@pytest.mark.parametrize("flags", [[], ["--m-cigar"]])
def test_sa_links_the_parts_of_a_query(pair, tmp_path, flags):
    pair.local("-o", tmp_path / "a.sam", *flags)
    rows = table(run("samtools", "view", tmp_path / "a.sam").stdout)
    assert sorted(int(row[1]) & 2048 for row in rows) == [0, 0, 2048, 2048]
    for row in rows:
        [other] = [each for each in rows if each[0] == row[0] and each is not row]
        name, position, strand, cigar, quality, edits = tags(row)["SA"].rstrip(";").split(",")
        assert [name, position, quality, edits] == [*other[2:5], tags(other)["NM"]]
        assert (strand == "-") == bool(int(other[1]) & 16)
        assert extent(cigar) == extent(other[5])


def extent(cigar):
    before, aligned, after = re.fullmatch("([SH]*)([^SH]+)([SH]*)", columns(cigar)).groups()
    return len(before), len(aligned.replace("I", "")), len(aligned.replace("D", "")), len(after)


def test_a_region_has_one_clip_at_each_end(pair):
    region = f"{pair.query}:chrA:101-4300"
    rows = table(run(NORMALIGN, "local", pair.target, region, *ONE_TO_ONE, "-f", "sam").stdout)
    assert len(rows) == 2
    for row, clip in zip(rows, "SH", strict=True):
        assert re.fullmatch(rf"\d+{clip}(\d+[=XID])+\d+{clip}", row[5])
    assert len(rows[0][9]) == len(pair.queries["chrA"])


def test_sam_calls_equal_bases_equal_under_soft_mask(tmp_path):
    fasta = write_fasta(tmp_path / "a.fa", {"a": "ACGTacgtNACGT"})
    [row] = table(run(NORMALIGN, "global", fasta, fasta, "--soft-mask", "-f", "sam").stdout)
    assert (row[5], tags(row)["NM"]) == ("8=1X4=", "1")


@pytest.mark.parametrize(
    ("name", "sides"),
    [("gi|1|x:1-5", []), ("a(1)", ["target"]), ("a@b", ["query"]), ("gène", ["target", "query"])],
)
def test_sam_warns_of_forbidden_names(tmp_path, name, sides):
    fasta = write_fasta(tmp_path / "a.fa", {name: "ACGTACGT"})
    warnings = run(NORMALIGN, "global", fasta, fasta, "-f", "sam").stderr
    assert re.findall(r"forbids the (\w+) name", warnings) == sides


def test_plain_maf_suits_maf_sort_and_debians_biopython(pair, tmp_path):
    names = ["--target-genome", "old", "--query-genome", "new"]
    pair.local("--plain-maf", *names, "-o", tmp_path / "a.maf")
    (tmp_path / "sorted.maf").write_text(run("maf-sort", tmp_path / "a.maf").stdout)
    program = """if True:
        import sys, Bio.Align
        for each in Bio.Align.parse(sys.argv[1], "maf"):
            print(each.sequences[0].id, each.coordinates[0, 0], each.sequences[1].id, each.score)
    """
    rows = sorted(pair.rows(), key=lambda row: (row["target"], row["target_start"]))
    for python in (DEBIAN_PYTHON, sys.executable):
        assert run(python, "-c", program, tmp_path / "sorted.maf").stdout.splitlines() == [
            f"old.{row['target']} {row['target_start']} new.{row['query']} {float(row['score'])}"
            for row in rows
        ]
