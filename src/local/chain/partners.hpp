#pragma once

#include <vector>

#include "local/anchor/anchor.hpp"

// A young transposon has thousands of copies, and their pairs would take nearly all the time.
namespace normalign::detail {

/// How many pairs each place is in.
class PartnerCounts {
 public:
  PartnerCounts(Position positions, std::int64_t most)
      : counts_(positions / kPlace + 1), most_(most) {}

  /// Counts a pair of stretches, unless both have the most partners already, but for their ends.
  bool admit(Stretch first, Stretch second);

 private:
  static constexpr Position kPlace = 256;

  std::vector<std::int32_t> counts_;
  std::int64_t most_;
};

/// If many chains could be of transposons, drops each whose two sides have enough closer partners.
/// Gives how many it has dropped.
std::int64_t drop_outrivalled(const LocalProblem& problem, Position shortest,
                              std::vector<AnchorChain>& chains);

}  // namespace normalign::detail
