#include "io/annotation/feature_collector.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/letters.hpp"

namespace normalign::detail {
namespace {

void merge_spans(std::vector<Feature::Span>& spans) {
  std::sort(spans.begin(), spans.end(), [](auto a, auto b) { return a.start < b.start; });
  std::vector<Feature::Span> merged;
  for (const Feature::Span& span : spans) {
    if (span.start == span.end) continue;
    if (merged.empty() || merged.back().end < span.start) merged.push_back(span);
    merged.back().end = std::max(merged.back().end, span.end);
  }
  spans = std::move(merged);
}

}  // namespace

FeatureRole role_of(std::string_view type) {
  std::string word(type);
  for (char& letter : word) letter = to_upper(letter);
  const auto is_any = [&](std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  if (is_any({"CDS", "START_CODON", "STOP_CODON"})) return FeatureRole::kCoding;
  if (word.ends_with("EXON") || word.ends_with("UTR")) return FeatureRole::kExon;
  if (word.ends_with("GENE")) return FeatureRole::kGene;
  if (is_any({"PRECURSOR_RNA", "PRIM_TRANSCRIPT", "PRIMARY_TRANSCRIPT", "PRE_MRNA",
              "PROTEIN_CODING_PRIMARY_TRANSCRIPT"})) {
    return FeatureRole::kPrecursor;
  }
  if (word.ends_with("RNA") || word.ends_with("TRANSCRIPT") || word.ends_with("GENE_SEGMENT")) {
    return FeatureRole::kTranscript;
  }
  return is_any({"SOURCE", "REGION", "CHROMOSOME", "CONTIG", "SUPERCONTIG", "SCAFFOLD", "REMARK",
                 "DATABANK_ENTRY"})
             ? FeatureRole::kWholeRecord
             : FeatureRole::kOther;
}

void name_feature(Feature& feature, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (feature.name.empty()) {
      feature.name = name;
    } else if (feature.alias.empty() && name != feature.name) {
      feature.alias = name;
    }
  }
}

void add_span(Feature& feature, Feature::Span span, FeatureRole role) {
  feature.start = feature.start == feature.end ? span.start : std::min(feature.start, span.start);
  feature.end = std::max(feature.end, span.end);
  if (role == FeatureRole::kCoding) feature.coding.push_back(span);
  if (role == FeatureRole::kCoding || role == FeatureRole::kExon) feature.exons.push_back(span);
}

void absorb(Feature& whole, const Feature& part) {
  if (part.start < part.end) add_span(whole, {part.start, part.end}, FeatureRole::kOther);
  whole.exons.insert(whole.exons.end(), part.exons.begin(), part.exons.end());
  whole.coding.insert(whole.coding.end(), part.coding.begin(), part.coding.end());
}

void FeatureCollector::add(Feature feature, FeatureRole role, std::string gene) {
  if (role == FeatureRole::kWholeRecord && feature.start == 0) return;
  pieces_.push_back({std::move(feature), role, std::move(gene)});
}

std::vector<Feature> FeatureCollector::finish() {
  const auto group = [](const Piece& piece) {
    return std::tie(piece.feature.record, piece.gene, piece.feature.strand);
  };
  std::stable_sort(pieces_.begin(), pieces_.end(), [&](const Piece& a, const Piece& b) {
    if (group(a) != group(b)) return group(a) < group(b);
    return std::tie(a.feature.start, a.role) < std::tie(b.feature.start, b.role);
  });
  std::vector<Feature> features;
  for (auto next = pieces_.begin(); next != pieces_.end();) {
    Piece whole = std::move(*next++);
    Feature& feature = whole.feature;
    for (; next != pieces_.end() && !whole.gene.empty() && group(*next) == group(whole) &&
           next->feature.start < feature.end;
         ++next) {
      absorb(feature, next->feature);
      name_feature(feature, {next->feature.name, next->feature.alias});
      if (next->role < whole.role) {
        whole.role = next->role;
        feature.type = next->feature.type;
      }
    }
    if (whole.role <= FeatureRole::kTranscript && feature.exons.empty()) {
      feature.exons.push_back({feature.start, feature.end});
    }
    merge_spans(feature.exons);
    merge_spans(feature.coding);
    features.push_back(std::move(feature));
  }
  std::stable_sort(features.begin(), features.end(), [](const Feature& a, const Feature& b) {
    return std::tie(a.record, a.start, a.end) < std::tie(b.record, b.start, b.end);
  });
  return features;
}

}  // namespace normalign::detail
