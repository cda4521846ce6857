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

#include "io/annotation/placement.hpp"
#include "normalign/error.hpp"
#include "report/axis.hpp"
#include "report/bounds.hpp"
#include "report/color.hpp"
#include "report/gene_track.hpp"
#include "report/page_data.hpp"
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
/// When the page is too large for all residues, which are of more use.
constexpr std::size_t kMostBandsOfALargePage = 5'000;

/// Rows of values rather than objects, to keep the page small. model.js names the columns.
json alignments_json(const std::vector<Alignment>& alignments) {
  json rows = json::array();
  for (const Alignment& alignment : alignments) {
    rows.push_back(
        json::array({alignment.target, alignment.query, alignment.strand == Strand::kPlus ? 1 : -1,
                     alignment.target_start, alignment.target_end, alignment.query_start,
                     alignment.query_end, alignment.score.to_double(),
                     alignment.normalized_score.value_or(0), compact_cigar(alignment.cigar)}));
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

std::string text_of_json(const json& data) {
  return data.dump(-1, ' ', false, json::error_handler_t::replace);
}

/// For a genome map, the identities of the lightest and darkest shades, as in `normalign plot`.
json shading_json(const DotPlot& plot) {
  if (!is_genome_map(plot)) return nullptr;
  const ColorScale scale(lowest_usual_identity(plot),
                         std::ranges::max_element(plot.traces, {}, &Trace::identity)->identity);
  return {{"lowest", scale.low()}, {"highest", scale.high()}};
}

void add_layout(json& data, const std::vector<Alignment>& alignments, const Sequences& targets,
                const Sequences& queries) {
  const DotPlot plot = dot_plot_of(alignments, targets, queries);
  const auto are_same = [](const Sequence& one, const Sequence& other) {
    return one.residues_before == other.residues_before && one.residues == other.residues;
  };
  const bool is_self = plot.targets == plot.queries &&
                       std::ranges::equal(targets, queries, are_same) && compares_itself(plot);
  const RecordOrder order = order_records(plot, false);
  data["isSelf"] = is_self;
  data["targetOrder"] = order.targets;
  data["queryOrder"] = order.queries;
  data["runsBackwards"] = order.runs_backwards;
  data["identityShades"] = shading_json(plot);
}

/// Adds the records with as many residues as keep the page within `most_bytes`.
void add_records(json& data, const std::vector<Alignment>& alignments, const Sequences& targets,
                 const Sequences& queries, std::size_t most_bytes) {
  const EmbeddedResidues bare = embed_residues({}, targets, queries, 0);
  const auto embed = [&] {
    const std::size_t used = kPage.size() + text_of_json(data).size() + alignments.size() +
                             text_of_json(bare.targets).size() + text_of_json(bare.queries).size();
    return embed_residues(alignments, targets, queries, most_bytes - std::min(used, most_bytes));
  };
  EmbeddedResidues residues = embed();
  json& bands = data["bands"];
  if (bands.size() > kMostBandsOfALargePage && std::ranges::count(residues.is_whole, false) > 0) {
    bands.erase(bands.begin() + kMostBandsOfALargePage, bands.end());
    residues = embed();
  }
  std::string marks;
  for (const bool is_whole : residues.is_whole) marks += is_whole ? '1' : '0';
  data["hasResidues"] = std::move(marks);
  data["targets"] = std::move(residues.targets);
  data["queries"] = std::move(residues.queries);
}

/// With no '<' in the data, no name can end its script element or open a comment.
void write_script_data(std::ostream& out, const json& data) {
  const std::string text = text_of_json(data);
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
                const Annotation& annotation, std::size_t most_bytes) {
  check_within(result.alignments, targets, queries);
  json data;
  data["version"] = version();
  data["search"] = result.stats.search;
  data["lengthOffset"] = result.stats.length_offset;
  data["threshold"] = result.stats.threshold.to_double();
  data["plusColors"] = ramp_json(Ramp::kPlus);
  data["minusColors"] = ramp_json(Ramp::kMinus);
  data["figures"] = json::array();
  for (const auto& [label, value] : options.figures) {
    data["figures"].push_back(json::array({label, value}));
  }
  data["matchLetters"] = kMatchLetters;
  data["alignments"] = alignments_json(result.alignments);
  data["bands"] = bands_json(bands, targets, queries);
  data["bandCount"] = bands.size();
  data["targetLabel"] = options.target_label;
  data["queryLabel"] = options.query_label;
  data["targetPrefix"] = shared_prefix(targets);
  data["queryPrefix"] = shared_prefix(queries);
  add_layout(data, result.alignments, targets, queries);
  data["annotation"] = annotation.source;
  data["features"] = features_json(annotation, targets);
  data["featureColors"] = {{"coding", kCodingColor},       {"exon", kExonColor},
                           {"other", kOtherFeatureColor},  {"density", kDensityColor},
                           {"conserved", kConservedColor}, {"unconserved", kUnconservedColor}};
  add_records(data, result.alignments, targets, queries, most_bytes);

  const std::size_t marker = kPage.find(kDataMarker);
  out << kPage.substr(0, marker);
  write_script_data(out, data);
  out << kPage.substr(marker + kDataMarker.size()) << std::flush;
  if (!out) throw InputError("cannot write the report");
}

}  // namespace normalign::detail
