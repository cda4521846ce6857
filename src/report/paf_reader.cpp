#include "report/paf_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/cigar.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kColumns = 12;
constexpr std::size_t kQueryColumn = 0;
constexpr std::size_t kStrandColumn = 4;
constexpr std::size_t kTargetColumn = 5;
constexpr std::size_t kMatchesColumn = 9;
constexpr std::size_t kBlockLengthColumn = 10;
/// Far beyond any genome, and far enough from overflow for the arithmetic of drawing.
constexpr std::int64_t kMostResidues = 1'000'000'000'000;
constexpr double kMostPafScore = 1e12;

template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// An M counts as a match.
std::optional<Cigar> parse_cigar(std::string_view text) {
  Cigar cigar;
  while (!text.empty()) {
    const std::size_t letter = text.find_first_not_of("0123456789");
    if (letter == std::string_view::npos) return std::nullopt;
    const auto length = parse_number<std::uint32_t>(text.substr(0, letter));
    if (!length) return std::nullopt;
    switch (text[letter]) {
      case 'M':
      case '=': cigar.push_back({Op::kMatch, *length}); break;
      case 'X': cigar.push_back({Op::kMismatch, *length}); break;
      case 'I': cigar.push_back({Op::kInsertion, *length}); break;
      case 'D':
      case 'N': cigar.push_back({Op::kDeletion, *length}); break;
      case 'S':
      case 'H':
      case 'P': break;
      default: return std::nullopt;
    }
    text.remove_prefix(letter + 1);
  }
  return cigar;
}

bool spans(const Cigar& cigar, const Alignment& alignment) {
  const ColumnCounts counts = count_columns(cigar);
  const std::int64_t pairs = counts.matches + counts.mismatches;
  return pairs + counts.deleted == alignment.target_end - alignment.target_start &&
         pairs + counts.inserted == alignment.query_end - alignment.query_start;
}

class PafReader {
 public:
  PafReader(LineReader& lines, bool keep_cigars) : lines_(lines), keep_cigars_(keep_cigars) {}

  DotPlot read(Monitor& monitor) {
    for (std::string_view line; lines_.next(line);) {
      monitor.poll();
      if (line.find_first_not_of(" \t") == std::string_view::npos) continue;
      split(line);
      if (!line.starts_with('#') || has_strand()) read_row();
    }
    if (unusable_cigars_ > 0) {
      monitor.warn(fmt::format(
          "{}: drew {} alignment(s) straight, since the CIGAR does not fit the coordinates",
          lines_.name(), unusable_cigars_));
    }
    if (plot_.traces.empty()) monitor.warn(lines_.name() + " holds no alignment");
    return std::move(plot_);
  }

 private:
  using Indices = std::unordered_map<std::string, std::size_t>;

  struct Interval {
    std::size_t record = 0;
    std::int64_t start = 0;
    std::int64_t end = 0;
  };

  void split(std::string_view line) {
    fields_.clear();
    for (std::size_t start = 0; start <= line.size();) {
      const std::size_t end = std::min(line.find('\t', start), line.size());
      const std::string_view field = line.substr(start, end - start);
      fields_.push_back(field.substr(0, field.find_last_not_of(' ') + 1));
      start = end + 1;
    }
  }

  /// Tells a row whose query's name starts with '#' from a comment.
  [[nodiscard]] bool has_strand() const {
    return fields_.size() >= kColumns &&
           (fields_[kStrandColumn] == "+" || fields_[kStrandColumn] == "-");
  }

  std::int64_t count_in(std::size_t column) {
    const auto value = parse_number<std::int64_t>(fields_[column]);
    if (!value || *value < 0 || *value > kMostResidues) {
      lines_.fail(fmt::format("column {} must be a whole number from 0 to 10^12", column + 1));
    }
    return *value;
  }

