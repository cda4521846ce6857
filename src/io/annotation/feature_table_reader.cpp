#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/annotation/columns.hpp"
#include "io/annotation/readers.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

struct LocationPart {
  Feature::Span span;
  bool minus = false;
};
using Location = std::vector<LocationPart>;

/// Reads "12", "<12..>34", "12^13" or "12.34". A part in another record, "X1.2:3..4", is left out.
bool take_range(std::string_view& text, Location& parts) {
  std::string_view range = text.substr(0, text.find_first_of(",)"));
  text.remove_prefix(range.size());
  if (range.find(':') != std::string_view::npos) return true;
  const auto end_of = [](std::string_view end) {
    return parse_position(end.substr(std::min(end.find_first_not_of("<>"), end.size())));
  };
  const std::size_t mark = range.find_first_of(".^");
  const std::optional<std::int64_t> first = end_of(range.substr(0, mark));
  const bool is_site = mark == std::string_view::npos || range[mark] == '^';
  const std::optional<std::int64_t> last =
      is_site ? first : end_of(range.substr(range.rfind('.') + 1));
  if (!first || !last || *first == 0 || *last == 0) return false;
  if (*first <= *last) {
    parts.push_back({{*first - 1, *last}});
  } else {
    // Plasmid editors cross the origin so; the caller knows where the record ends.
    parts.push_back({{*first - 1, -1}});
    parts.push_back({{0, *last}});
  }
  return true;
}

/// Appends the parts of the location that starts `text`, in the order that they are read in.
bool take_location(std::string_view& text, Location& parts, int depth) {
  constexpr int kDeepest = 16;
  const std::size_t open = text.find_first_of("(,)");
  if (open == std::string_view::npos || text[open] != '(') return take_range(text, parts);
  const std::string_view operation = text.substr(0, open);
  if (operation.empty() || !is_letter(operation.front()) || depth == kDeepest) return false;
  text.remove_prefix(open);
  const auto first = std::ssize(parts);
  do {
    text.remove_prefix(1);
    if (!take_location(text, parts, depth + 1)) return false;
  } while (text.starts_with(','));
  if (!text.starts_with(')')) return false;
  text.remove_prefix(1);
  if (operation == "complement") {
    std::reverse(parts.begin() + first, parts.end());
    for (auto part = parts.begin() + first; part != parts.end(); ++part) part->minus = !part->minus;
  }
  return true;
}

class FeatureTableReader {
 public:
  FeatureTableReader(const FlatFormat& format, LineReader& lines, FeatureCollector& features)
      : format_(format), lines_(lines), features_(features) {}

  void read_line(std::string_view line) {
    if (trim_blanks(line).empty()) return;
    const bool is_embl_row = line.starts_with("FT ");
    if (is_embl_row || (in_table_ && blank_size(line) > 0)) {
      read_table_line(line.substr(is_embl_row ? 2 : 0));
      return;
    }
    end_entry();
    if (format_.starts_record(line)) {
      header_ = {};
      is_complete_ = false;
    }
    if (blank_size(line) > 0) return;
    const std::string_view keyword = take_word(line);
    in_table_ = keyword == "FEATURES";
    is_complete_ |= keyword == format_.sequence_keyword || keyword.starts_with("//");
    format_.read_annotation(keyword, line, header_);
  }

  void finish() {
    if (!is_complete_) lines_.fail("the record is truncated: it lacks its '//'");
    end_entry();
  }

 private:
  void read_table_line(std::string_view line) {
    // Keys start in column 6 and all else in column 22, but editors turn blanks into tabs.
    constexpr std::size_t kKeyIndent = 12;
    const std::string_view text = trim_blanks(line);
    if (text.empty()) return;
    const std::string_view margin = line.substr(0, text.data() - line.data());
    const std::size_t indent = margin.size() + 7 * std::count(margin.begin(), margin.end(), '\t');
    if (indent < kKeyIndent && !text.starts_with('/')) {
      end_entry();
      key_ = take_word(line);
      line_number_ = lines_.line_number();
      location_ = trim_blanks(line);
      return;
    }
    if (text.starts_with('/') && !in_quotes_) {
      const std::size_t equals = std::min(text.find('='), text.size());
      const auto [entry, is_new] = qualifiers_.try_emplace(
          std::string(text.substr(1, equals - 1)), text.substr(std::min(equals + 1, text.size())));
      value_ = is_new ? &entry->second : nullptr;
    } else if (qualifiers_.empty()) {
      location_ += text;
    } else if (value_ != nullptr) {
      value_->append(" ").append(text);
    }
    in_quotes_ ^= std::count(text.begin(), text.end(), '"') % 2 == 1;
  }

