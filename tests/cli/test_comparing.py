"""Structural variants, many genomes at once and their summary, as their consumers see them."""

import csv
import gzip
import json
import os
import pty
import random
import re
import subprocess
import sys
from pathlib import Path

import cstag
import pytest
from Bio.Seq import reverse_complement

NORMALIGN = os.environ["NORMALIGN"]
GENOME = ["--preset", "genome"]


def run(*command, status=0, **more):
    words = list(map(str, command))
    result = subprocess.run(words, capture_output=True, text=True, check=False, **more)
    assert result.returncode == status, result.stderr
    return result


def table(text):
    return [line.split("\t") for line in text.splitlines() if line[0] not in "#@"]


def info(record):
    return dict(entry.split("=") for entry in record[7].split(";") if entry != ".")


def write_fasta(path, records):
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()))
    return path


def read_summary(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def substituted(bases, *positions):
    letters = list(bases)
    for position in positions:
        letters[position] = "CGTA"["ACGT".index(letters[position])]
    return "".join(letters)


REFERENCE = dna(60_000, 1)


class Strain:
    """The reference with five substitutions and one large difference of each kind."""

    def __init__(self, folder):
        bases = substituted(REFERENCE, 5000, 15_000, 25_000, 35_000, 45_000)
        # No base near its ends matches, so the flanks cannot reach into it.
        edges = [reverse_complement(bases[at : at + 20])[::-1] for at in (50_000, 52_980)]
        replacement = dna(3960, 3).join(edges)

        def with_middle(middle):
            return "".join(
                [
                    *(bases[:10_000], bases[13_000:20_000], dna(2500, 2), bases[20_000:30_000]),
                    *(middle, bases[33_000:40_000], bases[38_000:50_000], replacement),
                    bases[53_000:],
                ]
            )

        self.without_inversion = with_middle(bases[30_000:33_000])
        self.target = write_fasta(folder / "target.fa", {"chr": REFERENCE})
        query = with_middle(reverse_complement(bases[30_000:33_000]))
        self.query = write_fasta(folder / "strain.fa", {"contig": query})

    def local(self, *flags, region=""):
        return run(NORMALIGN, "local", self.target, f"{self.query}{region}", *GENOME, *flags)


@pytest.fixture(scope="module")
def strain(tmp_path_factory):
    return Strain(tmp_path_factory.mktemp("strain"))


def assert_normalized(vcf, target):
    normalized = run("bcftools", "norm", "-c", "e", "-f", target, vcf)
    records = table(run("bcftools", "view", vcf).stdout)
    assert table(normalized.stdout) == records
    assert "[W::" not in normalized.stderr
    return records


def test_bcftools_rebuilds_a_strain_from_its_structural_variants(strain, tmp_path):
    vcf = tmp_path / "a.vcf.gz"
    strain.local("--structural", "-o", vcf, "--summary", tmp_path / "a.tsv")
    run("tabix", vcf)
    large = [info(each) for each in assert_normalized(vcf, strain.target) if "SVTYPE" in each[7]]
    assert [(each["SVTYPE"], round(int(each["SVLEN"]), -2)) for each in large] == [
        *(("DEL", -3000), ("INS", 2500), ("INV", 3000), ("DUP", 2000), ("CPX", 1000))
    ]
    rebuilt = run("bcftools", "consensus", "-e", 'SVTYPE="INV"', "-f", strain.target, vcf).stdout
    assert "".join(rebuilt.split()[1:]) == strain.without_inversion

    [summary] = read_summary(tmp_path / "a.tsv")
    kinds = ["deletions", "insertions", "duplications", "inversions", "replacements"]
    assert [summary[kind] for kind in kinds] == ["1"] * 5
    assert (summary["genome"], summary["translocations"]) == ("strain", "0")
    assert summary["substitutions"] == summary["mismatches"] == "5"
    differences = 5 + int(summary["small_indels"])
    assert float(summary["ani"]) == pytest.approx(100 - 100 * differences / 54_000, abs=1e-3)
    assert float(summary["target_percent_aligned"]) == pytest.approx(90, abs=0.1)


def test_truvari_matches_the_calls_with_the_truth(strain, tmp_path):
    header = [
        "##fileformat=VCFv4.2",
        f"##contig=<ID=chr,length={len(REFERENCE)}>",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ttruth",
    ]
    planted = [
        (10_000, REFERENCE[9999:13_000], REFERENCE[9999]),
        (20_000, REFERENCE[19_999], REFERENCE[19_999] + dna(2500, 2)),
    ]
    records = [f"chr\t{at}\t.\t{old}\t{new}\t.\tPASS\t.\tGT\t1" for at, old, new in planted]
    (tmp_path / "truth.vcf").write_text("\n".join([*header, *records, ""]))
    (tmp_path / "part.bed").write_text("chr\t0\t28000\n")
    run("bgzip", tmp_path / "truth.vcf")
    strain.local("--structural", "-o", tmp_path / "calls.vcf.gz")
    for name in ("truth", "calls"):
        run("tabix", tmp_path / f"{name}.vcf.gz")
    flags = (
        "-b truth.vcf.gz -c calls.vcf.gz --includebed part.bed --pctseq 0.99 --refdist 20 -o out"
    )
    run(Path(sys.executable).with_name("truvari"), "bench", *flags.split(), cwd=tmp_path)
    scores = json.loads((tmp_path / "out/summary.json").read_text())
    assert (scores["TP-base"], scores["FP"], scores["FN"]) == (2, 0, 0)


def test_cstag_reads_the_substitutions_in_the_paf(strain):
    positions = []
    for row in table(strain.local("--cs").stdout):
        [short] = [tag for tag in row if tag.startswith("cs:Z:")]
        at = int(row[7])
        for step in cstag.split(short):
            positions += [at] * (step[0] == "*")
            at += int(step[1:]) if step[0] == ":" else {"*": 1, "-": len(step) - 1, "+": 0}[step[0]]
        assert at == int(row[8])
    assert sorted(positions) == [5000, 15_000, 25_000, 35_000, 45_000]


def test_ani_counts_a_small_indel_as_one_difference(tmp_path):
    target = write_fasta(tmp_path / "t.fa", {"t": REFERENCE[:5020]})
    query = write_fasta(tmp_path / "q.fa", {"q": REFERENCE[:2000] + REFERENCE[2020:5020]})
    command = [NORMALIGN, "local", target, query, "-x", "genome", "--summary", tmp_path / "a.tsv"]
    subprocess.run(command, check=True, capture_output=True)
    [summary] = read_summary(tmp_path / "a.tsv")
    assert float(summary["ani"]) == pytest.approx(100 * 5000 / 5001, abs=1e-4)


def test_bcftools_reads_the_mates_of_a_translocation(tmp_path):
    other = dna(20_000, 4)
    target = write_fasta(tmp_path / "t.fa", {"a": REFERENCE[:20_000], "b": other})
    swapped = {
        "ab": REFERENCE[:8000] + other[12_000:],
        "ba": other[:12_000] + REFERENCE[8000:20_000],
    }
    query = write_fasta(tmp_path / "q.fa", swapped)
    run(NORMALIGN, "local", target, query, *GENOME, "--structural", "-o", tmp_path / "a.vcf")
    ends = {each[2]: each for each in assert_normalized(tmp_path / "a.vcf", target)}
    assert len(ends) == 4
    for end in ends.values():
        mate = ends[info(end)["MATEID"]]
        assert re.search(r"[][](.*)[][]", end[4])[1] == f"{mate[0]}:{mate[1]}"
        assert abs(int(end[1]) - {"a": 8000, "b": 12_000}[end[0]]) < 10


@pytest.mark.parametrize("region", ["", ":contig:2001-27000"])
def test_svim_asm_calls_from_the_sam(strain, tmp_path, region):
    strain.local("-o", tmp_path / "a.sam", region=region)
    run("samtools", "sort", "--write-index", "-o", tmp_path / "a.bam", tmp_path / "a.sam")
    svim = Path(sys.executable).with_name("svim-asm")
    run(svim, "haploid", tmp_path, tmp_path / "a.bam", strain.target)
    calls = [info(each) for each in table((tmp_path / "variants.vcf").read_text())]
    found = {(each["SVTYPE"], round(int(each.get("SVLEN", 0)), -2)) for each in calls}
    assert found >= {("DEL", -3000), ("INS", 2500)}


@pytest.fixture(scope="module")
def isolates(tmp_path_factory):
    """The target, and four isolates whose contigs have the same names."""
    folder = tmp_path_factory.mktemp("isolates")
    genomes = {
        "one": {"c1": substituted(REFERENCE, 1000, 31_000)},
        "two.v2": {"c1": reverse_complement(substituted(REFERENCE, 1000, 2000)[:30_000])},
        "three": {
            "c1": substituted(substituted(REFERENCE, 1000), 1000)[:20_000],
            "c2": REFERENCE[20_000:30_500] + REFERENCE[33_000:],
        },
        "unrelated": {"c1": dna(5000, 5)},
    }
    paths = [write_fasta(folder / f"{name}.fa", records) for name, records in genomes.items()]
    paths[1] = folder / "two.v2.fna.gz"
    paths[1].write_bytes(gzip.compress((folder / "two.v2.fa").read_bytes()))
    return write_fasta(folder / "target.fa", {"chr": REFERENCE}), paths, genomes


def test_each_genome_gets_the_map_that_it_would_alone(isolates):
    target, paths, genomes = isolates
    expected = ""
    for name, path in zip(genomes, paths, strict=True):
        alone = run(NORMALIGN, "local", target, path, *GENOME).stdout
        expected += alone.replace("\ts2:i:", f"\tgn:Z:{name}\ts2:i:")
    for threads in (1, 2, 3, 8):
        assert run(NORMALIGN, "local", target, *paths, *GENOME, "-t", threads).stdout == expected


def test_the_vcf_has_a_sample_for_each_genome(isolates, tmp_path):
    target, paths, genomes = isolates
    vcf, summary, stats = tmp_path / "a.vcf.gz", tmp_path / "a.tsv", tmp_path / "a.json"
    outputs = ["--structural", "-o", vcf, "--summary", summary, "--stats", stats]
    run(NORMALIGN, "local", target, *paths, *GENOME, *outputs)
    assert run("bcftools", "query", "-l", vcf).stdout.split() == list(genomes)
    records = assert_normalized(vcf, target)
    bases = run("bcftools", "query", "-i", "POS=1001", "-f", "[%TGT]", vcf).stdout
    once = substituted(REFERENCE[1000], 0)
    assert bases == 2 * once + substituted(once, 0) + "."
    assert ["".join(each[9:]) for each in records[1:]] == ["010.", "0.1.", "1..."]
    assert [(row["genome"], row["substitutions"]) for row in read_summary(summary)] == [
        *zip(genomes, "2210", strict=True)
    ]
    assert read_summary(summary)[3]["ani"] == "NA"
    assert [each["genome"] for each in json.loads(stats.read_text())["genomes"]] == list(genomes)


def test_pansn_names_group_records_in_any_order(isolates, tmp_path):
    target, paths, genomes = isolates
    records = {
        f"{name}#1#{contig}": records[contig]
        for contig in ("c1", "c2")
        for name, records in genomes.items()
        if contig in records
    }
    text = write_fasta(tmp_path / "all.fa", records).read_text()
    flags = [*GENOME, "--structural", "-f", "vcf"]
    grouped = run(NORMALIGN, "local", target, "-", "--per-genome", *flags, input=text).stdout
    assert grouped.replace("#1", "") == run(NORMALIGN, "local", target, *paths, *flags).stdout
    refused = run(NORMALIGN, "local", target, paths[0], "--per-genome", status=1).stderr
    assert "one.fa" in refused
    assert "--per-query" in refused


def test_per_query_makes_each_record_a_sample(isolates, tmp_path):
    target, _, genomes = isolates
    query = write_fasta(tmp_path / "q.fa", {name: each["c1"] for name, each in genomes.items()})
    flags = ["--per-query", "--mask", "residues", "-f", "vcf", "--summary", tmp_path / "a.tsv"]
    vcf = run(NORMALIGN, "local", target, query, *flags).stdout
    assert "\t".join(["FORMAT", *genomes]) in vcf
    assert ["".join(each[9:]) for each in table(vcf)[1:]] == ["010.", "1..."]
    assert [row["genome"] for row in read_summary(tmp_path / "a.tsv")] == list(genomes)


def test_every_format_is_one_document(isolates, tmp_path):
    target, paths, _ = isolates

    def written(name):
        return run(NORMALIGN, "local", target, *paths[::-1], "--mask", "residues", "-f", name)

    rows = list(csv.DictReader(written("tsv").stdout.splitlines(), delimiter="\t"))
    names = [row["genome"] for row in rows]
    assert list(dict.fromkeys(names)) == ["three", "two.v2", "one"]
    assert [json.loads(line)["genome"] for line in written("json").stdout.splitlines()] == names
    assert "\ns two_v2.c1 " in written("maf").stdout
    numbers = re.findall(r"^chain .* (\d+)$", written("chain").stdout, re.MULTILINE)
    assert numbers == [str(number + 1) for number in range(len(rows))]
    bed = written("bed").stdout
    assert run("bedtools", "sort", input=bed).stdout.split()[1::6] == bed.split()[1::6]
    sam = written("sam")
    assert sam.stderr.count("both have a record named 'c1'") == 1
    counted = run("samtools", "view", "-c", "-d", "gn:three", "-", input=sam.stdout)
    assert int(counted.stdout) == names.count("three")


def test_files_of_one_name_are_told_apart_by_their_folders(isolates, tmp_path):
    for folder in ("x", "y"):
        (tmp_path / folder).mkdir()
        write_fasta(tmp_path / folder / "contigs.fa", {"c": REFERENCE[:3000]})
    paths = sorted(tmp_path.glob("*/contigs.fa"))
    vcf = run(NORMALIGN, "local", isolates[0], *paths, "-f", "vcf").stdout
    assert vcf.endswith("FORMAT\tx/contigs\ty/contigs\n")


def test_faults_among_many_genomes_leave_no_output(isolates, tmp_path):
    target, paths, _ = isolates
    (tmp_path / "bad.fa").write_text(">a\nAC?GT\n")
    write_fasta(tmp_path / "protein.fa", {"p": "MEFLIPQ" * 9})
    for words, status, message in (
        ([tmp_path / "bad.fa"], 1, "bad.fa: line 2"),
        ([tmp_path / "protein.fa"], 1, "protein: cannot align DNA against protein"),
        ([tmp_path / "absent.fa"], 1, "absent.fa"),
        ([paths[0]], 2, "given twice"),
        (["--report", tmp_path / "a.html"], 2, "--report"),
        (["--query-genome", "K12"], 2, "--query-genome"),
        (["--summary", paths[2]], 1, "three.fa"),
    ):
        command = NORMALIGN, "local", target, paths[0], *words, paths[2], "-o", tmp_path / "a.paf"
        assert message in run(*command, status=status).stderr
    assert sorted(os.listdir(tmp_path)) == ["bad.fa", "protein.fa"]


def test_a_summary_of_overlapping_alignments_counts_no_differences(isolates, tmp_path):
    query = write_fasta(tmp_path / "q.fa", dict.fromkeys("ab", REFERENCE[:6000]))
    result = run(NORMALIGN, "local", isolates[0], query, "--summary", tmp_path / "a.tsv")
    assert "--summary: some alignments overlap" in result.stderr
    [row] = read_summary(tmp_path / "a.tsv")
    assert (row["target_percent_aligned"], row["substitutions"]) == ("10.00", "NA")


def test_the_preset_ends_with_a_summary_on_a_terminal_alone(strain):
    screen, terminal = pty.openpty()
    command = [NORMALIGN, "local", strain.target, strain.query, *GENOME]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    while not shown.endswith(b"structural differences 5\r\n"):
        shown += os.read(screen, 4096)
    os.close(screen)
    assert b"summary: ANI 99.99% over 90.0% of the target" in shown
    assert "summary" not in strain.local().stderr


def test_the_report_of_a_map_opens_with_the_summary(strain, tmp_path):
    page = tmp_path / "a.html"
    strain.local("--report", page)
    assert '["ANI","99.99%"],["Target aligned","90.0%"]' in page.read_text()
    assert '["Inversions","1"]' in page.read_text()
    run(NORMALIGN, "local", strain.target, strain.query, "--report", page)
    assert '"figures":[]' in page.read_text()
