#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "normalign/decimal.hpp"

namespace normalign {

struct Alignment;
struct BlocksResult;
struct EditedPair;
struct EnsembleOptions;
struct EnsembleResult;
struct GlobalOptions;
struct GlobalResult;
struct KAlignment;

/// A job's own value for an alignment, such as `layer`.
struct Field {
  using Value = std::variant<std::int64_t, Decimal, double, bool, std::string>;

  std::string name;  ///< Of its JSON member, its TSV column, and its entry in MAF and text.
  std::string tag;   ///< Two characters, for PAF and SAM.
  Value value;       ///< Its type decides the tag's.
};

/// Marks that are shown under the rows in text, and as a member in JSON.
struct Track {
  std::string name;   ///< Of its line or member.
  std::string marks;  ///< One character for each column of the alignment.
};

/// What is written beside an alignment. All those of one document have the same fields.
struct Extras {
  std::vector<Field> fields;  ///< In the order of their columns.
  std::vector<Track> tracks;  ///< In the order of their lines.
};

/// `approximate`, if min_similarity is set.
Extras extras_of(const GlobalResult& result, const GlobalOptions& options);
/// `identical_pairs` and `runs` of a co-optimal alignment, and `edits` unless `edited` is null.
Extras extras_of(const Alignment& cooptimal, const EditedPair* edited);
/// `layer`, `omega`, `count`, `winner` and the track `blocks`, for result.layers[index].
Extras extras_of(const BlocksResult& result, std::size_t index);
/// `k`.
Extras extras_of(const KAlignment& alignment);
/// `sample`, `log_probability`, `log_partition` and `diversity`. Samples count from 1, and 0 is
/// the optimal alignment.
Extras extras_of(const EnsembleResult& result, const EnsembleOptions& options, std::size_t sample);

}  // namespace normalign
