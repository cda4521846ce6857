#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "io/bytes/byte_source.hpp"

namespace normalign::detail {

inline constexpr std::string_view kStandardInputName = "standard input";

/// A file's decompressed bytes, and what messages call it.
struct Input {
  std::string name;
  std::unique_ptr<ByteSource> bytes;

  /// "-" is standard input. Both throw InputError, naming the file and the cause.
  static Input open(const std::string& path);
  /// `content` must outlive the Input.
  static Input from_memory(std::string_view content, std::string name = "input");
};

/// The lines of a text file, whatever its compression, Unicode encoding and line ends, without
/// those ends or byte-order marks. Throws InputError for damaged or binary data.
///
///     LineReader lines(path);
///     for (std::string_view line; lines.next(line);) {
///       if (!is_good(line)) lines.fail("expected 12 columns");
///     }
///
/// A view lasts until the next call that reads.
class LineReader {
 public:
  explicit LineReader(const std::string& path) : LineReader(Input::open(path)) {}
  explicit LineReader(Input input, std::size_t buffer_size = std::size_t{1} << 16);

  /// False at the end of the file.
  bool next(std::string_view& line);

  /// As next(), but gives only the start of a line that is longer than the buffer.
  bool next_start(std::string_view& piece);
  /// The line's next piece; false when it has no more.
  bool next_piece(std::string_view& piece);
  /// The latest piece together with the rest of its line.
  std::string_view whole_line();
  /// Makes the next call of next() or next_start() give the latest piece again.
  void put_back();

  [[nodiscard]] const std::string& name() const { return input_.name; }
  /// Of the latest line, from 1.
  [[nodiscard]] std::int64_t line_number() const { return line_number_; }
  /// Throws InputError("NAME: line N: cause").
  [[noreturn]] void fail(std::string_view cause) { fail_at(line_number_, cause); }
  [[noreturn]] void fail_at(std::int64_t line_number, std::string_view cause);

 private:
  void take_piece();
  bool fill();
  std::size_t unify_line_ends(char* text, std::size_t size);

  Input input_;
  std::string buffer_;
  std::size_t begin_ = 0;  ///< The unread text is buffer_[begin_, end_).
  std::size_t end_ = 0;
  std::string long_line_;
  std::string_view piece_;
  std::int64_t line_number_ = 0;
  bool line_is_open_ = false;
  bool put_back_ = false;
  bool after_carriage_return_ = false;
  bool met_zero_byte_ = false;
};

}  // namespace normalign::detail
