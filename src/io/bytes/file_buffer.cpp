#include "io/bytes/file_buffer.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "normalign/error.hpp"

namespace normalign::detail {

void throw_write_error(const std::string& name, int error) {
  throw InputError(name + ": cannot write: " + std::generic_category().message(error));
}

FileBuffer::FileBuffer(int descriptor, std::string name, bool gzip)
    : descriptor_(descriptor),
      name_(std::move(name)),
      pending_(gzip ? BgzfPacker::kBlockSize : std::size_t{1} << 16) {
  setp(pending_.data(), pending_.data() + pending_.size());
  if (gzip) packer_.emplace();
}

void FileBuffer::finish() {
  drain();
  if (packer_) write_all(BgzfPacker::kEndOfFile);
}

FileBuffer::int_type FileBuffer::overflow(int_type c) {
  drain();
  return c == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(c));
}

int FileBuffer::sync() {
  drain();
  return 0;
}

void FileBuffer::drain() {
  const std::string_view bytes(pbase(), pptr());
  setp(pbase(), epptr());
  write_all(packer_ && !bytes.empty() ? packer_->pack(bytes) : bytes);
}

void FileBuffer::write_all(std::string_view bytes) {
  while (error_ == 0 && !bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno != EINTR) {
      error_ = errno;
    }
  }
  if (error_ != 0) throw_write_error(name_, error_);
}

}  // namespace normalign::detail
