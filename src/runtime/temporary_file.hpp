#pragma once

#include <string>

namespace normalign::detail {

/// Lists a path for remove_temporary_files() for as long as it lives. It removes nothing itself.
class TemporaryFileGuard {
 public:
  explicit TemporaryFileGuard(const std::string& path);
  ~TemporaryFileGuard();
  TemporaryFileGuard(const TemporaryFileGuard&) = delete;
  TemporaryFileGuard& operator=(const TemporaryFileGuard&) = delete;

 private:
  int slot_ = -1;
};

/// Unlinks every listed path. Safe in a signal handler, for a process that is about to end.
void remove_temporary_files() noexcept;

}  // namespace normalign::detail
