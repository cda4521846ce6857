"""The pairs of sequences that the benchmarks take from Debian's packages."""

import gzip
import random
import re
import sys
from pathlib import Path

import measure

sys.path.append(str(measure.REPOSITORY / "scripts"))
import simulate

DOCUMENTS = Path("/usr/share/doc")
AGLOBIN = DOCUMENTS / "lastz/examples/test_data/aglobin.2bit.gz"
BACTERIA = {
    "hpylori": ("H.Pylori", "G27", "Gambia94_24"),
    "ecoli": ("E.Coli", "MG1655-K12", "DH1"),
}
HUMAN_CHROMOSOMES = {
    "chr20": DOCUMENTS / "vt/examples/ref/20.fa.gz",
    "chrX": DOCUMENTS / "smalt/test/data/hs37chrXtrunc.fa.gz",
}
HUMAN_SHARES = {"human": 1.0, "human-tenth": 0.1}
SMALL = ("aglobin", *BACTERIA)
NAMES = (*SMALL, *HUMAN_SHARES)

SUBSTITUTIONS = 0.012
REARRANGEMENTS_PER_BASE = 1e-6


def read_plain(path: Path) -> bytes:
    if not path.is_file():
        sys.exit(f"{path}: no such file; bench/setup.sh installs the packaged pairs")
    data = path.read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data


def aglobin(folder: Path) -> list[Path]:
    from Bio import SeqIO  # Only this pair, a 2bit file, needs Biopython.

    paths = {species: folder / f"{species}.fa" for species in ("human", "cow")}
    unzipped = folder / AGLOBIN.stem
    unzipped.write_bytes(read_plain(AGLOBIN))
    with unzipped.open("rb") as stream:
        for record in SeqIO.parse(stream, "twobit"):
            paths[record.id].write_text(f">{record.id}\n{record.seq}\n")
    return list(paths.values())


def descendant(rng: random.Random, bases: bytes) -> bytes:
    """A copy with substitutions, short gaps, inversions and translocations."""

    def mutated(known: re.Match[bytes]) -> bytes:
        divergence = SUBSTITUTIONS / (1 - simulate.GAP_SHARE)
        return simulate.mutate(rng, known[0], divergence, simulate.LIKELY_CHANGES)[0]

    events = round(len(bases) * REARRANGEMENTS_PER_BASE / 2)
    blocks = []
    for start, end, strand in simulate.rearranged(rng, len(bases), events, events):
        block = re.sub(rb"[ACGT]+", mutated, bases[start:end])
        blocks.append(block if strand == "+" else simulate.reverse_complement(block))
    return b"".join(blocks)


def human(share: float, folder: Path) -> list[Path]:
    """That share of each chromosome, from its start, and a simulated descendant."""
    rng = random.Random(1)
    paths = [folder / "human.fa", folder / "descendant.fa"]
    with paths[0].open("wb") as target, paths[1].open("wb") as query:
        for name, path in HUMAN_CHROMOSOMES.items():
            bases = read_plain(path).partition(b"\n")[2].replace(b"\n", b"").upper()
            bases = bases[: round(len(bases) * share)]
            target.write(b">%b\n%b\n" % (name.encode(), bases))
            query.write(b">%b_simulated\n%b\n" % (name.encode(), descendant(rng, bases)))
    return paths


def packaged(name: str, folder: Path) -> list[Path]:
    if name in HUMAN_SHARES:
        return human(HUMAN_SHARES[name], folder)
    if name in BACTERIA:
        species, *strains = BACTERIA[name]
        references = DOCUMENTS / "ragout/examples" / species / "references"
        return [references / f"{strain}.fasta.gz" for strain in strains]
    return aglobin(folder)
