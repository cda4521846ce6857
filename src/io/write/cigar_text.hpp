#pragma once

#include <fmt/format.h>

#include <cstdint>

#include "normalign/alignment.hpp"

namespace normalign::detail {

/// Appends nothing for a length of 0, and splits a run that BAM's 28 bits cannot hold.
void append_run(fmt::memory_buffer& text, std::int64_t length, char op);
/// With `uses_m`, matches and mismatches are joined into runs of M.
void append_cigar(fmt::memory_buffer& text, const Cigar& cigar, bool uses_m);

}  // namespace normalign::detail
