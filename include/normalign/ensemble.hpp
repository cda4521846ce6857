#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

/// The alignments that pair probabilities, entropy and diversity are taken over.
enum class EnsembleSource {
  kBoltzmann,    ///< Every global alignment, weighted by exp(score / temperature).
  kKAlignments,  ///< Those that subopt() gives, weighted equally. Needs max_distance.
};

/// Each member is the flag of the same name.
struct EnsembleOptions {
  Scoring scoring;            ///< Match, mismatch and gap scores, and the alphabet.
  Decimal temperature = 1.0;  ///< Above 0; a higher one spreads the weight more evenly.
  /// What the statistics are taken over.
  EnsembleSource source = EnsembleSource::kBoltzmann;
  Decimal min_probability = 0.001;  ///< Less likely pairs are not listed; 0 lists every pair.
  std::int64_t samples = 0;         ///< How many alignments to draw by their weight.
  std::uint64_t seed = 1;           ///< Of the random draws.
  std::optional<std::int64_t> max_distance;  ///< If set, the density is computed up to this k.
  std::optional<AlignedRows> initial;        ///< What k is measured from, as in SuboptOptions.
  bool all = false;                          ///< The k-alignments include every tie for each k.
  std::int64_t max_alignments = 1000;        ///< The most ties for each k.
};

/// Positions are 0-based, in the whole record.
struct PairProbability {
  std::int64_t target_position = 0;  ///< The pair's target residue.
  std::int64_t query_position = 0;   ///< Its query residue.
  double probability = 0;            ///< That an alignment pairs them.
};

struct EnsembleResult {
  Alignment optimal;                         ///< The alignment that global() gives.
  std::vector<double> column_probabilities;  ///< One for each column of `optimal`.
  std::vector<PairProbability> pairs;        ///< By target position, then query position.
  /// For each residue, in nats: how uncertain its partner, or the place of its gap, is.
  std::vector<double> target_entropy;
  std::vector<double> query_entropy;  ///< Likewise.
  double diversity = 0;               ///< The sum of p * (1 - p) over every possible column.

  /// The rest describes the Boltzmann ensemble, whatever the source.
  double log_partition = 0;  ///< The natural logarithm of Z.
  /// Z_k / Z by k, up to max_distance or a k beyond which no alignment lies.
  std::vector<double> density;
  std::vector<Alignment> samples;  ///< Independent draws; the same options give the same ones.
};

/// How certain each part of a global alignment is.
EnsembleResult ensemble(const Sequence& target, const Sequence& query,
                        const EnsembleOptions& options = {}, const Execution& execution = {});

/// Draws the result's pair probabilities as SVG. Throws InputError if the stream fails.
void write_heat_map(std::ostream& out, const Sequence& target, const Sequence& query,
                    const EnsembleResult& result);
/// Throws the InputError that write_heat_map() would if it has too little memory for this pair.
void check_heat_map_fits(const Sequence& target, const Sequence& query);

}  // namespace normalign
