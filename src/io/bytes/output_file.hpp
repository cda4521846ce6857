#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace normalign::detail {

/// A destination that appears whole or not at all, as BGZF if its name ends in ".gz".
/// Devices and pipes are written directly.
class OutputFile {
 public:
  /// An empty path or "-" is standard output. Throws at once if the path cannot be written or is
  /// one of `inputs`, which are sources as read_sequences() takes them.
  explicit OutputFile(const std::string& path, const std::vector<std::string>& inputs = {});
  /// Discards what was not committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  std::ostream& stream();
  /// Throws InputError, naming the file and the cause, if any write failed.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace normalign::detail
