#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace normalign::detail {

/// Gathers a string of unknown length. A growing std::string would hold a chromosome twice while
/// it moves; this gives each block back to the system as soon as it has been copied.
class ResidueBuffer {
 public:
  void append(std::string_view text);
  /// Leaves the buffer empty.
  std::string take();

 private:
  struct Unmap {
    void operator()(char* block) const;
  };

  std::vector<std::unique_ptr<char, Unmap>> blocks_;
  std::size_t size_ = 0;
};

}  // namespace normalign::detail
