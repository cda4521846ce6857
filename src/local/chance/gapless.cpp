#include "local/chance/gapless.hpp"

#include <cmath>

namespace normalign::detail {

GaplessScores::GaplessScores(const PairEvidence& pairs) : pairs_(pairs) {
  std::array<std::int16_t, 4> by_change{};
  for (unsigned change = 0; change < by_change.size(); ++change) {
    double mean = 0;
    for (unsigned base = 0; base < 4; ++base) mean += pairs[4 * base + (base ^ change)] / 4.0;
    by_change[change] = static_cast<std::int16_t>(std::lround(mean));
  }
  // What lies beyond a flank's limit is read as this change, so it must not gain.
  by_change.back() = std::min<std::int16_t>(by_change.back(), 0);
  for (unsigned changes = 0; changes < steps_.size(); ++changes) {
    Step& step = steps_[changes];
    for (std::int16_t length = 1; length <= 4; ++length) {
      step.total =
          static_cast<std::int16_t>(step.total + by_change[changes >> (2 * length - 2) & 3U]);
      if (step.total > step.best) step = {step.total, step.total, length};
    }
  }
}

Evidence GaplessScores::evidence_of(const Code* target, const Code* query, Position length) const {
  Evidence total = 0;
  for (Position done = 0; done < length;) {
    if (done + 8 <= length && differences(target + done, query + done) == 0) {
      total += steps_.front().total * Evidence{2};  // Eight matches are taken for average ones.
      done += 8;
      continue;
    }
    for (const Position end = std::min(done + 8, length); done < end; ++done)
      total += pairs_[4 * target[done] + query[done]];
  }
  return total;
}

}  // namespace normalign::detail