  [[nodiscard]] std::string_view genome_of_row() const {
    constexpr std::string_view kTag = "gn:Z:";
    for (std::size_t column = kColumns; column < fields_.size(); ++column) {
      if (fields_[column].starts_with(kTag)) return fields_[column].substr(kTag.size());
    }
    return {};
  }

  /// Reads the name, length, start and end that begin at `column`.
  Interval read_interval(std::string_view role, std::size_t column,
                         std::vector<PlotRecord>& records, Indices& indices,
                         std::string_view genome = {}) {
    const std::int64_t length = count_in(column + 1);
    const std::int64_t start = count_in(column + 2);
    const std::int64_t end = count_in(column + 3);
    if (start > end || end > length) {
      lines_.fail(fmt::format("{}-{} is not a stretch of the {}, whose length is {}", start, end,
                              role, length));
    }
    const auto [entry, is_new] =
        indices.try_emplace(fmt::format("{}\t{}", genome, fields_[column]), records.size());
    if (is_new) records.push_back({std::string(fields_[column]), length, std::string(genome)});
    if (records[entry->second].length != length) {
      lines_.fail(fmt::format("the {}'s length is {}, but an earlier line gave {} for that name",
                              role, length, records[entry->second].length));
    }
    return {entry->second, start, end};
  }

  void read_tag(std::string_view tag, Alignment& alignment) {
    constexpr std::size_t kPrefix = 5;
    if (tag.starts_with("ns:f:")) {
      alignment.normalized_score = parse_number<double>(tag.substr(kPrefix));
      const bool usable =
          alignment.normalized_score && std::abs(*alignment.normalized_score) <= kMostPafScore;
      if (!usable) lines_.fail("the ns:f tag must be a number");
    } else if (tag.starts_with("ch:i:")) {
      alignment.chain = parse_number<std::int64_t>(tag.substr(kPrefix));
    } else if (tag.starts_with("cg:Z:") && tag != "cg:Z:*") {
      std::optional<Cigar> cigar = parse_cigar(tag.substr(kPrefix));
      if (cigar && spans(*cigar, alignment)) {
        alignment.cigar = std::move(*cigar);
        tells_mismatches_ = tag.find('M') == std::string_view::npos;
      } else {
        ++unusable_cigars_;
      }
    }
  }

  void read_row() {
    if (fields_.size() < kColumns) {
      lines_.fail(fmt::format("not PAF: expected {} or more tab-separated columns, found {}",
                              kColumns, fields_.size()));
    }
    if (fields_[kStrandColumn] == "*") return;
    if (!has_strand()) lines_.fail("not PAF: column 5 must be the strand, + or -");
    const Interval query =
        read_interval("query", kQueryColumn, plot_.queries, query_indices_, genome_of_row());
    const Interval target = read_interval("target", kTargetColumn, plot_.targets, target_indices_);
    const std::int64_t matches = count_in(kMatchesColumn);
    const std::int64_t columns = std::max(count_in(kBlockLengthColumn), matches);

    Alignment alignment{target.record, query.record, static_cast<Strand>(fields_[kStrandColumn][0]),
                        target.start,  target.end,   query.start,
                        query.end};
    for (std::size_t column = kColumns; column < fields_.size(); ++column) {
      read_tag(fields_[column], alignment);
    }
    plot_.traces.push_back(trace_of(alignment, matches, columns));
    if (keep_cigars_ && tells_mismatches_) plot_.traces.back().cigar = std::move(alignment.cigar);
  }

  LineReader& lines_;
  bool keep_cigars_;
  bool tells_mismatches_ = false;  ///< Of the last CIGAR.
  std::vector<std::string_view> fields_;
  DotPlot plot_;
  Indices target_indices_;
  Indices query_indices_;
  std::int64_t unusable_cigars_ = 0;
};

}  // namespace

DotPlot read_paf(LineReader& lines, const Execution& execution, bool keep_cigars) {
  Monitor monitor(execution);
  return PafReader(lines, keep_cigars).read(monitor);
}

}  // namespace normalign::detail
