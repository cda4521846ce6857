#pragma once

#include <memory>
#include <streambuf>
#include <string>
#include <string_view>
#include <vector>

struct z_stream_s;

namespace normalign::detail {

/// Throws InputError("NAME: cannot write: ..."), with the text of an errno value.
[[noreturn]] void throw_write_error(const std::string& name, int error);

/// Buffered and optionally gzipped output to a descriptor that someone else closes.
/// A failed write throws InputError, and so does every later one.
class FileBuffer final : public std::streambuf {
 public:
  FileBuffer(int descriptor, std::string name, bool gzip);
  ~FileBuffer() override;
  FileBuffer(const FileBuffer&) = delete;
  FileBuffer& operator=(const FileBuffer&) = delete;

  /// Writes what is pending, and the gzip trailer.
  void finish() { drain(true); }

 private:
  int_type overflow(int_type c) override;
  int sync() override;
  void drain(bool is_last);
  void write_all(std::string_view bytes);

  int descriptor_;
  std::string name_;
  std::vector<char> pending_;
  std::unique_ptr<z_stream_s> gzip_;
  int error_ = 0;
};

}  // namespace normalign::detail
