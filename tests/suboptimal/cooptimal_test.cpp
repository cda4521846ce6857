#include "normalign/cooptimal.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "normalign/error.hpp"
#include "suboptimal/brute_force.hpp"

namespace normalign::brute_force {
namespace {

bool has_needless_end(const Path& path) {
  std::int64_t prefix = 0;
  for (std::size_t column = 0; column + 1 < path.ops.size(); ++column) {
    prefix += path.column_scores[column];
    if (prefix <= 0 || prefix >= path.score) return true;
  }
  return false;
}

std::vector<Path> optimal_paths(const Case& given, bool local) {
  std::vector<Path> paths = local ? given.local_paths() : given.global_paths();
  if (paths.empty()) return paths;
  const std::int64_t best = best_score(paths);
  std::erase_if(paths, [&](const Path& path) {
    return path.score < best || (local && (best <= 0 || has_needless_end(path)));
  });
  return paths;
}

/// Identical pairs, then runs of them negated.
std::pair<int, int> merit_of(const Path& path) {
  std::pair<int, int> merit;
  for (std::size_t column = 0; column < path.ops.size(); ++column) {
    if (path.ops[column] != '=') continue;
    ++merit.first;
    if (column == 0 || path.ops[column - 1] != '=') --merit.second;
  }
  return merit;
}

std::multiset<std::string> listed(const Case& given, bool local) {
  std::multiset<std::string> keys;
  CooptimalAlignments all(given.target, given.query, {given.scoring, local});
  while (const auto alignment = all.next()) keys.insert(given.checked(*alignment).key());
  EXPECT_FALSE(all.next());
  return keys;
}

void compare_with_enumeration(const Case& given, bool local) {
  SCOPED_TRACE(testing::Message() << given);
  std::multiset<std::string> keys;
  std::pair<int, int> best_merit(-1, 0);
  for (const Path& path : optimal_paths(given, local)) {
    keys.insert(path.key());
    best_merit = std::max(best_merit, merit_of(path));
  }
  const CooptimalOptions options{given.scoring, local};
  ASSERT_EQ(listed(given, local), keys);
  ASSERT_EQ(count_cooptimal(given.target, given.query, options), std::to_string(keys.size()));
  const auto chosen = cooptimal(given.target, given.query, options);
  ASSERT_EQ(chosen.has_value(), !keys.empty());
  if (!chosen) return;
  const Path path = given.checked(*chosen);
  ASSERT_TRUE(keys.contains(path.key()));
  ASSERT_EQ(merit_of(path), best_merit);
}

TEST(Cooptimal, GlobalAgreesWithEnumeration) {
  Random random(1);
  for (int round = 0; round < 3000 && !HasFailure(); ++round) {
    compare_with_enumeration(random.tiny_case(round % 50 == 0 ? 6 : 5), false);
  }
}

TEST(Cooptimal, LocalAgreesWithEnumeration) {
  Random random(2);
  for (int round = 0; round < 3000 && !HasFailure(); ++round) {
    compare_with_enumeration(random.tiny_case(round % 20 == 0 ? 6 : 5), true);
  }
}

TEST(Cooptimal, FindsThePapersThreeAlignments) {
  const Case given = dna_case("acgctg", "catgt", 2, 1, 0, 1);
  EXPECT_EQ(listed(given, false),
            (std::multiset<std::string>{"0,0:D=DX==I", "0,0:D=XD==I", "0,0:I=X=D=D"}));
}

TEST(Cooptimal, PairsNineteenBasesInThePapersFigure6) {
  const Case given = dna_case("AGTCTTGAGTTCGAGTGAGTTG", "AGCTTGAGGTTGAGTGAGTG", 2, 1, 0, 1);
  const Path path = given.checked(cooptimal(given.target, given.query, {given.scoring}).value());
  EXPECT_EQ(merit_of(path).first, 19);
}

TEST(Cooptimal, CountsAndChoosesAmongTooManyToList) {
  // Any 100 of the 200 may be the paired ones.
  const Case given = dna_case(std::string(200, 'A'), std::string(100, 'A'), 2, 1, 0, 1);
  EXPECT_EQ(count_cooptimal(given.target, given.query, {given.scoring}),
            "90548514656103281165404177077484163874504589675413336841320");
  EXPECT_EQ(merit_of(given.checked(cooptimal(given.target, given.query, {given.scoring}).value())),
            std::pair(100, -1));
  EXPECT_TRUE(CooptimalAlignments(given.target, given.query, {given.scoring}).next());
}

EditedPair edited(const std::string& target, const std::string& query) {
  const Case given = dna_case(target, query, 2, 1, 0, 1);
  return edit_homopolymers(given.target, given.query, {given.scoring});
}

TEST(Homopolymers, ShortensARunOfFourAndLengthensOneOfTwo) {
  const EditedPair result = edited("GAuuuuCGCAAGT", "GAuuuCGCAAAGT");
  EXPECT_EQ(result.edits,
            (std::vector<HomopolymerEdit>{{false, 2, 'U', 4, 3}, {false, 9, 'A', 2, 3}}));
  EXPECT_EQ(result.target.residues, "GAuuuCGCAAAGT");
  EXPECT_EQ(result.query.residues, "GAuuuCGCAAAGT");
}

TEST(Homopolymers, EditsTheQueryInTheCoordinatesOfItsRecord) {
  Case given = dna_case("GACCGT", "GACCCCCGT", 2, 1, 0, 1);
  given.query.residues_before = 10;
  const EditedPair result = edit_homopolymers(given.target, given.query, {given.scoring});
  EXPECT_EQ(result.edits, (std::vector<HomopolymerEdit>{{true, 12, 'C', 5, 2}}));
  EXPECT_EQ(result.query.residues, "GACCGT");
}

TEST(Homopolymers, LeavesOtherDifferencesAlone) {
  EXPECT_TRUE(edited("GACCGT", "GACGT").edits.empty());       // Too short a run.
  EXPECT_TRUE(edited("GACCCCGT", "GAGT").edits.empty());      // A run in one sequence only.
  EXPECT_TRUE(edited("GACCCCGT", "GACCCTGT").edits.empty());  // A substitution.
  EXPECT_TRUE(edited("GANNNNGT", "GANNNGT").edits.empty());
  EXPECT_TRUE(edited("", "").edits.empty());
}

TEST(Cooptimal, RefusesAMatrixThatCannotFit) {
  const Sequence huge{"huge", std::string(4'000'000, 'A')};
  EXPECT_THROW(cooptimal(huge, huge), InputError);
}

TEST(Cooptimal, StopsWhenAsked) {
  const Sequence sequence{"s", "ACGTACGT"};
  EXPECT_THROW(cooptimal(sequence, sequence, {}, {.should_stop = [] { return true; }}), Cancelled);
}

}  // namespace
}  // namespace normalign::brute_force
