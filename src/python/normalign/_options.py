"""The keywords that several functions share. Each is the flag of the same name."""

from typing import Literal, TypedDict

from ._inputs import FilePath, Matrix, OpenFile


class CommonOptions(TypedDict, total=False):
    """None, like a keyword left out, means the command's default."""

    match: float | None
    mismatch: float | None
    gap_open: float | None
    gap_extend: float | None
    matrix: FilePath | OpenFile | Matrix | None
    alphabet: Literal["auto", "dna", "protein"]
    soft_mask: bool
    threads: int | None
    simd: Literal["auto", "avx512", "avx2", "sse4", "neon", "scalar"]


class GlobalOptions(CommonOptions, total=False):
    method: Literal["auto", "nw", "fogsaa"]
    free_ends: Literal["none", "target", "query", "both"]
    min_similarity: float | None


class SearchOptions(CommonOptions, total=False):
    """Of local(), bands() and tune()."""

    length_offset: int | None
    threshold: float | None
    expect: float | None
    strand: Literal["both", "plus", "minus"]
    mask: Literal["box", "residues", "pairs", "query", "target"]
    fixed_bands: bool
    seed_mask: Literal["none", "case", "auto"]
    max_occurrences: int | None


class BandOptions(SearchOptions, total=False):
    """Of local() and bands()."""

    min_match: int | None
    band_width: int | None
    min_weight: int | None


class ListOptions(SearchOptions, total=False):
    """Of local() and tune()."""

    per_query: bool
    circular: Literal["none", "target", "query", "both"]


class OutputOptions(TypedDict, total=False):
    """Where and how alignments are written."""

    output: FilePath | None
    format: Literal["paf", "sam", "maf", "tsv", "json", "text", "bed", "chain", "vcf"] | None
    m_cigar: bool
    plain_maf: bool
    target_genome: str | None
    query_genome: str | None
    structural: bool
    cs: bool
    chain_scale: int | None


class LocalOptions(BandOptions, ListOptions, OutputOptions, total=False):
    """Of local() alone."""

    preset: Literal["genome", "short", "duplications"] | None
    synteny: bool
    exact: bool
    best: bool
    max_alignments: int | None
    min_identity: float | None
    min_length: int | None
    trim_to_identity: bool
    degenerate: bool
    mapping_quality: bool
    report: FilePath | None
    annotation: FilePath | None
    stats: FilePath | None
    summary: FilePath | None
    per_genome: bool
