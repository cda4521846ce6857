#pragma once

#include "core/score_model.hpp"
#include "normalign/local.hpp"

// Every combination of options that a local search refuses. Each throws UsageError.
namespace normalign::detail {

/// For a value out of range or a contradiction. Needs no input.
void check_options(const LocalOptions& options);

/// For those that the kind of input rules out. Gives the scores, with A, C, G and T first wherever
/// seeds or chains need that.
ScoreModel checked_model(const LocalOptions& options, const Sequences& targets,
                         const Sequences& queries, bool is_self);

/// For a preset, which is not expanded yet, on this alphabet.
void check_preset(const LocalOptions& options, Alphabet alphabet);

/// What is asked of a search, beside its alignments.
enum class Task { kBands, kMatches, kParts };
/// For a task that a search with these options and scores does not have.
void check_task(Task task, const LocalOptions& options, const ScoreModel& model);

}  // namespace normalign::detail
