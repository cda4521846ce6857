#include <vector>

#include "normalign/ensemble.hpp"
#include "normalign/error.hpp"
#include "report/heat_map.hpp"
#include "runtime/memory.hpp"

namespace normalign {

void check_heat_map_fits(const Sequence& target, const Sequence& query) {
  detail::require_memory(static_cast<double>(target.residues.size()) *
                             static_cast<double>(query.residues.size()) * sizeof(double),
                         "the heat map");
}

void write_heat_map(std::ostream& out, const Sequence& target, const Sequence& query,
                    const EnsembleResult& result) {
  check_heat_map_fits(target, query);
  const std::size_t height = target.residues.size();
  const std::size_t width = query.residues.size();
  std::vector<double> probabilities(height * width);
  for (const PairProbability& pair : result.pairs) {
    const auto row = static_cast<std::size_t>(pair.target_position - target.residues_before);
    const auto column = static_cast<std::size_t>(pair.query_position - query.residues_before);
    if (row >= height || column >= width) throw UsageError("a pair lies outside the sequences");
    probabilities[row * width + column] = pair.probability;
  }
  detail::write_heat_map(out, target, query, probabilities);
}

}  // namespace normalign
