#pragma once

#include <iosfwd>
#include <span>

#include "normalign/sequence.hpp"

namespace normalign::detail {

/// Writes pair probabilities as SVG. They come row by row: a row is a target residue, a column a
/// query residue. Throws InputError if the stream fails.
void write_heat_map(std::ostream& out, const Sequence& target, const Sequence& query,
                    std::span<const double> probabilities);

}  // namespace normalign::detail
