#pragma once

#include <zlib.h>

#include <array>
#include <iosfwd>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "local/anchor/anchor.hpp"
#include "local/preset/fitted_scores.hpp"

// What a plan and a part have in common: lines of a keyword and some numbers, under a checksum.
namespace normalign::detail {

class Checksum {
 public:
  void add(const void* bytes, std::size_t size) {
    crc_ = crc32_z(crc_, static_cast<const Bytef*>(bytes), size);
  }
  void add(std::string_view text) { add(text.data(), text.size()); }
  [[nodiscard]] std::int64_t value() const { return static_cast<std::int64_t>(crc_); }

 private:
  uLong crc_ = 0;
};

/// To be raised by any change that gives a shard other work: the scan's tiles, the chunks of the
/// query, the preset's sample, or the guides of a map and their pieces.
constexpr std::int64_t kDivision = 4;
/// Bounds every number but a score, so that sums of them cannot overflow.
constexpr std::int64_t kLargestInFile = std::int64_t{1} << 40;

/// The search that a file belongs to.
struct JobHeader {
  /// Of the residues, and of the options that decide the result.
  std::int64_t sequences_checksum = 0;
  std::int64_t options_checksum = 0;
  /// Numbers the way in which the work was divided. Parts before version 3 do not say, and have 0.
  std::int64_t division = 0;
  std::optional<ChangeCounts> changes;  ///< See SharedWork.
};

class JobFileWriter {
 public:
  /// `kind` is "part" or "plan".
  JobFileWriter(std::ostream& out, std::string_view kind, std::int64_t version,
                const JobHeader& header);

  void write(std::string_view keyword, const std::vector<std::int64_t>& numbers,
             std::string_view text = {});
  void finish() { write("end", {checksum_.value()}); }

 private:
  std::ostream& out_;
  Checksum checksum_;
};

/// Throws InputError if the file is of another kind or a later version, or is damaged or cut short.
class JobFileReader {
 public:
  /// Reads the first line.
  JobFileReader(LineReader& lines, std::string_view kind, std::int64_t latest_version);

  [[nodiscard]] std::int64_t version() const { return version_; }
  JobHeader header(bool has_division);
  /// Takes the next line if it has this keyword.
  bool next_is(std::string_view keyword);
  /// The rest of that line. With `text`, a last word follows the numbers.
  template <std::size_t kCount>
  std::array<std::int64_t, kCount> numbers(std::string_view* text = nullptr) {
    std::array<std::int64_t, kCount> values{};
    read_numbers(values, text);
    return values;
  }
  template <std::size_t kCount>
  std::array<std::int64_t, kCount> expect(std::string_view keyword) {
    require(next_is(keyword));
    return numbers<kCount>();
  }
  /// The rest of a `seed` line.
  Anchor anchor();
  void require(bool is_sound);
  /// The last line must come next.
  void finish();

 private:
  void read_numbers(std::span<std::int64_t> values, std::string_view* text);

  LineReader& lines_;
  std::string_view kind_;
  std::int64_t version_ = 0;
  std::optional<std::string_view> keyword_;  // Of a line that is not taken yet.
  std::string_view rest_;
  Checksum checksum_;
  Checksum earlier_lines_;
};

}  // namespace normalign::detail
