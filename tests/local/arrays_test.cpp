#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <string>
#include <tuple>
#include <vector>

#include "local/cases.hpp"

// --preset genome on tandem arrays.
namespace normalign {
namespace {

using cases::columns_of;
using cases::Generator;
using cases::genome_map;
using cases::map_between_flanks;
using Gaps = std::vector<std::int64_t>;

/// Copies of a unit, each with its own substitutions.
std::vector<std::string> array_of(Generator& generate, int length, int copies, int changes) {
  const std::string unit = generate.residues(length);
  std::vector<std::string> array(copies);
  for (std::string& copy : array) copy = generate.substituted(unit, changes);
  return array;
}

/// With some copies doubled, or else lost.
void resize_array(std::vector<std::string>& array, int first, int count, bool expands) {
  const std::vector<std::string> moved(array.begin() + first, array.begin() + first + count);
  if (expands) {
    array.insert(array.begin() + first, moved.begin(), moved.end());
  } else {
    array.erase(array.begin() + first, array.begin() + first + count);
  }
}

std::string letters_of(const std::vector<std::string>& copies) {
  return std::accumulate(copies.begin(), copies.end(), std::string());
}

TEST(GenomeMap, AnArrayGainsOrLosesWholeCopiesInOneGap) {
  for (unsigned seed = 0; seed < cases::case_count(30); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [length, copies, changes] =
        generate.pick({std::tuple(40, 60, 50), {171, 30, 30}, {2000, 8, 20}, {23, 80, 0}});
    std::vector<std::string> array = array_of(generate, length, copies, changes);
    const std::string target = letters_of(array);
    const int count = generate.between(2, copies / 4);
    const int moved = count * length;
    const int first = generate.between(1, copies - count - 1);
    const bool expands = generate.one_in(2);
    resize_array(array, first, count, expands);
    const cases::Columns found =
        columns_of(map_between_flanks(generate, target, letters_of(array)));
    EXPECT_EQ(found.gaps, Gaps{expands ? moved : -moved});
    EXPECT_EQ(found.mismatches, 0);
  }
}

TEST(GenomeMap, AnArrayThatIsLongerThanItsFlanksKeepsItsCopiesInStep) {
  for (unsigned seed = 0; seed < cases::case_count(24); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [length, copies, changes] =
        generate.pick({std::tuple(400, 8, 50), {171, 100, 10}, {1000, 20, 100}, {68, 30, 3}});
    std::vector<std::string> array = array_of(generate, length, copies, changes);
    const std::string left = generate.residues(seed % 2 == 0 ? 300 : 3000);
    const std::string right = generate.residues(seed % 2 == 0 ? 3000 : 300);
    const std::string target = left + letters_of(array) + right;
    const int count = generate.between(1, copies / 4);
    resize_array(array, generate.between(1, copies - count), count, seed % 4 < 2);
    const std::string query = left + letters_of(array) + right;
    const cases::Columns found = columns_of(genome_map(target, query));
    EXPECT_EQ(found.mismatches, 0);
    EXPECT_EQ(found.matches, std::min(std::ssize(target), std::ssize(query)));
  }
}

TEST(GenomeMap, AMinisatelliteThatHasChangedInTwoPlacesGetsAGapInEach) {
  for (unsigned seed = 0; seed < cases::case_count(16); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::vector<std::string> array = array_of(generate, 25, 60, 40);
    const std::string target = letters_of(array);
    for (const int first : {45, 10})
      resize_array(array, first, generate.between(1, 8), seed % 2 == 0);
    const cases::Columns found =
        columns_of(map_between_flanks(generate, target, letters_of(array)));
    EXPECT_EQ(found.mismatches, 0);
    EXPECT_EQ(found.gaps.size(), 2U);
  }
}

TEST(GenomeMap, ALongArrayKeepsItsCopiesInStepThoughEachHasAMicrosatellite) {
  for (unsigned seed = 0; seed < cases::case_count(4); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const std::string unit = generate.residues(2400);
    std::vector<std::string> copies;
    std::string target;
    for (int copy = 0; copy < 26; ++copy) {
      copies.push_back(generate.substituted(unit, 2));
      for (int k = 0; k < 40; ++k) copies.back() += "CA";
      target += copies.back();
    }
    // A few microsatellites change their length, so that anchors start and end in them.
    for (const int copy : {6, 14, 22}) copies[copy] += "CA";
    copies.erase(copies.begin() + generate.between(1, 4));
    std::string query;
    for (const std::string& copy : copies) query += copy;
    const cases::Columns found = columns_of(map_between_flanks(generate, target, query));
    EXPECT_EQ(found.gaps, (Gaps{-2480, 2, 2, 2}));
    EXPECT_EQ(found.mismatches, 0);
  }
}

TEST(GenomeMap, UnlikeCopiesOfAnArrayAreNotPairedButUnlikeAllelesAre) {
  for (unsigned seed = 0; seed < cases::case_count(6); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const std::string unit = generate.residues(3000);
    const std::string variant = unit.substr(0, 1000) +
                                generate.substituted(unit.substr(1000, 900), 130) +
                                unit.substr(1900);
    std::string target;
    std::string query;
    for (int copy = 0; copy < 6; ++copy) {
      const std::string spacer = generate.residues(200);
      target += (copy == 2 ? variant : unit) + spacer;
      query += unit + spacer;
    }
    const cases::Columns array = columns_of(map_between_flanks(generate, target, query));
    EXPECT_LT(array.mismatches, 25);
    EXPECT_GT(array.pairs(), 30'000 + std::ssize(query) - 1000);

    const cases::Columns alleles = columns_of(map_between_flanks(generate, variant, unit));
    EXPECT_GT(alleles.mismatches, 60);
    EXPECT_GT(alleles.pairs(), 32'980);
  }
}

TEST(GenomeMap, TwoSatellitesOfOneUnitArePairedNearlyWhole) {
  for (const int changes : {10, 40}) {
    Generator generate(changes);
    const std::string unit = generate.residues(171);
    std::string target;
    std::string query;
    for (int copy = 0; copy < 300; ++copy) {
      target += generate.mutated(unit, changes);
      query += generate.mutated(unit, changes);
    }
    const std::vector<Alignment> rows = genome_map(target, query);
    EXPECT_GT(columns_of(rows).pairs(), 300 * 171 * 9 / 10) << changes;
    EXPECT_LT(rows.size(), 20U) << changes;
  }
}

}  // namespace
}  // namespace normalign
