#include "local/plan/memory_need.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "local/exact/scan.hpp"
#include "local/index/map_target.hpp"
#include "local/index/suffix_index.hpp"
#include "local/plan/plan.hpp"

namespace normalign::detail {
namespace {

/// The program, its libraries and each thread's buffers.
constexpr double kIdleBytes = 15e6;
/// A map's rows as text, for each base of the shorter side, and then as CIGARs. They are those of
/// genomes as distant as human and mouse; closer ones have fewer runs.
constexpr double kRowBytes = 0.7;
constexpr double kCigarBytes = 1.9;
/// For each column of a thread's tile.
constexpr double kScannerBytes = 48;
/// The sparsest table of long words.
constexpr double kLongWordBytes = WordIndex::kBytesPerWord / 7;

/// Long words then replace the suffix array, which checks for itself if it is needed after all.
bool has_high_threshold(const LocalOptions& options, const ScoreModel& model) {
  return options.threshold && !options.min_match &&
         200 * options.threshold->to_double() >=
             tuning::kLeastLongWordPercent * model.to_decimal(model.match).to_double();
}

}  // namespace

double memory_need(const LocalOptions& options, const ScoreModel& model, const Sequences& targets,
                   const Sequences& queries, bool is_self, bool follows_plan) {
  auto rows = static_cast<double>(total_residues(targets));
  auto columns = static_cast<double>(total_residues(queries));
  const double letters = kIdleBytes + rows + (is_self ? 0 : columns);
  const double shorter = std::min(rows, columns);
  if (options.circular != Circular::kNone) {
    rows *= options.circular == Circular::kQuery ? 1 : 2;
    columns *= options.circular == Circular::kTarget ? 1 : 2;
  }
  if (is_map(options, model)) {
    if (follows_plan) return letters + rows;
    // The last round indexes what is free, about half of the target, beside the sparse index
    // if that is kept.
    const double indexes = (rows > tuning::kLargestKeptIndex ? 1.2 : 1.4) *
                           WordIndex::kBytesPerWord * rows / sparsity_for(rows);
    return letters + std::max(rows + indexes + kRowBytes * shorter, kCigarBytes * shorter);
  }
  const double codes =
      rows +
      (options.strand == Strands::kBoth && model.alphabet == Alphabet::kDna ? 2 : 1) * columns;
  const double suffixes =
      SuffixIndex::bytes_for(std::min(static_cast<Position>(rows), SuffixIndex::kBlockSize));
  const double scanners = kScannerBytes * tbb::this_task_arena::max_concurrency() *
                          std::min<double>(std::max(rows, columns), TileShape().columns);
  switch (kind_of(options, model)) {
    case SearchKind::kExact:  // The scan packs the codes again; long matches have a table.
      return letters + codes +
             std::max(codes + scanners,
                      uses_up_residues(options.mask) ? 4 * kLongWordBytes * rows : 0);
    case SearchKind::kSpaced:
      return letters + codes +
             WordIndex::kBytesPerWord * std::min(rows, most_dense_words(rows, false));
    case SearchKind::kSeeded:
      // In a map of close genomes, the first round leaves little; the others check for themselves.
      if (options.mask == Mask::kResidues && !is_self)
        return letters + codes + kLongWordBytes * rows;
      if (options.trim_to_identity) return letters + codes + WordIndex::kBytesPerWord * rows / 3;
      if (has_high_threshold(options, model))
        return letters + codes +
               WordIndex::kBytesPerWord * rows / tuning::kHighThresholdWords.target_step;
      return letters + codes + std::max(suffixes, 2 * kLongWordBytes * rows);
    case SearchKind::kFixedBands: break;
  }
  return letters + codes + suffixes;
}

}  // namespace normalign::detail
