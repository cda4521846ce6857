#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "normalign/sequence.hpp"

namespace normalign::detail {

/// The residues from `start` to `end` of the whole record.
std::string_view residues_between(const Sequence& sequence, std::int64_t start, std::int64_t end);
/// As SAM and VCF spell DNA: upper case, with T for U, and N for what is no IUPAC code.
/// With `is_minus`, the reverse complement.
std::string plain_bases(std::string_view residues, bool is_minus = false);

}  // namespace normalign::detail
