#pragma once

#include "core/score_model.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// The peak of a search's process in bytes, given the residues of its two sides, unless repeats
/// give it very many alignments.
double memory_need(const LocalOptions& options, const ScoreModel& model, double rows,
                   double columns, bool is_self);

}  // namespace normalign::detail
