#include "local/exact/word_filter.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "local/cases.hpp"
#include "local/search/search.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

struct PlantedCopy {
  std::string own;
  std::string other;
  std::vector<std::pair<Position, Position>> pairs;
};

/// With as many differences as the identity allows, where they spoil the most words or the band.
PlantedCopy poorest_copy(cases::Generator& generate, int columns, int percent_changed) {
  const int changes = columns * percent_changed / 100;
  const int kind = generate.between(0, 3);
  const int first_change = generate.one_in(3) ? generate.between(0, columns - changes) : -1;
  PlantedCopy copy;
  for (int column = 0; column < columns; ++column) {
    const bool is_changed = first_change >= 0
                                ? first_change <= column && column < first_change + changes
                                : (column + 1) * changes / columns > column * changes / columns;
    const int change = !is_changed ? -1 : kind == 3 ? generate.between(0, 2) : kind;
    const std::string base = generate.residues(1);
    if (change <= 0) copy.pairs.emplace_back(copy.own.size(), copy.other.size());
    if (change != 1) copy.own += base;
    if (change != 2) copy.other += change == 0 ? generate.substituted(base, 1000) : base;
  }
  return copy;
}

std::vector<Box> filtered_boxes(const Sequences& targets, const Sequences& queries, bool is_self,
                                LocalOptions options, std::int64_t shards = 1) {
  options.exact = true;
  options.preset = Preset::kDuplications;
  const Execution execution;
  Hits hits;
  run_on_threads(execution, [&] {
    Search search({targets, queries, is_self}, options, execution);
    ASSERT_EQ(search.plan().rounds.back().source, Source::kSharedWords);
    for (std::int64_t shard = 0; shard < shards; ++shard)
      hits.add(search.find_candidates({shard, shards}).hits);
  });
  return hits.boxes;
}

TEST(WordFilter, KeepsEveryPairOfThePoorestCopies) {
  for (unsigned seed = 0; seed < cases::case_count(60); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const int shortest = generate.pick({300, 1000, 1000, 2500});
    const int percent_changed = generate.pick({10, 10, 7, 2});
    const PlantedCopy copy = poorest_copy(
        generate, generate.pick({shortest, shortest + 9, 2 * shortest - 1}), percent_changed);
    // Now and then the copy lies across the edge of a tile.
    const int before = (seed == 1        ? 1 << 20
                        : seed % 12 == 0 ? 1 << 17
                                         : 3000) -
                       generate.between(40, shortest);
    const int between = generate.between(0, 2000);
    const bool is_self = seed % 2 == 0;
    const bool is_reversed = generate.one_in(2);
    const std::string other = is_reversed ? cases::reverse_complement(copy.other) : copy.other;
    const std::string first = generate.residues(before) + copy.own + generate.residues(between);
    const Sequences targets{{"t", is_self ? first + other : first}};
    const Sequences queries =
        is_self ? targets : Sequences{{"q", generate.residues(between) + other}};
    const std::vector<Box> boxes = filtered_boxes(
        targets, queries, is_self,
        {.min_identity = (100 - percent_changed) / 100.0, .min_length = shortest}, seed % 3 + 1);

    const Axis columns = Axis::of_queries(
        queries, make_score_model({}, Defaults::kNormalizedLocal, targets, queries),
        Strands::kBoth);
    const Position left = is_reversed ? columns.segments().back().start
                                      : columns.segments().front().end - std::ssize(other);
    for (const auto& [row, column] : copy.pairs) {
      const Box place{Axis::kAlignment + before + row, Axis::kAlignment + before + row + 1,
                      left + column, left + column + 1};
      ASSERT_TRUE(std::ranges::any_of(boxes, [&](const Box& box) { return box.overlaps(place); }));
    }
  }
}

TEST(WordFilter, KeepsNothingOfShortRepeatsOrOfCopiesThatAreFarTooChanged) {
  cases::Generator generate(1);
  const std::string transposon = generate.residues(300);
  const std::string old_copy = generate.residues(4000);
  std::string genome = old_copy;
  for (int k = 0; k < 100; ++k)
    genome += generate.residues(generate.between(200, 600)) + generate.mutated(transposon, 60);
  const Sequences records{{"g", genome + generate.substituted(old_copy, 220)}};
  EXPECT_TRUE(filtered_boxes(records, records, true, {}).empty());
}

TEST(WordFilter, LeavesTheCopiesThatTheScanFinds) {
  for (unsigned seed = 0; seed < cases::case_count(6); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    Sequences targets;
    Sequences queries;
    for (int record = 0; record < 5; ++record) {
      const PlantedCopy copy =
          poorest_copy(generate, generate.between(400, 900), generate.pick({3, 9}));
      const auto in_record = [&](const std::string& bases) {
        return Sequence{std::to_string(record), generate.residues(generate.pick({0, 500})) + bases};
      };
      targets.push_back(in_record(copy.own));
      queries.push_back(
          in_record(record % 2 == 0 ? copy.other : cases::reverse_complement(copy.other)));
    }
    LocalOptions options{.scoring = {.match = 1, .mismatch = 3, .gap_open = 3, .gap_extend = 1},
                         .length_offset = 6000,
                         .threshold = 0.02,
                         .mask = generate.pick({Mask::kBox, Mask::kResidues}),
                         .exact = true,
                         .min_identity = 0.9,
                         .min_length = 300};
    const LocalResult scanned = local(targets, queries, options);
    options.trim_to_identity = true;
    const LocalResult filtered = local(targets, queries, options);
    EXPECT_EQ(filtered.stats.rounds.back().name, "shared words");
    EXPECT_GE(scanned.alignments.size(), 4U);
    for (const Alignment& row : scanned.alignments)
      EXPECT_EQ(std::ranges::count(filtered.alignments, row), 1);
  }
}

}  // namespace
}  // namespace normalign::detail
