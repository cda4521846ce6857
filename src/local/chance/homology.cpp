#include "local/chance/homology.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace normalign::detail {
namespace {

constexpr std::int64_t kFineNat = 4096;
/// The matches of a longer run are taken for average ones.
constexpr Position kLongestScoredRun = 32;
/// With this much, a path's evidence is in no doubt, and its score stands in for the rest.
constexpr std::int64_t kAmpleEvidence = 150 * kFineNat;

std::int64_t fine_log(double value) { return std::llround(kFineNat * std::log(value)); }
std::int64_t in_fine_units(Evidence evidence) { return evidence * (kFineNat / kNat); }

/// The corner of a cell.
struct Corner {
  Position row = 0;
  Position column = 0;

  [[nodiscard]] Position place() const { return row + column; }
};

/// The best reading of a path so far that ends with a related part.
struct Reading {
  std::int64_t score = 0;
  Corner start;      // Of that part.
  int earlier = -1;  // The number of the part before it.
};

struct RelatedPart {
  Reading reading;
  Corner end;
};

/// Lets each state take over from a neighbouring one, or from `fresh`.
template <std::size_t kCount>
void change_states(std::array<Reading, kCount>& states, const Reading& fresh) {
  const auto take_over = [&](std::size_t own, std::size_t other) {
    const std::int64_t score =
        states[other].score - in_fine_units(tuning::kDivergenceSteps[std::min(own, other)]);
    if (score > states[own].score)
      states[own] = {score, states[other].start, states[other].earlier};
  };
  // Each pass runs against the flow, so that no reading moves by more than one state.
#pragma GCC unroll 8
  for (std::size_t k = 0; k + 1 < kCount; ++k) take_over(k, k + 1);
#pragma GCC unroll 8
  for (std::size_t k = kCount - 1; k > 0; --k) take_over(k, k - 1);
  for (Reading& state : states) {
    if (fresh.score > state.score) state = fresh;
  }
}

}  // namespace

Homology::Homology(const Odds& odds) : odds_(odds) {
  std::array<double, 16> likelihoods{};
  std::array<double, 2> shares{};  // Of mismatches, and of matches.
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
    likelihoods[pair] = std::exp(static_cast<double>(odds.pairs()[pair]) / kNat);
    shares[pair % 5 == 0 ? 1 : 0] += odds.chance_of(pair) * likelihoods[pair];
  }
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair)
    pairs_[pair] = fine_log(likelihoods[pair] / shares[pair % 5 == 0 ? 1 : 0]);
  mean_match_ = -fine_log(odds.chance_identity());
  for (std::size_t k = 0; k < kStates; ++k) {
    const double changed = tuning::kDivergences[k];
    ways_[k] = std::llround(static_cast<double>(in_fine_units(tuning::kWaysPerGap)) * changed /
                            tuning::kDivergences.back());
    const double gaps = changed * tuning::kGapsPerChange;
    match_[k] = fine_log((1 - changed) * (1 - gaps));
    mismatch_[k] = fine_log(changed * (1 - gaps));
    gap_[k] = fine_log(gaps / 2 / tuning::kGapLengthsSum);
  }
}

inline Homology::Scores Homology::scores_of(const LocalProblem& problem, CigarRun run, Position row,
                                            Position column) const {
  Score shared = 0;
  Position count = 0;
  if (is_gap(run.op)) {
    count = 1;
    shared =
        -static_cast<Score>(tuning::kGapLengthPower *
                            static_cast<double>(in_fine_units(evidence_for_one_in(run.length))));
  } else if (run.op == Op::kMatch && run.length > kLongestScoredRun) {
    count = run.length;
    shared = count * mean_match_;
  } else {
    const Code* const target = problem.target.codes() + row;
    const Code* const query = problem.query.codes() + column;
    for (Position k = 0; k < run.length; ++k) {
      if ((target[k] | query[k]) >= kUnknownBase) continue;  // It tells nothing either way.
      shared += pairs_[4 * target[k] + query[k]];
      ++count;
    }
  }
  Scores scores = is_gap(run.op) ? gap_ : run.op == Op::kMatch ? match_ : mismatch_;
  for (Score& score : scores) score = shared + count * score;
  return scores;
}

