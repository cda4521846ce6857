#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "local/chance/chance_model.hpp"

namespace normalign::detail {

/// The L and T of a search that is given neither.
struct DefaultCutoff {
  std::int64_t length_offset = 0;
  Decimal threshold;
};
DefaultCutoff default_cutoff(Alphabet alphabet);

struct ThresholdChoice {
  Decimal threshold;
  std::string warning;  ///< Empty unless chance floods the output, or would have at the default.
};

/// The given T, or that for `options.expect`, or else the default. The default gives way where
/// other scores or another L make it flood the output.
ThresholdChoice choose_threshold(const LocalOptions& options, const ScoreModel& model,
                                 const Axis& target, const Axis& query, bool is_self);

/// Gives each alignment the count that chance has at or above its normalized score, to three
/// digits.
void set_evalues(const LocalProblem& problem, std::span<Alignment> alignments);

}  // namespace normalign::detail
