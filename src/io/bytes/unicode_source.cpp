#include <cstdint>
#include <optional>
#include <vector>

#include "io/bytes/byte_source.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::size_t unit_size;
  bool big_endian;
};

std::optional<Encoding> wide_encoding(std::string_view start) {
  if (start.starts_with("\xff\xfe\0\0"sv)) return Encoding{4, false};
  if (start.starts_with("\0\0\xfe\xff"sv)) return Encoding{4, true};
  if (start.starts_with("\xff\xfe")) return Encoding{2, false};
  if (start.starts_with("\xfe\xff")) return Encoding{2, true};
  if (start.size() < 4) return std::nullopt;
  // With no byte-order mark, UTF-16 shows as ASCII with a zero in every other byte.
  const auto is_text = [](char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); };
  for (const std::size_t zero : {0U, 1U}) {
    if (start[zero] == 0 && start[zero + 2] == 0 && is_text(start[1 - zero]) &&
        is_text(start[3 - zero])) {
      return Encoding{2, zero == 0};
    }
  }
  return std::nullopt;
}

class UnicodeSource final : public ByteSource {
 public:
  UnicodeSource(std::unique_ptr<ByteSource> wide, Encoding encoding)
      : wide_(std::move(wide)), encoding_(encoding) {}

  void verify_rest() override { wide_->verify_rest(); }

 private:
  std::size_t produce(char* into, std::size_t size) override {
    while (delivered_ == text_.size()) {
      if (!decode_more()) return 0;
    }
    const std::size_t count = text_.copy(into, size, delivered_);
    delivered_ += count;
    return count;
  }

  bool decode_more() {
    // Raised one call late, so that the text before the fault gives its line number.
    if (invalid_) fail("holds an invalid character");
    text_.clear();
    delivered_ = 0;
    const std::size_t count = wide_->read(input_.data(), input_.size());
    if (count == 0 && (unit_bytes_ > 0 || high_surrogate_ != 0)) fail("ends within a character");
    for (std::size_t i = 0; i < count && !invalid_; ++i) {
      const std::uint32_t byte = static_cast<unsigned char>(input_[i]);
      unit_ = encoding_.big_endian ? unit_ << 8 | byte : unit_ | byte << (8 * unit_bytes_);
      if (++unit_bytes_ < encoding_.unit_size) continue;
      take_unit(unit_);
      unit_ = 0;
      unit_bytes_ = 0;
    }
    return count > 0;
  }

  void take_unit(std::uint32_t unit) {
    const bool is_high = unit >= 0xd800 && unit < 0xdc00;
    const bool is_low = unit >= 0xdc00 && unit < 0xe000;
    if (is_low != (high_surrogate_ != 0) || unit > 0x10ffff) {
      invalid_ = true;
    } else if (is_high) {
      high_surrogate_ = unit;
    } else if (is_low) {
      append_utf8(text_, 0x10000 + ((high_surrogate_ - 0xd800) << 10) + (unit - 0xdc00));
      high_surrogate_ = 0;
    } else {
      append_utf8(text_, unit);
    }
  }

  [[noreturn]] void fail(const char* cause) const {
    throw StreamError("the UTF-" + std::to_string(8 * encoding_.unit_size) + " text " + cause);
  }

  std::unique_ptr<ByteSource> wide_;
  Encoding encoding_;
  std::vector<char> input_ = std::vector<char>(std::size_t{1} << 14);
  std::string text_;
  std::size_t delivered_ = 0;
  std::uint32_t unit_ = 0;
  std::size_t unit_bytes_ = 0;
  std::uint32_t high_surrogate_ = 0;
  bool invalid_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> transcoded(std::unique_ptr<ByteSource> source) {
  const std::optional<Encoding> encoding = wide_encoding(source->peek(4));
  if (!encoding) return source;
  return std::make_unique<UnicodeSource>(std::move(source), *encoding);
}

}  // namespace normalign::detail
