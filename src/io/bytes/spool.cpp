#include "io/bytes/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "normalign/error.hpp"

namespace normalign::detail {

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spool::append(std::string_view bytes) {
  if (tail_.size() + bytes.size() <= most_in_memory_) {
    tail_ += bytes;
    return;
  }
  write_to_file(tail_);
  tail_.clear();
  write_to_file(bytes);
}

std::string Spool::read(std::int64_t offset, std::int64_t count) const {
  std::string bytes(static_cast<std::size_t>(count), '\0');
  const std::int64_t from_file = std::clamp<std::int64_t>(in_file_ - offset, 0, count);
  for (std::int64_t done = 0; done < from_file;) {
    const ssize_t got = ::pread(descriptor_, bytes.data() + done, from_file - done, offset + done);
    if (got == 0 || (got < 0 && errno != EINTR)) fail(got == 0 ? EIO : errno);
    done += std::max<ssize_t>(got, 0);
  }
  if (from_file < count) {
    tail_.copy(bytes.data() + from_file, count - from_file, offset + from_file - in_file_);
  }
  return bytes;
}

void Spool::write_to_file(std::string_view bytes) {
  if (descriptor_ < 0) {
    const char* const chosen = std::getenv("TMPDIR");
    folder_ = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string path = folder_ + "/normalign-XXXXXX";
    descriptor_ = ::mkostemp(path.data(), O_CLOEXEC);
    if (descriptor_ < 0) fail(errno);
    ::unlink(path.c_str());
  }
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail(errno);
    bytes.remove_prefix(static_cast<std::size_t>(count));
    in_file_ += count;
  }
}

void Spool::fail(int error) const {
  throw InputError(folder_ + ": cannot use a temporary file: " +
                   std::generic_category().message(error) + "; set TMPDIR to a folder with room");
}

}  // namespace normalign::detail
