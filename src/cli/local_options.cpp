#include "cli/local_options.hpp"

#include "local/settings.hpp"

namespace normalign::cli {

std::vector<Option> problem_options(LocalOptions& options) {
  return {integer_option("-L,--length-offset", options.length_offset, {},
                         "L in score / (|a| + |b| + L)", "2000; protein 300"),
          decimal_option("-T,--threshold", options.threshold, "normalized score to exceed",
                         "0.035; protein 0.2"),
          choice_option<Strands>(
              "--strand", options.strand,
              {{"both", Strands::kBoth}, {"plus", Strands::kPlus}, {"minus", Strands::kMinus}},
              "of the query"),
          choice_option<Mask>("--mask", options.mask,
                              {{"box", Mask::kBox}, {"residues", Mask::kResidues}},
                              "what an alignment uses up")};
}

std::vector<Option> band_options(LocalOptions& options) {
  return {integer_option("--min-match", options.min_match, {1}, "shortest seed",
                         "by input size; fixed 16"),
          integer_option("--band-width", options.band_width, {1}, "in diagonals", "64; fixed 150"),
          integer_option("--min-weight", options.min_weight, {}, "seed bases a band needs",
                         "one seed; fixed 51")};
}

Option fixed_bands_option(LocalOptions& options) {
  return switch_option("--fixed-bands", options.fixed_bands,
                       "the published heuristic: whole diagonals, never grown");
}

Option max_occurrences_option(LocalOptions& options) {
  return integer_option("--max-occurrences", options.max_occurrences, {1},
                        "skip seeds more frequent than this", "256; fixed 4096");
}

void add_search_options(Command& command, LocalArguments& arguments) {
  LocalOptions& options = arguments.options;
  command.add("Input", input_options(arguments.common, false));
  command.add("What to find", problem_options(options));
  command.add(
      "What to find",
      {switch_option("--best", options.best, "only the optimal alignment, however weak"),
       integer_option("--max-alignments", options.max_alignments, {}, "only the first N", "all")});
  command.add("Scores", score_options(arguments.common, detail::Defaults::kNormalizedLocal));
  command.add("Search",
              {switch_option("--exact", options.exact, "scan the whole matrix and miss nothing"),
               fixed_bands_option(options)});
  command.add("Search", band_options(options));
  command.add("Search", {max_occurrences_option(options)});
}

void add_result_options(Command& command, LocalArguments& arguments) {
  command.add("Output", {output_option(arguments.common), format_option(arguments.common),
                         text_option("--report", "FILE", arguments.report,
                                     "also write an HTML page to explore"),
                         stats_option(arguments.common)});
  command.add("Running", run_options(arguments.common));
}

Inputs read_local_inputs(LocalArguments& arguments, const Execution& execution) {
  detail::check_options(arguments.options);
  Inputs inputs = read_inputs(arguments.common, execution);
  arguments.options.scoring = arguments.common.scoring;
  return inputs;
}

}  // namespace normalign::cli
