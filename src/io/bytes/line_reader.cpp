#include "io/bytes/line_reader.hpp"

#include <fmt/format.h>

#include <cstring>

namespace normalign::detail {
namespace {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

/// The bytes at the end of `text` that may be only the start of a UTF-8 character.
std::size_t split_character_size(std::string_view text) {
  for (std::size_t size = 1; size <= 3 && size < text.size(); ++size) {
    if (static_cast<unsigned char>(text[text.size() - size]) >= 0xc0) return size;
  }
  return 0;
}

}  // namespace

Input Input::open(const std::string& path) {
  if (path.empty()) throw InputError("a file name is empty");
  const std::string name(path == "-" ? kStandardInputName : path);
  try {
    return {name, decompressed(open_file(path))};
  } catch (const StreamError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

Input Input::from_memory(std::string_view content, std::string name) {
  try {
    std::unique_ptr<ByteSource> bytes = decompressed(open_memory(content));
    return {std::move(name), std::move(bytes)};
  } catch (const StreamError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

LineReader::LineReader(Input input, std::size_t buffer_size)
    : input_(std::move(input)), buffer_(buffer_size, '\0') {
  input_.bytes = transcoded(std::move(input_.bytes));
}

bool LineReader::next(std::string_view& line) {
  if (!next_start(line)) return false;
  line = whole_line();
  return true;
}

bool LineReader::next_start(std::string_view& piece) {
  if (put_back_) {
    put_back_ = false;
    piece = piece_;
    return true;
  }
  while (next_piece(piece)) {
  }
  if (begin_ == end_ && !fill()) return false;
  take_piece();
  ++line_number_;
  // On any line, since joining files with `cat` leaves their marks in the middle.
  while (piece_.starts_with(kByteOrderMark)) piece_.remove_prefix(kByteOrderMark.size());
  piece = piece_;
  return true;
}

bool LineReader::next_piece(std::string_view& piece) {
  if (!line_is_open_) return false;
  take_piece();
  piece = piece_;
  return true;
}

std::string_view LineReader::whole_line() {
  if (!line_is_open_) return piece_;
  long_line_ = piece_;
  for (std::string_view piece; next_piece(piece);) long_line_ += piece;
  piece_ = long_line_;
  return piece_;
}

void LineReader::put_back() { put_back_ = true; }

void LineReader::fail_at(std::int64_t line_number, std::string_view cause) {
  std::string message(cause);
  try {
    input_.bytes->verify_rest();
  } catch (const StreamError& damage) {
    message = damage.what();
  }
  throw InputError(fmt::format("{}: line {}: {}", name(), line_number, message));
}

void LineReader::take_piece() {
  std::size_t searched = 0;
  for (;;) {
    const std::string_view unread(buffer_.data() + begin_, end_ - begin_);
    const std::size_t length = unread.find('\n', searched);
    if (length != std::string_view::npos) {
      piece_ = unread.substr(0, length);
      begin_ += length + 1;
      line_is_open_ = false;
      return;
    }
    searched = unread.size();
    const bool is_full = unread.size() == buffer_.size();
    if (is_full || !fill()) {
      piece_ = {buffer_.data() + begin_, end_ - begin_};
      if (is_full) piece_.remove_suffix(split_character_size(piece_));
      begin_ += piece_.size();
      line_is_open_ = is_full;
      return;
    }
  }
}

bool LineReader::fill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  const std::int64_t line_being_read = line_number_ + (line_is_open_ ? 0 : 1);
  for (const std::size_t old_end = end_; end_ == old_end;) {
    if (met_zero_byte_) fail_at(line_being_read, "binary data (a zero byte), where text should be");
    char* const fresh = buffer_.data() + end_;
    std::size_t count = 0;
    try {
      count = input_.bytes->read(fresh, buffer_.size() - end_);
    } catch (const StreamError& error) {
      throw InputError(fmt::format("{}: line {}: {}", name(), line_being_read, error.what()));
    }
    if (count == 0) return false;
    const std::size_t text_size = ::strnlen(fresh, count);
    met_zero_byte_ = text_size < count;
    end_ += unify_line_ends(fresh, text_size);
  }
  return true;
}

std::size_t LineReader::unify_line_ends(char* text, std::size_t size) {
  if (!after_carriage_return_ && std::memchr(text, '\r', size) == nullptr) return size;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const char c = text[i];
    if (c != '\n' || !after_carriage_return_) text[kept++] = c == '\r' ? '\n' : c;
    after_carriage_return_ = c == '\r';
  }
  return kept;
}

}  // namespace normalign::detail
