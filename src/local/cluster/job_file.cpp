#include "local/cluster/job_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ostream>

#include "io/text.hpp"

namespace normalign::detail {

JobFileWriter::JobFileWriter(std::ostream& out, std::string_view kind, std::int64_t version,
                             const JobHeader& header)
    : out_(out) {
  write(fmt::format("normalign-{}", kind), {version});
  write("job", {header.sequences_checksum, header.options_checksum});
  write("division", {header.division});
  if (!header.changes) return;
  std::vector<std::int64_t> counts(header.changes->pairs.begin(), header.changes->pairs.end());
  counts.insert(counts.end(),
                {std::llround(header.changes->gaps), std::llround(header.changes->gap_bases)});
  write("changes", counts);
}

void JobFileWriter::write(std::string_view keyword, const std::vector<std::int64_t>& numbers,
                          std::string_view text) {
  const std::string line =
      fmt::format("{} {}{}{}", keyword, fmt::join(numbers, " "), text.empty() ? "" : " ", text);
  checksum_.add(line);
  out_ << line << '\n';
}

JobFileReader::JobFileReader(LineReader& lines, std::string_view kind, std::int64_t latest_version)
    : lines_(lines), kind_(kind) {
  if (!next_is(fmt::format("normalign-{}", kind)))
    lines.fail(fmt::format("this is not a file that `normalign {}` wrote", kind));
  version_ = numbers<1>()[0];
  if (version_ < 1 || version_ > latest_version) {
    lines.fail(
        fmt::format("the {} has format version {}, and this normalign reads versions 1 to {}", kind,
                    version_, latest_version));
  }
}

JobHeader JobFileReader::header(bool has_division) {
  const auto [sequences_checksum, options_checksum] = expect<2>("job");
  JobHeader header{sequences_checksum, options_checksum};
  if (!has_division) return header;
  header.division = expect<1>("division")[0];
  if (!next_is("changes")) return header;
  const auto counts = numbers<18>();
  ChangeCounts& changes = header.changes.emplace();
  std::copy_n(counts.begin(), changes.pairs.size(), changes.pairs.begin());
  changes.gaps = static_cast<double>(counts[16]);
  changes.gap_bases = static_cast<double>(counts[17]);
  return header;
}

bool JobFileReader::next_is(std::string_view keyword) {
  if (!keyword_) {
    if (!lines_.next(rest_))
      lines_.fail(fmt::format("the {} is cut short; run its job again", kind_));
    earlier_lines_ = checksum_;
    checksum_.add(rest_);
    keyword_ = take_word(rest_);
  }
  if (keyword_ != keyword) return false;
  keyword_.reset();
  return true;
}

void JobFileReader::read_numbers(std::span<std::int64_t> values, std::string_view* text) {
  constexpr std::int64_t kLargestScore = std::int64_t{1} << 61;
  for (std::int64_t& value : values) {
    const std::string_view word = take_word(rest_);
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    require(error == std::errc() && end == word.data() + word.size() && value >= 0 &&
            value <= (text != nullptr ? kLargestScore : kLargestInFile));
  }
  if (text == nullptr) return require(take_word(rest_).empty());
  *text = skip_blanks(rest_);
}

Anchor JobFileReader::anchor() {
  const auto [row, column, length, score] = numbers<4>();
  require(std::max(length, score) <= Axis::kLongestRecord);
  return {row, column, static_cast<std::int32_t>(length), static_cast<std::int32_t>(score)};
}

void JobFileReader::require(bool is_sound) {
  if (!is_sound) lines_.fail(fmt::format("the {} is damaged; run its job again", kind_));
}

void JobFileReader::finish() {
  const auto [checksum] = expect<1>("end");
  require(checksum == earlier_lines_.value() && !lines_.next(rest_));
}

}  // namespace normalign::detail
