#pragma once

#include "normalign/local.hpp"

namespace normalign::detail {

/// Whether it has ambiguity codes, other than the N of a read or a draft.
bool is_degenerate(const Sequence& query);

/// Sets what `--preset short` stands for, apart from the options that are given.
void expand_short(const Sequences& targets, const Sequences& queries, LocalOptions& options);

}  // namespace normalign::detail
