#pragma once

#include "io/bytes/line_reader.hpp"
#include "normalign/scoring.hpp"

namespace normalign::detail {

/// Reads NCBI layout: a line of column letters, then a row of scores for each letter.
SubstitutionMatrix parse_matrix(LineReader& lines);

}  // namespace normalign::detail
