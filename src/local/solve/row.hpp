#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "local/chance/homology.hpp"
#include "local/solve/masks.hpp"

namespace normalign::detail {

/// An alignment of a map. Its CIGAR is kept as text, which takes a quarter of the memory.
struct Row {
  Row() = default;
  explicit Row(const Path& path, Evidence own_evidence = 0);

  [[nodiscard]] Path path() const;
  /// The parts between its long gaps, which are what it uses up until the map is finished.
  [[nodiscard]] std::vector<Box> blocks() const;
  [[nodiscard]] std::int64_t mismatches() const;
  /// Those that have far more mismatches than this share of their columns.
  [[nodiscard]] std::vector<Box> changed_stretches(double share) const;
  /// False if the text is no CIGAR that fills the box, as that of a file might not be.
  [[nodiscard]] bool take_cigar(std::string_view text);

  Path outline;  ///< With no CIGAR.
  Evidence evidence = 0;
  std::string cigar;
  bool has_open_gap = false;  ///< If not, blocks() need not read the CIGAR.
};

/// Appends the greedy list along a path, less its unrelated stretches. Only the path's own columns
/// need be loaded.
void add_rows_along(const LocalProblem& problem, const Homology& homology, const Path& path,
                    bool centres_gaps, std::vector<Row>& rows);

/// The same for what is left of a row outside some boxes. Its gaps stay where they are.
void add_rows_outside(const LocalProblem& problem, const Homology& homology, const Row& row,
                      const std::vector<Box>& obstacles, std::vector<Row>& rows);

}  // namespace normalign::detail
