#include "runtime/memory.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <string>

#include "normalign/error.hpp"
#include "runtime/control_group.hpp"

namespace normalign::detail {
namespace {

double bytes_of_pages(long pages) {
  return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

double memory_limit() {
  static const double physical = bytes_of_pages(sysconf(_SC_PHYS_PAGES));
  return std::min({physical, control_group_limits().memory_bytes, address_space_limit()});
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

void require_more_memory(double bytes, std::string_view job) {
  constexpr double kWorthAsking = 1e8;
  if (bytes < kWorthAsking) return;
  long mapped = 0;
  long resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  require_memory(bytes_of_pages(resident) + bytes, job);
}

double address_space_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  return static_cast<double>(limit.rlim_cur);
}

double address_space_in_use() {
  long pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return bytes_of_pages(pages);
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void prefer_huge_pages(void* data, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  // Only advice, so a refusal does not matter.
  if (std::align(kHugePage, kHugePage, data, bytes) != nullptr)
    madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

}  // namespace normalign::detail
