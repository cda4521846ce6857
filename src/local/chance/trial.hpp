#pragma once

#include <cstdint>

#include "core/axis.hpp"

namespace normalign::detail {

/// Whether Smith-Waterman on a small random sample points to more than `count` chance alignments,
/// or to ones that grow until they pass. It is rough, but needs no tail law.
bool trial_floods(const ScoreModel& model, const Axis& target, const Axis& query, double threshold,
                  std::int64_t length_offset, double count);

}  // namespace normalign::detail
