#include "io/bytes/file_buffer.hpp"

#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <new>
#include <system_error>

#include "normalign/error.hpp"

namespace normalign::detail {

void throw_write_error(const std::string& name, int error) {
  throw InputError(name + ": cannot write: " + std::generic_category().message(error));
}

FileBuffer::FileBuffer(int descriptor, std::string name, bool gzip)
    : descriptor_(descriptor), name_(std::move(name)), pending_(std::size_t{1} << 16) {
  setp(pending_.data(), pending_.data() + pending_.size());
  if (!gzip) return;
  // Higher levels are several times slower on DNA, for a few percent.
  constexpr int kLevel = 4;
  gzip_ = std::make_unique<z_stream>();
  if (deflateInit2(gzip_.get(), kLevel, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) !=
      Z_OK) {
    throw std::bad_alloc();
  }
}

FileBuffer::~FileBuffer() {
  if (gzip_) deflateEnd(gzip_.get());
}

FileBuffer::int_type FileBuffer::overflow(int_type c) {
  drain(false);
  return c == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(c));
}

int FileBuffer::sync() {
  drain(false);
  return 0;
}

void FileBuffer::drain(bool is_last) {
  const auto size = static_cast<std::size_t>(pptr() - pbase());
  setp(pbase(), epptr());
  if (!gzip_) {
    write_all({pending_.data(), size});
    return;
  }
  gzip_->next_in = reinterpret_cast<Bytef*>(pending_.data());
  gzip_->avail_in = static_cast<uInt>(size);
  std::array<char, 1 << 14> packed{};
  do {
    gzip_->next_out = reinterpret_cast<Bytef*>(packed.data());
    gzip_->avail_out = static_cast<uInt>(packed.size());
    deflate(gzip_.get(), is_last ? Z_FINISH : Z_NO_FLUSH);
    write_all({packed.data(), packed.size() - gzip_->avail_out});
  } while (gzip_->avail_out == 0);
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
