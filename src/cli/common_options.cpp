#include "cli/common_options.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "cli/terminal.hpp"
#include "runtime/threads.hpp"

namespace normalign::cli {

std::vector<std::string> CommonArguments::input_paths() const {
  std::vector<std::string> paths;
  for (const std::string* path : {&target, &query, &matrix}) {
    if (!path->empty()) paths.push_back(*path);
  }
  return paths;
}

std::vector<Option> input_options(CommonArguments& arguments, bool query_required) {
  return {positional("TARGET", arguments.target,
                     "FASTA, FASTQ, GenBank, EMBL, 2bit or bare text, plain or gzipped; - for "
                     "standard input; FILE:NAME:START-END for a region"),
          positional("QUERY", arguments.query,
                     query_required ? "likewise" : "likewise; without it, TARGET against itself",
                     query_required)};
}

std::vector<Option> score_options(CommonArguments& arguments, detail::Defaults defaults) {
  Scoring& scoring = arguments.scoring;
  const detail::DefaultScores dna = detail::dna_defaults(defaults);
  const detail::DefaultScores protein = detail::kProteinDefaults;
  Option matrix = text_option("--matrix", "NAME|FILE", arguments.matrix,
                              "BLOSUM45/50/62/80/90, PAM30/70/250 or an NCBI file");
  matrix.default_text = "BLOSUM62 for protein without --match";
  return {
      decimal_option("--match", scoring.match, "added for a match", fmt::format("{}", dna.match)),
      decimal_option("--mismatch", scoring.mismatch, "subtracted for a mismatch",
                     fmt::format("{}", dna.mismatch)),
      decimal_option("--gap-open", scoring.gap_open, "subtracted per gap",
                     fmt::format("{}; protein {}", dna.gap_open, protein.gap_open)),
      decimal_option("--gap-extend", scoring.gap_extend, "subtracted per gap residue",
                     fmt::format("{}; protein {}", dna.gap_extend, protein.gap_extend)),
      matrix,
      choice_option<Alphabet>(
          "--alphabet", scoring.alphabet,
          {{"auto", Alphabet::kAuto}, {"dna", Alphabet::kDna}, {"protein", Alphabet::kProtein}},
          "kind of sequence"),
      switch_option("--soft-mask", scoring.soft_mask, "count lower-case letters as N")};
}

std::vector<Option> run_options(CommonArguments& arguments) {
  Option threads = integer_option("-t,--threads", arguments.threads, {0, detail::kMostThreads},
                                  "threads to use");
  threads.default_text = "0, for all allowed cores";
  std::vector<std::pair<std::string, Simd>> sets = {{"auto", Simd::kAuto}};
  for (const Simd set : {Simd::kAvx512, Simd::kAvx2, Simd::kSse4, Simd::kNeon, Simd::kScalar}) {
    sets.emplace_back(simd_name(set), set);
  }
  return {threads, choice_option("--simd", arguments.simd, sets, "instruction set"),
          switch_option("-q,--quiet", arguments.quiet, "no warnings, hints or progress bar")};
}

Option output_option(CommonArguments& arguments) {
  Option option = text_option("-o,--output", "FILE", arguments.output, "gzipped if it ends in .gz");
  option.default_text = "standard output";
  return option;
}

Option format_option(CommonArguments& arguments) {
  return choice_option<Format>("-f,--format", arguments.format,
                               {{"paf", Format::kPaf},
                                {"sam", Format::kSam},
                                {"maf", Format::kMaf},
                                {"tsv", Format::kTsv},
                                {"json", Format::kJson},
                                {"text", Format::kText}},
                               "one of");
}

Option stats_option(CommonArguments& arguments) {
  return text_option("--stats", "FILE", arguments.stats, "write work counts and timings as JSON");
}

Execution terminal_execution(const CommonArguments& arguments) {
  Execution execution;
  execution.threads = static_cast<int>(arguments.threads);
  execution.simd = arguments.simd;
  if (arguments.quiet) return execution;
  execution.on_warning = [](const std::string& message) { print_message("warning", message); };
  if (isatty(STDERR_FILENO) != 0) execution.on_progress = show_progress;
  return execution;
}

}  // namespace normalign::cli
