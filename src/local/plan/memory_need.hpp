#pragma once

#include "core/score_model.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// The peak of a search's process in bytes, unless repeats give it very many alignments.
/// A part that `follows_plan` has no index, and few of the rows.
double memory_need(const LocalOptions& options, const ScoreModel& model, const Sequences& targets,
                   const Sequences& queries, bool is_self, bool follows_plan = false);

}  // namespace normalign::detail
