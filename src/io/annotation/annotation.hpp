#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// A gene, with all its transcripts merged, or any other annotated stretch of a record.
/// Coordinates are 0-based, half-open, and on the forward strand of the whole record.
struct Feature {
  struct Span {
    std::int64_t start = 0;
    std::int64_t end = 0;

    friend bool operator==(const Span&, const Span&) = default;
  };

  std::string record;
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::optional<Strand> strand;
  std::string name;          ///< May be empty.
  std::string alias;         ///< A second name, such as a locus tag, or empty.
  std::string type;          ///< As the file calls it: "gene", "tRNA". Empty for BED.
  std::vector<Span> exons;   ///< In order and apart. None for a repeat, a promoter and the like.
  std::vector<Span> coding;  ///< The translated parts of the exons, in order and apart.

  friend bool operator==(const Feature&, const Feature&) = default;
};

struct Annotation {
  std::string source;  ///< What messages call it.
  std::vector<Feature> features;
};

/// Reads GFF3, GTF, BED, GenBank or EMBL: a path, or "-" for standard input. The format and
/// compression are told from the content. Throws InputError, naming the file, line and cause.
/// An empty path gives no features.
Annotation read_annotation(const std::string& path, const Execution& execution = {});

/// The same, but keeps only the features of `targets`, and warns if they do not seem to fit.
Annotation read_annotation(const std::string& path, const Sequences& targets,
                           const Execution& execution = {});

}  // namespace normalign::detail
