#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "normalign/error.hpp"

namespace normalign::detail {

/// A fault met below the level of lines. Whoever knows the file and the place adds them.
class StreamError : public InputError {
 public:
  using InputError::InputError;
};

/// Bytes that can be read once, in order, with a look ahead. Reading throws StreamError.
class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// Reads up to `size` bytes, and none only at the end.
  std::size_t read(char* into, std::size_t size);
  /// The next `size` bytes, or fewer at the end, left unread.
  std::string_view peek(std::size_t size);
  /// Reads on to the checksum, if there is one. Damage is a better explanation of bad content
  /// than the content itself.
  virtual void verify_rest() {}

 private:
  virtual std::size_t produce(char* into, std::size_t size) = 0;

  std::string ahead_;
};

/// A file or pipe; "-" is standard input.
std::unique_ptr<ByteSource> open_file(const std::string& path);
/// `bytes` must outlive the source.
std::unique_ptr<ByteSource> open_memory(std::string_view bytes);

/// Undoes gzip, concatenated gzip and bgzip, and refuses other kinds of compression.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source);
/// Turns UTF-16 and UTF-32 into UTF-8.
std::unique_ptr<ByteSource> transcoded(std::unique_ptr<ByteSource> source);

}  // namespace normalign::detail
