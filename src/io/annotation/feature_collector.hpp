#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "io/annotation/annotation.hpp"

namespace normalign::detail {

/// What a row of GFF, or an entry of a feature table, is to a picture. A whole precedes its parts.
enum class FeatureRole {
  kGene,
  kTranscript,
  kPrecursor,  ///< A transcript before splicing, which says nothing of where the exons are.
  kExon,       ///< Or an untranslated part of one.
  kCoding,
  kWholeRecord,  ///< Describes the record itself, if it starts at its first residue.
  kOther,
};

/// From a Sequence Ontology term or an INSDC feature key, in any case.
FeatureRole role_of(std::string_view type);

/// Names a feature by the first of `names` that is not empty; the next that differs is its alias.
void name_feature(Feature& feature, std::initializer_list<std::string_view> names);

/// Widens a feature to hold `span`, and notes the span as an exon or as coding if `role` says so.
void add_span(Feature& feature, Feature::Span span, FeatureRole role);

/// Adds the extent, exons and coding parts of `part` to `whole`.
void absorb(Feature& whole, const Feature& part);

/// Joins the transcripts of each gene into one feature.
class FeatureCollector {
 public:
  /// Pieces of the same `gene` are joined where they overlap on one strand: a name may recur at
  /// another locus. An empty `gene` stands alone. A gene or transcript that is given no exons is
  /// taken for one exon.
  void add(Feature feature, FeatureRole role, std::string gene = {});
  /// In order of record and start.
  std::vector<Feature> finish();

 private:
  struct Piece {
    Feature feature;
    FeatureRole role;
    std::string gene;
  };

  std::vector<Piece> pieces_;
};

}  // namespace normalign::detail
