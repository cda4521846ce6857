#include "global/problem.hpp"

#include <array>
#include <limits>

#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

Codes letters_of(std::span<const Code> codes) {
  std::array<bool, 256> occurs{};
  for (const Code code : codes) occurs[code] = true;
  Codes letters;
  for (std::size_t code = 0; code < occurs.size(); ++code) {
    if (occurs[code]) letters.push_back(static_cast<Code>(code));
  }
  return letters;
}

void require_range(const GlobalProblem& problem) {
  constexpr std::int64_t kLongestRun = std::numeric_limits<std::uint32_t>::max();
  if (std::max(problem.rows(), problem.columns()) >= kLongestRun) {
    throw InputError("global alignment takes sequences of fewer than 4294967295 residues");
  }
  // The kernels run a little way past the ends of the sequences.
  constexpr double kOverrun = 512;
  const ScoreModel& model = problem.model();
  const double largest_gain = std::max(0.0, static_cast<double>(model.best_pair())) +
                              2 * static_cast<double>(model.gap_extend);
  const auto pairs =
      static_cast<double>(problem.has_free_ends() ? problem.rows() + problem.columns()
                                                  : std::min(problem.rows(), problem.columns()));
  const double span = (pairs + kOverrun) * (largest_gain + 2 * static_cast<double>(model.gap_open));
  if (span >= static_cast<double>(std::numeric_limits<std::int64_t>::max())) {
    throw InputError(
        "the scores are too large for sequences this long; scale them down or use fewer decimal "
        "places");
  }
}

}  // namespace

GlobalProblem::GlobalProblem(std::span<const Code> target, std::span<const Code> query,
                             const ScoreModel& model, FreeEnds free_ends)
    : target_(target),
      query_(query),
      model_(&model),
      free_ends_(free_ends),
      query_letters_(letters_of(query)),
      best_by_target_code_(model.code_count, overhang_gain()),
      best_by_query_code_(model.code_count, overhang_gain()),
      best_gain_(overhang_gain()),
      worst_pair_(model.best_pair()) {
  require_range(*this);
  for (const Code row : letters_of(target)) {
    for (const Code column : query_letters_) {
      const std::int64_t value = gain(row, column);
      best_by_target_code_[row] = std::max(best_by_target_code_[row], value);
      best_by_query_code_[column] = std::max(best_by_query_code_[column], value);
      best_gain_ = std::max(best_gain_, value);
      worst_pair_ = std::min(worst_pair_, model.pair(row, column));
    }
  }
}

}  // namespace normalign::detail
