#include <algorithm>

#include "cli/common_options.hpp"
#include "core/alphabet.hpp"
#include "normalign/error.hpp"
#include "simd/dispatch.hpp"

namespace normalign::cli {
namespace {

/// A file wholly in lower case, as GenBank and EMBL are, is not masked.
bool looks_soft_masked(const Sequences& sequences) {
  const detail::Composition composition = detail::sample_composition(sequences);
  const std::int64_t upper_case = composition.sampled - composition.lower_case;
  return std::min(composition.lower_case, upper_case - composition.wildcards) * 100 >
         composition.sampled;
}

void warn_of_surprises(const Scoring& scoring, Alphabet alphabet, const Inputs& inputs,
                       const Execution& execution) {
  if (!execution.on_warning) return;
  if (scoring.matrix && (scoring.match || scoring.mismatch)) {
    execution.on_warning("--matrix replaces --match and --mismatch, which have no effect");
  } else if (alphabet == Alphabet::kProtein && scoring.mismatch && !scoring.match) {
    execution.on_warning(
        "--mismatch has no effect: without --match, protein is scored by BLOSUM62");
  }
  if (!scoring.soft_mask && alphabet == Alphabet::kDna &&
      (looks_soft_masked(inputs.targets) || looks_soft_masked(inputs.queries))) {
    execution.on_warning(
        "the input looks soft-masked; --soft-mask leaves out its lower-case bases");
  }
}

Alphabet detect_alphabet_of_files(const CommonArguments& arguments, const Inputs& inputs) {
  try {
    return detail::detect_alphabet(arguments.scoring, inputs.targets, inputs.queries);
  } catch (const InputError& error) {
    throw InputError(arguments.target + " and " + arguments.query + ": " + error.what());
  }
}

}  // namespace

Inputs read_inputs(CommonArguments& arguments, const Execution& execution) {
  detail::resolve_simd(execution.simd);  // Bad usage is reported before a long read, not after.
  if (arguments.target == "-" && arguments.query == "-") {
    throw UsageError("TARGET and QUERY cannot both be standard input");
  }
  if (!arguments.matrix.empty()) arguments.scoring.matrix = load_matrix(arguments.matrix);
  Inputs inputs;
  inputs.targets = read_sequences(arguments.target, execution);
  if (!arguments.query.empty()) inputs.queries = read_sequences(arguments.query, execution);
  warn_of_surprises(arguments.scoring, detect_alphabet_of_files(arguments, inputs), inputs,
                    execution);
  return inputs;
}

}  // namespace normalign::cli
