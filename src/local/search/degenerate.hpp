#pragma once

#include "core/score_model.hpp"
#include "normalign/local.hpp"

// Queries whose ambiguity codes match the bases that they stand for.
namespace normalign::detail {

/// The options with a matrix that says so, in place of the model's match and mismatch. With
/// `is_unknown_n`, N still matches nothing.
LocalOptions with_degenerate_scores(LocalOptions options, const ScoreModel& model,
                                    bool is_unknown_n);

/// Writes '=' for such a pair in the CIGAR.
void mark_degenerate_matches(Alignment& alignment, const Sequence& target, const Sequence& query);

}  // namespace normalign::detail
