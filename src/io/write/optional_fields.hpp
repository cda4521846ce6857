#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/write/alignment_writer.hpp"

// The members of Alignment that only some searches set, such as `chain`. Every format that has
// room for them writes them last.
namespace normalign::detail {

/// Those that this alignment has.
std::vector<Field> optional_fields(const Alignment& alignment);
/// The names of those that any of the alignments has.
std::vector<std::string> optional_field_names(std::span<const Alignment> alignments);
/// The names of them all.
std::vector<std::string> optional_field_names();

}  // namespace normalign::detail
