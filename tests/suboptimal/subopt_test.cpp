#include "normalign/subopt.hpp"

#include <gtest/gtest.h>

#include <map>

#include "normalign/error.hpp"
#include "suboptimal/brute_force.hpp"

namespace normalign::brute_force {
namespace {

using KeysByK = std::map<std::int64_t, std::multiset<std::string>>;

KeysByK best_by_distance(const std::vector<Path>& paths, const Pairs& initial, std::int64_t limit) {
  std::map<std::int64_t, std::int64_t> best;
  KeysByK keys;
  for (const Path& path : paths) {
    const int k = distance(path.pairs, initial);
    if (k > limit || (best.contains(k) && path.score < best[k])) continue;
    if (path.score > best[k]) keys[k].clear();
    best[k] = path.score;
    keys[k].insert(path.key());
  }
  return keys;
}

void compare_with_enumeration(Random& random, int longest, bool local) {
  const Case given = random.tiny_case(longest);
  SCOPED_TRACE(testing::Message() << given);
  std::vector<Path> paths = local ? given.local_paths() : given.global_paths();
  if (local) paths.emplace_back();
  SuboptOptions options{given.scoring, random.pick<int>({0, 1, 2, 3, 5, 100})};
  options.local = local;

  Pairs initial;
  if (const int kind = random.below(4); kind == 0) {
    options.initial = AlignedRows{};
  } else if (kind > 1) {
    const Path path = random.pick(given.global_paths());
    options.initial = given.rows_of(path);
    initial = path.pairs;
  }
  const std::vector<KAlignment> one_each = subopt(given.target, given.query, options);
  if (!options.initial) {
    const Path optimal = given.checked(one_each.at(0).alignment);
    ASSERT_EQ(optimal.score, best_score(paths));
    initial = optimal.pairs;
  }

  const KeysByK expected = best_by_distance(paths, initial, options.max_distance);
  ASSERT_EQ(one_each.size(), expected.size());
  auto each = one_each.begin();
  for (const auto& [k, keys] : expected) {
    ASSERT_EQ(each->k, k);
    ASSERT_TRUE(keys.contains(given.checked(each->alignment).key())) << "k " << k;
    ++each;
  }

  options.all = true;
  options.max_alignments = 1'000'000;
  KeysByK ties;
  for (const KAlignment& tie : subopt(given.target, given.query, options)) {
    ties[tie.k].insert(given.checked(tie.alignment).key());
  }
  ASSERT_EQ(ties, expected);
}

TEST(Subopt, GlobalAgreesWithEnumeration) {
  Random random(5);
  for (int round = 0; round < 3000 && !HasFailure(); ++round) {
    compare_with_enumeration(random, round % 20 == 0 ? 6 : 4, false);
  }
}

TEST(Subopt, LocalAgreesWithEnumeration) {
  Random random(6);
  for (int round = 0; round < 3000 && !HasFailure(); ++round) {
    compare_with_enumeration(random, round % 20 == 0 ? 6 : 4, true);
  }
}

TEST(Subopt, ANarrowBandGivesWhatTheWholeMatrixDoes) {
  Random random(7);
  for (int round = 0; round < 20; ++round) {
    const std::string target = random.letters("ACGT", 50);
    const Case given = dna_case(target, random.letters("ACGT", 30 + round), 2, 1, round % 3, 1);
    SuboptOptions options{given.scoring, 1000};
    options.local = round % 2 == 0;
    const std::vector<KAlignment> whole = subopt(given.target, given.query, options);
    options.max_distance = 6;
    const std::vector<KAlignment> narrow = subopt(given.target, given.query, options);
    ASSERT_GT(whole.at(narrow.size()).k, 6);
    for (std::size_t index = 0; index < narrow.size(); ++index) {
      EXPECT_EQ(narrow[index].alignment, whole[index].alignment);
    }
  }
}

Pairs initial_pairs(const AlignedRows& rows) {
  const Case given = dna_case("GGACTTAC", "ACCTAG", 2, 3, 5, 2);
  return given.checked(subopt(given.target, given.query, {given.scoring, 0, rows}).at(0).alignment)
      .pairs;
}

TEST(Subopt, PlacesAPartialInitialAlignment) {
  EXPECT_EQ(initial_pairs({"cu.ua", "C--TA"}), (Pairs{{3, 2}, {5, 3}, {6, 4}}));
  EXPECT_EQ(initial_pairs({"TAC", "-AC"}), (Pairs{{6, 0}, {7, 1}}));
}

TEST(Subopt, RefusesAnInitialAlignmentThatDoesNotFit) {
  EXPECT_THROW(initial_pairs({"AC", "AC"}), InputError);  // Twice in the target.
  EXPECT_THROW(initial_pairs({"GGG", "ACC"}), InputError);
  EXPECT_THROW(initial_pairs({"GGAC", "ACC"}), InputError);
}

TEST(Subopt, SaysWhenTiesAreLeftOut) {
  const Case given = dna_case("AAAA", "A", 2, 1, 0, 1);
  SuboptOptions options{given.scoring, 2};
  options.all = true;
  int warnings = 0;
  const Execution execution{.on_warning = [&](const std::string&) { ++warnings; }};
  options.max_alignments = 5;  // k = 1 pairs nothing, and its insertion has five places.
  EXPECT_EQ(subopt(given.target, given.query, options, execution).size(), 1U + 5 + 3);
  EXPECT_EQ(warnings, 0);
  options.max_alignments = 4;
  EXPECT_EQ(subopt(given.target, given.query, options, execution).size(), 1U + 4 + 3);
  EXPECT_EQ(warnings, 1);
}

TEST(Subopt, RefusesBadOptionsAndHugeJobs) {
  const Sequence sequence{"s", "ACGT"};
  EXPECT_THROW(subopt(sequence, sequence, {.max_distance = -1}), UsageError);
  EXPECT_THROW(subopt(sequence, sequence, {.max_alignments = 0}), UsageError);
  EXPECT_THROW(subopt(sequence, sequence, {}, {.should_stop = [] { return true; }}), Cancelled);
  const Sequence huge{"huge", std::string(200'000, 'A')};
  EXPECT_THROW(subopt(huge, huge, {.max_distance = 10'000}), InputError);
  EXPECT_THROW(subopt(huge, huge, {.max_distance = 10'000, .initial = AlignedRows{}}), InputError);
}

}  // namespace
}  // namespace normalign::brute_force