  [[nodiscard]] std::string qualifier(std::string_view key) const {
    const auto found = qualifiers_.find(key);
    std::string value;
    if (found == qualifiers_.end()) return value;
    std::string_view text = found->second;
    if (text.starts_with('"')) text.remove_prefix(1);
    for (; !text.empty(); text.remove_prefix(1)) {
      if (text.front() != '"' || text.starts_with("\"\"")) value += text.front();
      if (text.starts_with("\"\"")) text.remove_prefix(1);
    }
    return value;
  }

  Location parse_location() {
    std::erase_if(location_, [](char c) { return c == ' ' || c == '\t'; });
    Location parts;
    std::string_view rest = location_;
    if (!take_location(rest, parts, 0) || !rest.empty()) {
      lines_.fail_at(line_number_, fmt::format("{} is not a location", in_quotes(location_)));
    }
    for (auto& [span, minus] : parts) {
      if (span.end < 0) span.end = std::max(header_.length.value_or(0), span.start + 1);
    }
    return parts;
  }

  void add_entry() {
    const FeatureRole role = role_of(key_);
    const bool of_gene = role <= FeatureRole::kCoding;
    Feature blank{.record = header_.name, .type = key_};
    const std::string tag = qualifier("locus_tag");
    const std::string gene = qualifier("gene");
    // Introns and the like repeat what their gene shows.
    if (!of_gene && (key_ == "intron" || !tag.empty())) return;
    if (of_gene) name_feature(blank, {gene, tag});
    name_feature(blank, {qualifier("label"), qualifier("standard_name"), qualifier("product"),
                         qualifier("rpt_family"), qualifier("mobile_element_type")});
    if (blank.name.empty()) blank.name = qualifier("note");
    const std::string group = !of_gene ? "" : tag.empty() ? gene : tag;

    const Location parts = parse_location();
    const FeatureRole part_role = role == FeatureRole::kTranscript ? FeatureRole::kExon : role;
    Feature feature = blank;
    for (auto part = parts.begin(); part != parts.end(); ++part) {
      feature.strand = part->minus ? Strand::kMinus : Strand::kPlus;
      add_span(feature, part->span, part_role);
      // A feature that crosses the origin, or is spliced in trans, is drawn in pieces.
      const auto next = part + 1;
      if (next == parts.end() || next->minus != part->minus || wraps(*part, *next)) {
        features_.add(std::exchange(feature, blank), role, group);
      }
    }
  }

  static bool wraps(const LocationPart& part, const LocationPart& next) {
    return part.minus ? next.span.start >= part.span.end : next.span.end <= part.span.start;
  }

  void end_entry() {
    if (!key_.empty()) add_entry();
    key_.clear();
    qualifiers_.clear();
    value_ = nullptr;
    in_quotes_ = false;
  }

  const FlatFormat& format_;
  LineReader& lines_;
  FeatureCollector& features_;
  FlatHeader header_;
  bool in_table_ = false;
  bool is_complete_ = false;

  // The entry being read.
  std::string key_;
  std::int64_t line_number_ = 0;
  std::string location_;
  std::map<std::string, std::string, std::less<>> qualifiers_;
  std::string* value_ = nullptr;  ///< The qualifier that a further line continues.
  bool in_quotes_ = false;
};

}  // namespace

void read_feature_tables(const FlatFormat& format, LineReader& lines, FeatureCollector& features,
                         Monitor& monitor) {
  FeatureTableReader reader(format, lines, features);
  for (std::string_view line; lines.next(line);) {
    monitor.poll();
    reader.read_line(line);
  }
  reader.finish();
}

}  // namespace normalign::detail
