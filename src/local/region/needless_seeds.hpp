#pragma once

#include <cstdint>
#include <vector>

#include "local/anchor/matches.hpp"
#include "local/dp/box_index.hpp"

// Seeds whose extension would only repeat a neighbour's.
namespace normalign::detail {

/// Those whose extensions scored no more than chance. A simple repeat has a seed for every shift,
/// and if the strongest leads nowhere, neither do those that it could reach by a short gap.
class FailedSeeds {
 public:
  void add(const Anchor& seed);
  [[nodiscard]] bool rule_out(const Anchor& seed) const;

 private:
  BoxIndex surroundings_;
  std::vector<std::int32_t> scores_;
};

/// Takes out of a batch the seeds that the extension of an earlier one will probably cover.
std::vector<const Anchor*> take_shadowed(std::vector<const Anchor*>& batch);

}  // namespace normalign::detail
