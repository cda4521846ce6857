#pragma once

#include <functional>

#include "arguments.hpp"
#include "normalign/files.hpp"
#include "normalign/local.hpp"

namespace normalign::cli {

/// What local, bands, part and join share.
struct LocalArguments {
  InputArguments input;
  LocalOptions options;
  LocalOutputs outputs;
  RunArguments run;

  /// Every argument that decides what is found.
  void add_search_options(Command& command, bool query_required = false);
  /// Every argument that decides how alignments are written, and how the job runs.
  void add_result_options(Command& command);

  /// Checks the options first, so that bad usage is reported before a long read.
  [[nodiscard]] Inputs read(const Execution& execution) const;
  /// Null for one input file, which is compared with itself.
  [[nodiscard]] const Sequences* queries_of(const Inputs& inputs) const;
};

using LocalSolver = std::function<LocalResult(const Sequences& targets, const Sequences* queries,
                                              const Execution&)>;

/// Reads the inputs, calls `solve`, and writes the alignments, report and statistics.
void run_local(LocalArguments& arguments, const Paths& input_paths, const LocalSolver& solve);

/// The same for several query genomes: the files of `queries`, or with `by_name` their records.
void run_local_on_genomes(LocalArguments& arguments, const Paths& queries, bool by_name,
                          const Paths& input_paths);

}  // namespace normalign::cli
