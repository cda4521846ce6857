#include "report/report.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/letters.hpp"
#include "io/annotation/placement.hpp"
#include "normalign/error.hpp"
#include "report/axis.hpp"
#include "report/bounds.hpp"
#include "report/color.hpp"
#include "report/gene_track.hpp"
#include "report/record_order.hpp"

namespace normalign::detail {
namespace {

using nlohmann::json;

constexpr std::string_view kPage =
#include "report/page.inc"
    ;
constexpr std::string_view kDataMarker = "{{data}}";

/// More would make the page slow. It says so when some are left out.
constexpr std::size_t kMostBands = 50'000;

using Interval = std::pair<std::int64_t, std::int64_t>;

constexpr std::string_view kPackedBases = "ACGTacgt";

/// Three bases to a digit of base 64, the first in the lowest bits.
std::string packed_bases(std::string_view bases) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string digits;
  for (std::size_t first = 0; first < bases.size(); first += 3) {
    std::size_t value = 0;
    for (std::size_t at = std::min(first + 3, bases.size()); at-- > first;) {
      value = 4 * value + kPackedBases.find(bases[at]) % 4;
    }
    digits += kDigits[value];
  }
  return digits;
}

/// Adds [start, residues], or for a long run of plain bases in one case [start, digits, the four
/// letters]. That makes a genome's page a third the size, and quicker to load.
void add_stretches(json& stretches, std::int64_t start, std::string_view residues) {
  constexpr std::size_t kShortestPacked = 60;
  std::size_t written = 0;
  const auto write_plain_to = [&](std::size_t end) {
    if (end == written) return;
    stretches.push_back(json::array({start + written, residues.substr(written, end - written)}));
  };
  for (std::size_t first = 0; first < residues.size();) {
    const std::string_view letters = kPackedBases.substr(is_lower(residues[first]) ? 4 : 0, 4);
    const std::size_t end = std::min(residues.find_first_not_of(letters, first), residues.size());
    if (end - first >= kShortestPacked) {
      write_plain_to(first);
      stretches.push_back(
          json::array({start + first, packed_bases(residues.substr(first, end - first)), letters}));
      written = end;
    }
    first = std::max(end, first + 1);
  }
  write_plain_to(residues.size());
}

/// Only aligned residues are embedded, each once, however many alignments hold it.
json records_json(const Sequences& sequences, std::vector<std::vector<Interval>> aligned) {
  json records = json::array();
  for (std::size_t index = 0; index < sequences.size(); ++index) {
    const Sequence& sequence = sequences[index];
    std::vector<Interval>& intervals = aligned[index];
    std::sort(intervals.begin(), intervals.end());
    json stretches = json::array();
    for (auto next = intervals.begin(); next != intervals.end();) {
      auto [start, end] = *next++;
      for (; next != intervals.end() && next->first <= end; ++next) {
        end = std::max(end, next->second);
      }
      add_stretches(stretches, start,
                    std::string_view(sequence.residues)
                        .substr(start - sequence.residues_before, end - start));
    }
    records.push_back({{"name", sequence.name},
                       {"start", sequence.residues_before},
                       {"end", sequence.record_length() - sequence.residues_after},
                       {"length", sequence.record_length()},
                       {"stretches", std::move(stretches)}});
  }
  return records;
}

/// Rows of values rather than objects, to keep the page small. model.js names the columns.
json alignments_json(const std::vector<Alignment>& alignments) {
  json rows = json::array();
  for (const Alignment& alignment : alignments) {
    rows.push_back(
        json::array({alignment.target, alignment.query, alignment.strand == Strand::kPlus ? 1 : -1,
                     alignment.target_start, alignment.target_end, alignment.query_start,
                     alignment.query_end, alignment.score.to_double(),
                     alignment.normalized_score.value_or(0), to_string(alignment.cigar)}));
  }
  return rows;
}

json bands_json(std::span<const Band> bands, const Sequences& targets, const Sequences& queries) {
  std::vector<const Band*> kept;
  for (const Band& band : bands) {
    if (band.target >= targets.size() || band.query >= queries.size()) {
      throw UsageError("a band names a record that is not among the sequences");
    }
    kept.push_back(&band);
  }
  std::stable_sort(kept.begin(), kept.end(), [](const Band* left, const Band* right) {
    return left->weight > right->weight;
  });
  kept.resize(std::min(kept.size(), kMostBands));
  json rows = json::array();
  for (const Band* band : kept) {
    rows.push_back(json::array({band->target, band->query, band->strand == Strand::kPlus ? 1 : -1,
                                band->target_start, band->target_end, band->query_start,
                                band->query_end, band->first_diagonal, band->last_diagonal}));
  }
  return rows;
}

/// Rows again; genes.js names the columns. Spans count from the feature's start.
json features_json(const Annotation& annotation, const Sequences& targets) {
  const auto placed = place_features(annotation, annotated_records(targets));
  json rows = json::array();
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const Sequence& target = targets[index];
    const std::int64_t end = target.record_length() - target.residues_after;
    for (const Feature* feature : placed[index]) {
      if (feature->end <= target.residues_before || feature->start >= end) continue;
      const auto spans_json = [&](const std::vector<Feature::Span>& spans) {
        json ends = json::array();
        for (const Feature::Span& span : spans) {
          ends.push_back(span.start - feature->start);
          ends.push_back(span.end - feature->start);
        }
        return ends;
      };
      const int strand = feature->strand == Strand::kPlus ? 1 : -1;
      rows.push_back(json::array({index, feature->start, feature->end, feature->strand ? strand : 0,
                                  feature->name, feature->alias, feature->type,
                                  spans_json(feature->exons), spans_json(feature->coding)}));
    }
  }
  return rows;
}

