#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/annotation/columns.hpp"
#include "io/annotation/readers.hpp"

namespace normalign::detail {
namespace {

enum BedColumn : std::uint8_t {
  kChrom,
  kChromStart,
  kChromEnd,
  kBedName,
  kBedStrand = 5,
  kThickStart,
  kThickEnd,
  kBlockCount = 9,
  kBlockSizes,
  kBlockStarts,
};
constexpr std::size_t kAnyColumns = -1;

/// Empty if `text` is not a list of positions.
std::vector<std::int64_t> parse_block_list(std::string_view text) {
  std::vector<std::int64_t> values;
  while (!text.empty()) {
    const std::size_t comma = std::min(text.find(','), text.size());
    const std::optional<std::int64_t> value = parse_position(trim_blanks(text.substr(0, comma)));
    if (!value) return {};
    values.push_back(*value);
    text.remove_prefix(std::min(comma + 1, text.size()));
  }
  return values;
}

/// Programs put columns of their own after the first six, so these count only if they fit.
std::optional<Feature::Span> thick_part(const Columns& row, const Feature& feature) {
  const std::optional<std::int64_t> start = parse_position(row[kThickStart]);
  const std::optional<std::int64_t> end = parse_position(row[kThickEnd]);
  if (!start || !end || *start > *end) return std::nullopt;
  if (*start < *end && (*start < feature.start || *end > feature.end)) return std::nullopt;
  return Feature::Span{*start, *end};
}

std::vector<Feature::Span> blocks_of(const Columns& row, const Feature& feature,
                                     LineReader& lines) {
  const std::int64_t count = row.position(kBlockCount, "number of blocks", lines);
  const std::vector<std::int64_t> sizes = parse_block_list(row[kBlockSizes]);
  const std::vector<std::int64_t> starts = parse_block_list(row[kBlockStarts]);
  if (std::ssize(sizes) != count || std::ssize(starts) != count) {
    lines.fail(fmt::format("columns 11 and 12 must each list {} whole numbers", count));
  }
  std::vector<Feature::Span> blocks;
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    const std::int64_t start = feature.start + starts[index];
    blocks.push_back({start, start + sizes[index]});
    if (blocks.back().end > feature.end) {
      lines.fail(
          fmt::format("block {} runs past the feature's end; its start in column 12 must "
                      "count from the feature's start",
                      index + 1));
    }
  }
  return blocks;
}

void read_bed_row(const Columns& row, LineReader& lines, FeatureCollector& features) {
  if (row.size() <= kChromEnd) {
    lines.fail(fmt::format("a row of BED needs 3 columns or more, but has {}", row.size()));
  }
  Feature feature{std::string(row[kChrom]), row.position(kChromStart, "start", lines),
                  row.position(kChromEnd, "end", lines), parse_strand(row[kBedStrand])};
  if (feature.start > feature.end) {
    lines.fail(fmt::format("the start, {}, is past the end, {}", feature.start, feature.end));
  }
  if (row[kBedName] != ".") feature.name = row[kBedName];
  const std::optional<Feature::Span> thick = thick_part(row, feature);
  const bool has_blocks = thick && row.size() > kBlockStarts && parse_position(row[kBlockCount]);
  const Feature::Span extent{feature.start, feature.end};
  feature.exons = has_blocks ? blocks_of(row, feature, lines) : std::vector{extent};
  // Without blocks, a row that is thick throughout only wants a colour.
  if (thick && (has_blocks || *thick != extent)) {
    for (const auto& [start, end] : feature.exons) {
      const Feature::Span coding{std::max(start, thick->start), std::min(end, thick->end)};
      if (coding.start < coding.end) feature.coding.push_back(coding);
    }
  }
  std::string gene = feature.name;
  features.add(std::move(feature), FeatureRole::kTranscript, std::move(gene));
}

}  // namespace

bool is_bed_row(std::string_view line) {
  Columns row;
  row.split(line, kAnyColumns);
  return parse_position(row[kChromStart]) && parse_position(row[kChromEnd]);
}

void read_bed(LineReader& lines, FeatureCollector& features, Monitor& monitor) {
  Columns row;
  for (std::string_view line; lines.next(line);) {
    monitor.poll();
    if (!holds_row(line)) continue;
    row.split(line, kAnyColumns);
    read_bed_row(row, lines, features);
  }
}

}  // namespace normalign::detail
