#include "runtime/temporary_file.hpp"

#include <unistd.h>

#include <array>
#include <atomic>

namespace normalign::detail {
namespace {

// A command has a few outputs at most; a host with more has no handler that reads this list.
// Whoever takes a path out of its slot owns it, so a handler never reads freed memory.
std::array<std::atomic<const std::string*>, 16> listed_paths;

}  // namespace

TemporaryFileGuard::TemporaryFileGuard(const std::string& path) {
  const auto* copy = new std::string(path);
  for (int slot = 0; slot < std::ssize(listed_paths); ++slot) {
    const std::string* vacant = nullptr;
    if (listed_paths[slot].compare_exchange_strong(vacant, copy)) {
      slot_ = slot;
      return;
    }
  }
  delete copy;
}

TemporaryFileGuard::~TemporaryFileGuard() {
  if (slot_ >= 0) delete listed_paths[slot_].exchange(nullptr);
}

void remove_temporary_files() noexcept {
  for (auto& slot : listed_paths) {
    const std::string* const path = slot.exchange(nullptr);
    if (path == nullptr) continue;
    unlink(path->c_str());
    slot = path;  // For its guard to free; a signal handler may not.
  }
}

}  // namespace normalign::detail
