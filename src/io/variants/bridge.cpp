#include "io/variants/bridge.hpp"

#include <algorithm>

namespace normalign::detail {

Alignment bridge_across(const Placed& flank, BaseRange in_target, BaseRange in_query) {
  const StrandedBases target = flank.target_bases(in_target);
  const StrandedBases query = flank.query_bases(in_query);
  const std::int64_t pairs = std::min(target.size(), query.size());
  const std::int64_t deleted = target.size() - pairs;
  const std::int64_t inserted = query.size() - pairs;
  const auto differs_after_gap = [&](std::int64_t i) {
    return target[i + deleted] != query[i + inserted] ? 1 : 0;
  };
  std::int64_t mismatches = 0;
  for (std::int64_t i = 0; i < pairs; ++i) mismatches += differs_after_gap(i);
  std::int64_t fewest = mismatches;
  std::int64_t before_gap = 0;
  for (std::int64_t i = 0; i < pairs; ++i) {
    mismatches += (target[i] != query[i] ? 1 : 0) - differs_after_gap(i);
    if (mismatches >= fewest) continue;
    fewest = mismatches;
    before_gap = i + 1;
  }

  Alignment bridge{flank.alignment->target,
                   flank.alignment->query,
                   flank.alignment->strand,
                   in_target.start,
                   in_target.end,
                   in_query.start,
                   in_query.end};
  const auto add = [&](Op op, std::int64_t length) {
    append(bridge.cigar, op, static_cast<std::uint32_t>(length));
  };
  // One mismatch is what ended a flank early. Variants are read from the letters under an X.
  if (fewest <= 1 + pairs / 10) {
    add(Op::kMismatch, before_gap);
    add(Op::kDeletion, deleted);
    add(Op::kInsertion, inserted);
    add(Op::kMismatch, pairs - before_gap);
  } else {
    add(Op::kDeletion, target.size());
    add(Op::kInsertion, query.size());
  }
  return bridge;
}

}  // namespace normalign::detail
