#include "normalign/local.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

OptionTable what_to_find(LocalOptions& options) {
  return {
      {options.preset,
       {{"genome", Preset::kGenome},
        {"short", Preset::kShort},
        {"duplications", Preset::kDuplications}},
       {.name = "preset",
        .letter = 'x',
        .help = "other flags, chosen for the input; genome: a one-to-one map at any distance; "
                "short: the places of primers, reads and exons; duplications: long, similar copies",
        .default_text = "none",
        .not_for = {"bands", "tune"}}},
      {options.length_offset,
       {.name = "length-offset",
        .letter = 'L',
        .help = "L in score / (|a| + |b| + L)",
        .default_text = "2000; protein 300"}},
      {options.threshold,
       {.name = "threshold",
        .letter = 'T',
        .help = "normalized score to exceed",
        .default_text = "0.035; protein 0.2; more if it would flood",
        .most = 1e9}},
      {options.expect,
       {.name = "expect",
        .help = "choose T so that chance gives about this many alignments, and give E-values",
        .default_text = "off",
        .most = 1e9}},
      {options.strand,
       {{"both", Strands::kBoth}, {"plus", Strands::kPlus}, {"minus", Strands::kMinus}},
       {.name = "strand", .help = "of the query"}},
      {options.mask,
       {{"box", Mask::kBox},
        {"residues", Mask::kResidues},
        {"pairs", Mask::kPairs},
        {"query", Mask::kQuery},
        {"target", Mask::kTarget}},
       {.name = "mask", .help = "what an alignment uses up"}},
      {options.synteny,
       {.name = "synteny",
        .help = "number collinear chains, drop weak rows outside them, and search their gaps",
        .negatable = true,
        .not_for = {"bands", "tune"}}},
      {options.per_query,
       {.name = "per-query",
        .help = "a list for each query record, with its own masks and limit",
        .negatable = true,
        .not_for = {"bands"}}},
      {options.degenerate,
       {.name = "degenerate",
        .help = "with --per-query: codes such as R and Y in a query match the bases they stand for",
        .negatable = true,
        .not_for = {"bands", "tune"}}},
      {options.circular,
       {{"none", Circular::kNone},
        {"target", Circular::kTarget},
        {"query", Circular::kQuery},
        {"both", Circular::kBoth}},
       {.name = "circular",
        .help = "let alignments cross the origin of these records",
        .not_for = {"bands"}}},
      {options.best,
       {.name = "best",
        .help =
            "only the best alignment that has a seed, however weak; with --exact, the optimal one",
        .not_for = {"bands", "tune"}}},
      {options.max_alignments,
       {.name = "max-alignments",
        .help = "only the first N",
        .default_text = "all",
        .not_for = {"bands", "tune"}}},
      {options.min_identity,
       {.name = "min-identity",
        .help = "leave out alignments under this share of matching columns",
        .default_text = "0",
        .most = 1,
        .not_for = {"bands", "tune"}}},
      {options.trim_to_identity,
       {.name = "trim-to-identity",
        .help = "keep the longest parts of an alignment that reach --min-identity",
        .negatable = true,
        .not_for = {"bands", "tune"}}},
      {options.min_length,
       {.name = "min-length",
        .help = "leave out alignments of fewer columns",
        .default_text = "0",
        .not_for = {"bands", "tune"}}},
      {options.mapping_quality,
       {.name = "mapping-quality",
        .help = "give each alignment one from 0 to 60, by its rivals, in place of 255",
        .negatable = true,
        .not_for = {"bands", "tune"}}},
  };
}

OptionTable how_to_search(LocalOptions& options) {
  return {
      {options.exact,
       {.name = "exact", .help = "scan the whole matrix and miss nothing", .not_for = {"bands"}}},
      {options.fixed_bands,
       {.name = "fixed-bands", .help = "the published heuristic: whole diagonals, never grown"}},
      {options.seed_mask,
       {{"none", SeedMask::kNone}, {"case", SeedMask::kCase}, {"auto", SeedMask::kAuto}},
       {.name = "seed-mask",
        .help = "no seeds in lower case; auto: nor in frequent or low-complexity DNA"}},
      {options.min_match,
       {.name = "min-match",
        .help = "shortest seed",
        .default_text = "by input size; fixed 16",
        .least = 1}},
      {options.band_width,
       {.name = "band-width", .help = "in diagonals", .default_text = "64; fixed 150", .least = 1}},
      {options.min_weight,
       {.name = "min-weight",
        .help = "seed bases a band needs",
        .default_text = "one seed; fixed 51"}},
      {options.max_occurrences,
       {.name = "max-occurrences",
        .help = "skip seeds more frequent than this",
        .default_text = "256; fixed 4096",
        .least = 1}},
  };
}

}  // namespace

OptionTable options_of(LocalOptions& options) {
  OptionTable table;
  detail::add_group(table, "What to find", what_to_find(options));
  detail::add_scores(table, options.scoring, detail::Defaults::kNormalizedLocal);
  detail::add_group(table, "Search", how_to_search(options));
  for (Option& row : table) {
    row.parse = [&options, name = row.name, parse = row.parse](const std::string& text) {
      parse(text);
      options.given.insert(name);
    };
  }
  return table;
}

}  // namespace normalign
