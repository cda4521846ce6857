#pragma once

#include <limits>
#include <string>

namespace normalign::detail {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The tightest limits on a process's control groups and their ancestors, of version 1 or 2.
struct ControlGroupLimits {
  double memory_bytes = kUnlimited;
  double cores = kUnlimited;  ///< The CPU quota over its period.
};

/// Reads proc/ and sys/ under `root`.
ControlGroupLimits read_control_group_limits(const std::string& root);

/// This process's, read once: a caller may ask before each of thousands of small jobs.
const ControlGroupLimits& control_group_limits();

}  // namespace normalign::detail
