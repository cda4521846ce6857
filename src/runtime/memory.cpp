#include "runtime/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <memory>
#include <string>

#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The least limit on a control group and its ancestors. "max" or no file means none.
double group_limit(const std::string& mount, std::string group, const char* file_name) {
  double least = kUnlimited;
  while (true) {
    std::ifstream file(fmt::format("{}{}/{}", mount, group, file_name));
    if (double limit = 0; file >> limit) least = std::min(least, limit);
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return least;
    group.erase(slash);
  }
}

double cgroup_limit() {
  constexpr std::string_view kVersion2 = "0::";
  constexpr std::string_view kVersion1 = ":memory:";
  double least = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.starts_with(kVersion2)) {
      least = std::min(least,
                       group_limit("/sys/fs/cgroup", line.substr(kVersion2.size()), "memory.max"));
    } else if (const std::size_t at = line.find(kVersion1); at != std::string::npos) {
      least =
          std::min(least, group_limit("/sys/fs/cgroup/memory", line.substr(at + kVersion1.size()),
                                      "memory.limit_in_bytes"));
    }
  }
  return least;
}

double memory_limit() {
  // Read once: a caller may check before each of thousands of small jobs.
  static const double machine_limit =
      std::min(cgroup_limit(), static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                   static_cast<double>(sysconf(_SC_PAGESIZE)));
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) != 0) return machine_limit;
  return std::min(machine_limit, static_cast<double>(address_space.rlim_cur));
}

std::string size_text(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.0f} MB", bytes / 1e6);
  return bytes < 1e12 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.1f} TB", bytes / 1e12);
}

}  // namespace

void require_memory(double bytes, std::string_view job) {
  const double limit = memory_limit();
  if (bytes <= limit) return;
  throw InputError(fmt::format("{} needs about {} of memory, but the limit here is {}", job,
                               size_text(bytes), size_text(limit)));
}

void prefer_huge_pages(void* data, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  // Only advice, so a refusal does not matter.
  if (std::align(kHugePage, kHugePage, data, bytes) != nullptr)
    madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

}  // namespace normalign::detail
