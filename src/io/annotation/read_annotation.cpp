#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "io/annotation/columns.hpp"
#include "io/annotation/placement.hpp"
#include "io/annotation/readers.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// False if `line` starts no known format.
bool read_from(std::string_view line, LineReader& lines, FeatureCollector& features,
               Monitor& monitor) {
  for (const FlatFormat* format : {&kGenBankFormat, &kEmblFormat}) {
    if (!format->starts_record(line)) continue;
    lines.put_back();
    read_feature_tables(*format, lines, features, monitor);
    return true;
  }
  const bool is_gff = is_gff_row(line);
  if (!is_gff && !is_bed_row(line)) return false;
  lines.put_back();
  (is_gff ? read_gff : read_bed)(lines, features, monitor);
  return true;
}

/// The notice that opens a file of a GenBank release has a date, which would pass for BED.
void skip_release_notice(LineReader& lines) {
  std::string_view line;
  if (!lines.next(line)) return;
  const bool is_release = line.find("Genetic Sequence Data Bank") != std::string_view::npos;
  while (is_release && !kGenBankFormat.starts_record(line)) {
    if (!lines.next(line)) return;
  }
  lines.put_back();
}

/// A faulty first row must not pass for a heading.
bool is_row_with_a_number(std::string_view line) {
  constexpr std::size_t kFirstColumns = 6;
  Columns row;
  row.split(line, kFirstColumns);
  bool has_number = false;
  for (std::size_t index = 1; index < row.size(); ++index) {
    has_number = has_number || parse_position(row[index]);
  }
  return has_number && row.size() >= 3 && line.find('\t') != std::string_view::npos;
}

void warn_of_names(const Annotation& annotation, Monitor& monitor) {
  for (const Feature& feature : annotation.features) {
    std::string_view rest = feature.name;
    while (const std::size_t size = utf8_size(rest)) rest.remove_prefix(size);
    if (rest.empty()) continue;
    monitor.warn(fmt::format(
        "{}: the name {} is not UTF-8, so it will not show properly; save the file as UTF-8",
        annotation.source, in_quotes(feature.name)));
    return;
  }
}

}  // namespace

Annotation read_features(LineReader& lines, const Execution& execution) {
  // A table may have a title and headings.
  constexpr int kMostOpeningLines = 20;
  skip_release_notice(lines);
  Monitor monitor(execution);
  FeatureCollector features;
  int skipped = 0;
  std::int64_t first_skipped = 0;
  std::string first_text;
  bool is_known = false;
  const auto refuse = [&](std::int64_t line_number, const std::string& text) {
    lines.fail_at(line_number, text + " is not GFF3, GTF, BED, GenBank or EMBL");
  };
  for (std::string_view line; skipped < kMostOpeningLines && lines.next(line);) {
    if (!holds_row(line)) continue;
    if (line.starts_with('>')) lines.fail("this is FASTA, which holds no features");
    is_known = read_from(line, lines, features, monitor);
    if (is_known) break;
    if (is_row_with_a_number(line)) refuse(lines.line_number(), in_quotes(line));
    if (skipped++ > 0) continue;
    first_skipped = lines.line_number();
    first_text = in_quotes(line);
  }
  if (skipped > 0 && !is_known) refuse(first_skipped, first_text);
  if (skipped > 0) {
    monitor.warn(fmt::format("{}: line {}: skipped {} line(s) before the features, from {}",
                             lines.name(), first_skipped, skipped, first_text));
  }
  Annotation annotation{lines.name(), features.finish()};
  if (annotation.features.empty()) monitor.warn(lines.name() + " holds no feature");
  warn_of_names(annotation, monitor);
  return annotation;
}

Annotation read_annotation(const std::string& path, const Execution& execution) {
  if (path.empty()) return {};
  LineReader lines(path);
  return read_features(lines, execution);
}

Annotation read_annotation(const std::string& path, const Sequences& targets,
                           const Execution& execution) {
  const Annotation all = read_annotation(path, execution);
  const auto placed = place_features(all, annotated_records(targets), execution);
  Annotation kept{all.source};
  for (std::size_t index = 0; index < targets.size(); ++index) {
    for (const Feature* feature : placed[index]) {
      kept.features.emplace_back(*feature).record = targets[index].name;
    }
  }
  return kept;
}

}  // namespace normalign::detail
