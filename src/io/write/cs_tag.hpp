#pragma once

#include <functional>

#include "io/write/format_writer.hpp"

namespace normalign::detail {

/// The value of minimap2's short cs tag, which compares letters as SAM does. `on_growth` may empty
/// the text.
void append_cs(fmt::memory_buffer& text, const Entry& entry, bool is_protein,
               const std::function<void()>& on_growth);

}  // namespace normalign::detail
