#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <functional>

#include "normalign/alignment.hpp"

namespace normalign::detail {

/// Appends nothing for a length of 0, and splits a run that BAM's 28 bits cannot hold.
void append_run(fmt::memory_buffer& text, std::int64_t length, char op);
/// With `uses_m`, matches and mismatches are joined into runs of M. `on_growth` is called every
/// few kilobytes, and may empty the text.
void append_cigar(fmt::memory_buffer& text, const Cigar& cigar, bool uses_m,
                  const std::function<void()>& on_growth = {});

}  // namespace normalign::detail
