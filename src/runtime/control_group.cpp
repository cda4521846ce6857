#include "runtime/control_group.hpp"

#include <algorithm>
#include <fstream>

namespace normalign::detail {
namespace {

/// The first number in a file. "max", -1 and a missing file all mean that there is no limit.
double limit_in(const std::string& path) {
  double limit = 0;
  return std::ifstream(path) >> limit && limit > 0 ? limit : kUnlimited;
}

double memory_in_version_1(const std::string& folder) {
  return limit_in(folder + "/memory.limit_in_bytes");
}

double memory_in_version_2(const std::string& folder) { return limit_in(folder + "/memory.max"); }

double cores_in_version_1(const std::string& folder) {
  const double period = limit_in(folder + "/cpu.cfs_period_us");
  return period == kUnlimited ? kUnlimited : limit_in(folder + "/cpu.cfs_quota_us") / period;
}

double cores_in_version_2(const std::string& folder) {
  double quota = 0;
  double period = 0;
  std::ifstream(folder + "/cpu.max") >> quota >> period;
  return period > 0 ? quota / period : kUnlimited;
}

/// A container sees its own group at the mount point, where this walk ends.
void tighten(double& limit, const std::string& mount, std::string group,
             double (*limit_of)(const std::string& folder)) {
  while (true) {
    limit = std::min(limit, limit_of(mount + group));
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return;
    group.erase(slash);
  }
}

}  // namespace

ControlGroupLimits read_control_group_limits(const std::string& root) {
  ControlGroupLimits limits;
  const std::string mounts = root + "/sys/fs/cgroup";
  std::ifstream lines(root + "/proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:GROUP, and version 2 names no controllers.
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    const std::string listed = "," + controllers + ",";
    if (controllers.empty()) {
      tighten(limits.memory_bytes, mounts, group, memory_in_version_2);
      tighten(limits.cores, mounts, group, cores_in_version_2);
    }
    if (listed.find(",memory,") != std::string::npos)
      tighten(limits.memory_bytes, mounts + "/memory", group, memory_in_version_1);
    if (listed.find(",cpu,") != std::string::npos)
      tighten(limits.cores, mounts + "/cpu", group, cores_in_version_1);
  }
  return limits;
}

const ControlGroupLimits& control_group_limits() {
  static const ControlGroupLimits limits = read_control_group_limits("");
  return limits;
}

}  // namespace normalign::detail
