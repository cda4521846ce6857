#pragma once

#include <optional>
#include <streambuf>
#include <string>
#include <string_view>
#include <vector>

#include "io/bytes/bgzf.hpp"

namespace normalign::detail {

/// Throws InputError("NAME: cannot write: ..."), with the text of an errno value.
[[noreturn]] void throw_write_error(const std::string& name, int error);

/// Buffered and optionally BGZF-compressed output to a descriptor that someone else closes.
/// A failed write throws InputError, and so does every later one.
class FileBuffer final : public std::streambuf {
 public:
  FileBuffer(int descriptor, std::string name, bool gzip);
  FileBuffer(const FileBuffer&) = delete;
  FileBuffer& operator=(const FileBuffer&) = delete;

  /// Writes what is pending, and BGZF's end-of-file block.
  void finish();

 private:
  int_type overflow(int_type c) override;
  int sync() override;
  void drain();
  void write_all(std::string_view bytes);

  int descriptor_;
  std::string name_;
  std::vector<char> pending_;
  std::optional<BgzfPacker> packer_;
  int error_ = 0;
};

}  // namespace normalign::detail