Stretches Homology::related_parts(const LocalProblem& problem, const Path& path) const {
  const Box& box = path.box;
  const Box records = problem.frame_around(box.top, box.left)->box;
  const Score end_bonus = in_fine_units(tuning::kRecordEndBonus);
  const Corner first{box.top, box.left};
  std::array<Reading, kStates> states;
  states.fill({box.top == records.top || box.left == records.left ? end_bonus : 0, first});
  std::vector<RelatedPart> parts{{{0, first}, first}};  // Each was the best; the last still is.
  bool is_last_used = true;
  for_each_run(box, path.cigar, [&](CigarRun run, Position row, Position column) {
    if (run.op == Op::kMatch) {
      const Score resumed = parts.back().reading.score - in_fine_units(tuning::kUnrelatedCost);
      const int last = static_cast<int>(parts.size()) - 1;
      change_states(states, {std::max<Score>(resumed, 0), {row, column}, resumed > 0 ? last : -1});
      is_last_used = is_last_used || std::ranges::any_of(states, [=](const Reading& r) {
                       return r.earlier == last;
                     });
    }
    // Unrelated DNA would have to explain a long gap's length too.
    if (is_gap(run.op)) run.length = std::min<std::uint32_t>(run.length, tuning::kLongestPricedGap);
    const Scores scores = scores_of(problem, run, row, column);
    for (std::size_t k = 0; k < kStates; ++k)
      states[k].score += scores[k] + (is_gap(run.op) ? ways_[k] : 0);
    if (run.op != Op::kMatch) return;
    const Corner end{row + run.length, column + run.length};
    Reading best = *std::ranges::max_element(states, {}, &Reading::score);
    if (end.row == records.bottom || end.column == records.right) best.score += end_bonus;
    if (best.score <= parts.back().reading.score) return;
    if (is_last_used) parts.emplace_back();
    parts.back() = {best, end};
    is_last_used = false;
  });

  Stretches related;
  if (parts.back().reading.score < in_fine_units(tuning::kLeastRelated)) return related;
  Corner next;
  for (int k = static_cast<int>(parts.size()) - 1; k > 0; k = parts[k].reading.earlier) {
    const RelatedPart& part = parts[k];
    const Box skipped{part.end.row, next.row, part.end.column, next.column};
    if (related.empty() || skipped.along() >= tuning::kShortestUnrelated)
      related.push_back({0, part.end.place()});
    next = part.reading.start;
    related.back().from = next.place();
  }
  return related;
}

Evidence Homology::evidence_of(const LocalProblem& problem, const Path& path) const {
  const Score step = in_fine_units(tuning::kDivergenceSteps.front());
  Scores states{};
  Score best = 0;
  Box read{path.box.top, path.box.top, path.box.left, path.box.left};
  for (auto run = path.cigar.begin(); run != path.cigar.end() && best < kAmpleEvidence; ++run) {
    const Scores scores = scores_of(problem, *run, read.bottom, read.right);
    const Score changed = std::max<Score>(std::ranges::max(states) - 2 * step, 0);
    for (std::size_t k = 0; k < kStates; ++k) states[k] = std::max(states[k], changed) + scores[k];
    best = std::max(best, std::ranges::max(states));
    if (run->op != Op::kInsertion) read.bottom += run->length;
    if (run->op != Op::kDeletion) read.right += run->length;
  }
  const auto by_score = static_cast<Evidence>(odds_.per_unit() * static_cast<double>(path.score));
  const Evidence evidence =
      std::max(best / (kFineNat / kNat), best < kAmpleEvidence ? 0 : by_score);
  return std::max<Evidence>(
      evidence - evidence_for_one_in(kStates) / 2 - odds_.bias_in(problem, path.box), 0);
}

}  // namespace normalign::detail
