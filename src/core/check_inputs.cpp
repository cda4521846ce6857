#include <algorithm>
#include <string>

#include "core/alphabet.hpp"
#include "core/score_model.hpp"

namespace normalign {
namespace {

/// A file wholly in lower case, as GenBank and EMBL are, is not masked.
bool looks_soft_masked(const Sequences& sequences) {
  const detail::Composition composition = detail::sample_composition(sequences);
  const std::int64_t upper_case = composition.sampled - composition.lower_case;
  return std::min(composition.lower_case, upper_case - composition.wildcards) * 100 >
         composition.sampled;
}

}  // namespace

Alphabet check_inputs(const Scoring& scoring, const Sequences& targets, const Sequences& queries,
                      const Execution& execution) {
  // These defaults refuse nothing that a job with the others would take.
  const Alphabet alphabet =
      make_score_model(scoring, detail::Defaults::kNormalizedLocal, targets, queries).alphabet;
  if (!execution.on_warning) return alphabet;
  for (const std::string& warning : detail::scoring_warnings(scoring, targets, queries)) {
    execution.on_warning(warning);
  }
  if (scoring.matrix && (scoring.match || scoring.mismatch)) {
    execution.on_warning("--matrix replaces --match and --mismatch, which have no effect");
  } else if (alphabet == Alphabet::kProtein && scoring.mismatch && !scoring.match) {
    execution.on_warning(
        "--mismatch has no effect: without --match, protein is scored by BLOSUM62");
  }
  if (!scoring.soft_mask && alphabet == Alphabet::kDna &&
      (looks_soft_masked(targets) || looks_soft_masked(queries))) {
    execution.on_warning(
        "the input looks soft-masked; --soft-mask leaves out its lower-case bases");
  }
  return alphabet;
}

}  // namespace normalign
