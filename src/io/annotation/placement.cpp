#include "io/annotation/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "core/letters.hpp"
#include "io/text.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {
namespace {

/// A record's name without what differs between databases.
struct Spelling {
  std::string stem;
  std::string_view version;

  explicit Spelling(std::string_view name) {
    // NCBI's old form: gi|45478711|ref|NC_005816.1|, and ENA's: ENA|X1|X1.2.
    if (name.starts_with("gi|") || name.starts_with("ENA|") || name.ends_with('|')) {
      if (name.ends_with('|')) name.remove_suffix(1);
      name.remove_prefix(name.rfind('|') + 1);
    }
    const std::size_t dot = name.find_last_not_of("0123456789");
    if (dot != std::string_view::npos && name[dot] == '.') {
      version = name.substr(dot);
      name = name.substr(0, dot);
    }
    for (const char letter : name) stem += to_upper(letter);
    if (stem.starts_with("CHR")) stem.erase(0, 3);
    if (stem == "MT" || stem == "MITO") stem = "M";
  }

  /// Two versions are two sequences.
  [[nodiscard]] bool fits(const Spelling& other) const {
    return version == other.version || version.empty() || other.version.empty();
  }
};

using FeaturesByRecord = std::unordered_map<std::string_view, std::vector<const Feature*>>;

/// Gives a record the features under another spelling, if that leaves no doubt on either side.
void place_by_spelling(const FeaturesByRecord& by_record, std::span<const AnnotatedRecord> records,
                       std::vector<std::vector<const Feature*>>& placed) {
  std::unordered_multimap<std::string, std::string_view> annotated;
  for (const auto& [name, features] : by_record) annotated.emplace(Spelling(name).stem, name);
  std::unordered_multiset<std::string> stems;
  for (const AnnotatedRecord& record : records) stems.insert(Spelling(record.name).stem);
  for (std::size_t index = 0; index < records.size(); ++index) {
    if (!placed[index].empty()) continue;
    const Spelling spelling(records[index].name);
    if (annotated.count(spelling.stem) != 1 || stems.count(spelling.stem) != 1) continue;
    const std::string_view name = annotated.find(spelling.stem)->second;
    if (spelling.fits(Spelling(name))) placed[index] = by_record.at(name);
  }
}

}  // namespace

std::vector<AnnotatedRecord> annotated_records(const Sequences& sequences) {
  std::vector<AnnotatedRecord> records;
  for (const Sequence& one : sequences) records.push_back({one.name, one.record_length()});
  return records;
}

std::vector<std::vector<const Feature*>> place_features(const Annotation& annotation,
                                                        std::span<const AnnotatedRecord> records,
                                                        const Execution& execution) {
  std::vector<std::vector<const Feature*>> placed(records.size());
  if (annotation.features.empty() || records.empty()) return placed;
  FeaturesByRecord by_record;
  for (const Feature& feature : annotation.features) by_record[feature.record].push_back(&feature);
  for (std::size_t index = 0; index < records.size(); ++index) {
    const auto found = by_record.find(records[index].name);
    if (found != by_record.end()) placed[index] = found->second;
  }
  place_by_spelling(by_record, records, placed);

  std::size_t count = 0;
  std::size_t past_the_end = 0;
  std::string example;
  for (std::size_t index = 0; index < records.size(); ++index) {
    std::stable_sort(placed[index].begin(), placed[index].end(),
                     [](const Feature* a, const Feature* b) { return a->start < b->start; });
    count += placed[index].size();
    for (const Feature* feature : placed[index]) {
      if (feature->end <= records[index].length || past_the_end++ > 0) continue;
      example = fmt::format("one ends at {} on {}, whose length is {}", feature->end,
                            in_quotes(records[index].name), records[index].length);
    }
  }
  Monitor monitor(execution);
  if (count == 0) {
    monitor.warn(fmt::format(
        "{}: no feature is on a record of the target: it has names like {}, and the target like {}",
        annotation.source, in_quotes(annotation.features.front().record),
        in_quotes(records.front().name)));
  }
  if (past_the_end > 0) {
    monitor.warn(fmt::format(
        "{}: {} feature(s) run past their record's end and are cut there ({}); is it the "
        "annotation of this assembly?",
        annotation.source, past_the_end, example));
  }
  return placed;
}

}  // namespace normalign::detail
