#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace normalign::detail {

/// Bytes that are put aside to be read later: in memory while they are few, and then in a nameless
/// file under TMPDIR. Throws InputError if that fails.
class Spool {
 public:
  explicit Spool(std::size_t most_in_memory = std::size_t{4} << 20)
      : most_in_memory_(most_in_memory) {}
  ~Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  [[nodiscard]] std::int64_t size() const { return in_file_ + std::ssize(tail_); }
  void append(std::string_view bytes);
  /// Several threads may read at once.
  [[nodiscard]] std::string read(std::int64_t offset, std::int64_t count) const;

 private:
  void write_to_file(std::string_view bytes);
  [[noreturn]] void fail(int error) const;

  std::size_t most_in_memory_;
  std::string folder_;
  int descriptor_ = -1;
  std::int64_t in_file_ = 0;
  std::string tail_;
};

}  // namespace normalign::detail
