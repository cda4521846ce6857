#pragma once

#include "normalign/local.hpp"

namespace normalign::detail {

/// Sets what `--preset short` stands for, apart from the options that are given.
void expand_short(const Sequences& targets, const Sequences& queries, LocalOptions& options);

}  // namespace normalign::detail
