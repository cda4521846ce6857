#include "io/bytes/byte_source.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

namespace normalign::detail {
namespace {

[[noreturn]] void throw_system_error(const std::string& action) {
  if (errno == EISDIR) throw StreamError("is a folder, not a file");
  throw StreamError(action + ": " + std::generic_category().message(errno));
}

class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw_system_error("cannot open");
  }
  ~FileSource() override { ::close(descriptor_); }

 private:
  std::size_t produce(char* into, std::size_t size) override {
    // A terminal signals its end only once.
    while (!ended_) {
      const ssize_t count = ::read(descriptor_, into, size);
      if (count > 0) return static_cast<std::size_t>(count);
      if (count < 0 && errno != EINTR) throw_system_error("cannot read");
      ended_ = count == 0;
    }
    return 0;
  }

  int descriptor_;
  bool ended_ = false;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}

 private:
  std::size_t produce(char* into, std::size_t size) override {
    const std::size_t count = rest_.copy(into, size);
    rest_.remove_prefix(count);
    return count;
  }

  std::string_view rest_;
};

}  // namespace

std::size_t ByteSource::read(char* into, std::size_t size) {
  if (ahead_.empty()) return produce(into, size);
  const std::size_t count = ahead_.copy(into, size);
  ahead_.erase(0, count);
  return count;
}

std::string_view ByteSource::peek(std::size_t size) {
  std::array<char, 256> more{};
  while (ahead_.size() < size) {
    const std::size_t count = produce(more.data(), std::min(more.size(), size - ahead_.size()));
    if (count == 0) break;
    ahead_.append(more.data(), count);
  }
  return std::string_view(ahead_).substr(0, size);
}

std::unique_ptr<ByteSource> open_file(const std::string& path) {
  return std::make_unique<FileSource>(path);
}

std::unique_ptr<ByteSource> open_memory(std::string_view bytes) {
  return std::make_unique<MemorySource>(bytes);
}

}  // namespace normalign::detail