json ramp_json(Ramp ramp) {
  json colors = json::array();
  for (int level = 0; level < kColorLevels; ++level) {
    colors.push_back(ramp_color(ramp, level));
  }
  return colors;
}

/// With no '<' in the data, no name can end its script element or open a comment.
void write_script_data(std::ostream& out, const json& data) {
  const std::string text = data.dump(-1, ' ', false, json::error_handler_t::replace);
  std::string_view rest = text;
  for (auto at = rest.find('<'); at != std::string_view::npos; at = rest.find('<')) {
    out << rest.substr(0, at) << "\\u003c";
    rest.remove_prefix(at + 1);
  }
  out << rest;
}

}  // namespace

void write_page(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                const Annotation& annotation) {
  check_within(result.alignments, targets, queries);
  std::vector<std::vector<Interval>> in_targets(targets.size());
  std::vector<std::vector<Interval>> in_queries(queries.size());
  for (const Alignment& alignment : result.alignments) {
    in_targets[alignment.target].emplace_back(alignment.target_start, alignment.target_end);
    in_queries[alignment.query].emplace_back(alignment.query_start, alignment.query_end);
  }
  json data;
  data["version"] = version();
  data["search"] = result.stats.search;
  data["lengthOffset"] = result.stats.length_offset;
  data["threshold"] = result.stats.threshold.to_double();
  data["plusColors"] = ramp_json(Ramp::kPlus);
  data["minusColors"] = ramp_json(Ramp::kMinus);
  data["targets"] = records_json(targets, std::move(in_targets));
  data["queries"] = records_json(queries, std::move(in_queries));
  data["alignments"] = alignments_json(result.alignments);
  data["bands"] = bands_json(bands, targets, queries);
  data["bandCount"] = bands.size();
  data["targetLabel"] = options.target_label;
  data["queryLabel"] = options.query_label;
  data["targetPrefix"] = shared_prefix(targets);
  data["queryPrefix"] = shared_prefix(queries);
  const RecordOrder order = order_records(dot_plot_of(result.alignments, targets, queries));
  data["targetOrder"] = order.targets;
  data["queryOrder"] = order.queries;
  data["runsBackwards"] = order.runs_backwards;
  data["annotation"] = annotation.source;
  data["features"] = features_json(annotation, targets);
  data["featureColors"] = {{"coding", kCodingColor},
                           {"exon", kExonColor},
                           {"other", kOtherFeatureColor},
                           {"density", kDensityColor}};

  const std::size_t marker = kPage.find(kDataMarker);
  out << kPage.substr(0, marker);
  write_script_data(out, data);
  out << kPage.substr(marker + kDataMarker.size()) << std::flush;
  if (!out) throw InputError("cannot write the report");
}

}  // namespace normalign::detail
