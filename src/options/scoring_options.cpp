#include <fmt/format.h>

#include "options/tables.hpp"

namespace normalign::detail {
namespace {

Option matrix_row(std::optional<SubstitutionMatrix>& matrix) {
  const auto load = [&matrix](const std::string& name_or_path) {
    matrix = load_matrix(name_or_path);
    if (name_or_path == "-") matrix->name = name_or_path;  // As input_files() must spell it.
  };
  const auto name = [&matrix] { return matrix ? std::optional(matrix->name) : std::nullopt; };
  return {
      load,
      name,
      {.name = "matrix",
       .help = "BLOSUM45/50/62/80/90, PAM30/70/250, HOXD70, an NCBI file, or 16 DNA scores between "
               "commas; a local search with it is exact, unless a preset or a seed flag is given",
       .default_text = "BLOSUM62 for protein without --match",
       .value_name = "NAME|FILE",
       .is_input = true}};
}

}  // namespace

void add_scores(OptionTable& table, Scoring& scoring, Defaults defaults) {
  const DefaultScores dna = dna_defaults(defaults);
  const DefaultScores protein = kProteinDefaults;
  add_group(
      table, "Scores",
      {
          {scoring.match,
           {.name = "match",
            .help = "added for a match",
            .default_text = fmt::to_string(dna.match)}},
          {scoring.mismatch,
           {.name = "mismatch",
            .help = "subtracted for a mismatch",
            .default_text = fmt::to_string(dna.mismatch)}},
          {scoring.gap_open,
           {.name = "gap-open",
            .help = "subtracted per gap",
            .default_text = fmt::format("{}; protein {}", dna.gap_open, protein.gap_open)}},
          {scoring.gap_extend,
           {.name = "gap-extend",
            .help = "subtracted per gap residue",
            .default_text = fmt::format("{}; protein {}", dna.gap_extend, protein.gap_extend)}},
          matrix_row(scoring.matrix),
          {scoring.alphabet,
           {{"auto", Alphabet::kAuto}, {"dna", Alphabet::kDna}, {"protein", Alphabet::kProtein}},
           {.name = "alphabet", .help = "kind of sequence"}},
          {scoring.soft_mask, {.name = "soft-mask", .help = "count lower-case letters as N"}},
      });
}

}  // namespace normalign::detail
