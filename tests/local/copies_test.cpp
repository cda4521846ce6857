#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "local/cases.hpp"
#include "local/chain/partners.hpp"
#include "local/reference.hpp"

// Searches for many copies: one-sided masks, high thresholds, duplications, and sets of primers.
namespace normalign {
namespace {

TEST(OneSidedMasks, GiveTheReferenceList) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < cases::case_count(120) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    auto [targets, queries] = generate.related_records(generate.between(80, 240));
    const bool is_self = seed % 4 == 0;
    if (is_self) queries = targets;
    LocalOptions options = generate.options();
    options.exact = true;
    options.mask = generate.pick({Mask::kQuery, Mask::kTarget});
    const LocalResult found =
        is_self ? local_self(targets, options) : local(targets, queries, options);
    EXPECT_EQ(cases::outline(found.alignments),
              cases::outline(reference::greedy_list(targets, queries, options, is_self)));
    alignments += found.alignments.size();
  }
  EXPECT_GT(alignments, 150U);
}

/// Random DNA with a short repeat every 1,500 bases, and some families of long copies.
std::string repeat_rich_genome(cases::Generator& generate, int length, int families) {
  const std::string short_repeat = generate.residues(280);
  std::vector<std::string> pieces;
  for (int done = 0; done < length; done += 1780)
    pieces.push_back(generate.residues(1500) + generate.mutated(short_repeat, 100));
  for (int family = 0; family < families; ++family) {
    const std::string own = generate.residues(generate.between(900, 4000));
    for (int copy = 0; copy < 3; ++copy) {
      const std::string changed = generate.mutated(own, generate.pick({10, 50, 100}));
      pieces[generate.between(0, static_cast<int>(pieces.size()) - 1)] +=
          generate.one_in(2) ? changed : cases::reverse_complement(changed);
    }
  }
  std::string genome;
  for (const std::string& piece : pieces) genome += piece;
  return genome;
}

TEST(HighThreshold, FindsTheSameRowsWithLessWorkUnderAnyMask) {
  cases::Generator generate(1);
  const Sequences genome{{"g", repeat_rich_genome(generate, 150'000, 9)}};
  for (const Mask mask : {Mask::kBox, Mask::kQuery, Mask::kPairs}) {
    LocalOptions options{.threshold = 0.2, .mask = mask};
    const LocalResult by_words = local_self(genome, options);
    options.band_width = 64;  // A seed value that is given asks for exact matches.
    const LocalResult by_matches = local_self(genome, options);
    EXPECT_GE(by_matches.alignments.size(), 12U);
    EXPECT_EQ(cases::outline(by_words.alignments), cases::outline(by_matches.alignments));
    EXPECT_LT(by_words.stats.cells, by_matches.stats.cells / 3);
  }
}

TEST(MinLength, LeavesTheOtherRowsAsTheyAre) {
  cases::Generator generate(2);
  const auto [targets, queries] = generate.related_records(3000);
  std::vector<Alignment> all = local(targets, queries).alignments;
  const auto is_short = [](const Alignment& row) {
    std::int64_t columns = 0;
    for (const CigarRun& run : row.cigar) columns += run.length;
    return columns < 400;
  };
  EXPECT_GT(std::erase_if(all, is_short), 0U);
  EXPECT_FALSE(all.empty());
  EXPECT_TRUE(local(targets, queries, {.min_length = 400}).alignments == all);
}

std::vector<Alignment> duplications_in(const std::string& genome, bool exact = false) {
  return local_self({{"g", genome}}, {.exact = exact, .preset = Preset::kDuplications}).alignments;
}

TEST(Duplications, AreTheLongSimilarCopiesAndNoOthers) {
  for (unsigned seed = 0; seed < cases::case_count(24); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const bool exact = seed % 6 == 0;
    const std::string own = generate.residues(generate.pick({1100, 3000, exact ? 5000 : 20'000}));
    const std::string copy = generate.substituted(own, generate.pick({0, 30, 75}));
    const std::string too_short = generate.residues(800);
    const std::string too_changed = generate.residues(3000);
    const std::string around = repeat_rich_genome(generate, 4000, 0);
    const std::vector<Alignment> rows = duplications_in(
        own + too_short + around + too_changed + generate.residues(500) +
            (generate.one_in(2) ? cases::lower_case(copy) : cases::reverse_complement(copy)) +
            generate.residues(500) + too_short + generate.residues(500) +
            generate.substituted(too_changed, 170),
        exact);
    ASSERT_EQ(rows.size(), 1U);
    EXPECT_LT(rows[0].target_start, 100);
    EXPECT_NEAR(rows[0].target_end, own.size(), 100);
  }
}

TEST(Duplications, BrokenByATransposonAreOneChainOfRowsThatReachTheIdentity) {
  cases::Generator generate(3);
  const std::string own = generate.residues(9000);
  std::string copy = generate.substituted(own, 70);
  copy.insert(6000, generate.residues(900));
  copy.insert(3000, generate.residues(300));
  const std::vector<Alignment> rows = duplications_in(own + generate.residues(5000) + copy);
  EXPECT_GT(cases::columns_of(rows).pairs(), 8000);
  for (const Alignment& row : rows) {
    EXPECT_EQ(row.chain, 1);
    std::int64_t columns = 0;
    for (const CigarRun& run : row.cigar) columns += run.length;
    EXPECT_GE(columns, 1000);
    EXPECT_GE(cases::columns_of({row}).matches * 10, columns * 9);
  }
}

TEST(Duplications, OfATandemArrayAreFew) {
  for (const int changes : {0, 20}) {
    cases::Generator generate(4);
    const std::string unit = generate.residues(171);
    std::string genome = generate.residues(3000);
    for (int copy = 0; copy < 400; ++copy) genome += generate.mutated(unit, changes);
    const std::vector<Alignment> rows = duplications_in(genome + generate.residues(3000));
    EXPECT_LE(rows.size(), 12U);
    EXPECT_GT(cases::columns_of(rows).pairs(), 400 * 171 * 8 / 10);
  }
}

TEST(Duplications, OfAFewCopiesAreAllTheirPairs) {
  cases::Generator generate(5);
  const std::string own = generate.residues(1500);
  std::string genome;
  for (int copy = 0; copy < 14; ++copy)
    genome += generate.substituted(own, 20) + generate.residues(6000);
  EXPECT_EQ(duplications_in(genome).size(), 14U * 13 / 2);
}

TEST(Duplications, OfAFloodOfTransposonsAreEachCopysClosestAndEveryLongOne) {
  const Sequences records{{"g", std::string(2'000'000, 'A')}};
  const auto model =
      detail::make_score_model({}, detail::Defaults::kNormalizedLocal, records, records);
  const auto target = detail::Axis::of_targets(records, model);
  const auto query = detail::Axis::of_queries(records, model, Strands::kBoth);
  const Execution execution;
  detail::Monitor monitor(execution);
  detail::WorkCounters work;
  const detail::LocalProblem problem{model, target,     query,         true,    2000,
                                     {},    Mask::kBox, Simd::kScalar, monitor, work};
  // Odd copies are inverted, and the next copy is always the closest.
  constexpr int kCopies = 150;
  constexpr detail::Position kStep = 12'000;
  const auto pair_of = [&](int first, int second, std::int32_t length) {
    const detail::Stretch own{kStep * (second + 1), kStep * (second + 1) + length};
    return detail::AnchorChain{
        {kStep * (first + 1),
         (first + second) % 2 == 0 ? own.from : query.on_other_strand(own).from, length,
         30'000 - 100 * (second - first)}};
  };
  std::vector<detail::AnchorChain> chains{pair_of(0, kCopies - 1, 10'000)};
  for (int second = 0; second < kCopies; ++second) {
    for (int first = 0; first < second; ++first) chains.push_back(pair_of(first, second, 2000));
  }
  const auto all = std::ssize(chains);
  const std::int64_t dropped = detail::drop_outrivalled(problem, 1000, chains);
  EXPECT_EQ(dropped, all - std::ssize(chains));
  EXPECT_LT(chains.size(), kCopies * 5U);
  EXPECT_TRUE(chains.front() == pair_of(0, kCopies - 1, 10'000));
  for (int first = 0; first + 4 < kCopies; ++first) {
    for (int step = 1; step <= 4; ++step)
      EXPECT_EQ(std::ranges::count(chains, pair_of(first, first + step, 2000)), 1);
  }
}

TEST(PresetShort, GivesAQueryTheSameRowsAmongAnyOthers) {
  cases::Generator generate(5);
  const Sequences targets{{"t", generate.residues(1'500'000)}};
  Sequences queries;
  for (std::size_t k = 0; k < 20; ++k) {
    std::string primer = targets[0].residues.substr(70'000 * k + 9, 20);
    primer.replace(k, 1, generate.substituted(primer.substr(k, 1), 1000));
    queries.push_back({std::to_string(k), primer});
  }
  queries.push_back({"gap", targets[0].residues.substr(500, 21).erase(10, 1)});
  const LocalOptions options{.preset = Preset::kShort};
  const std::vector<Alignment> alone = local(targets, queries, options).alignments;
  std::set<std::size_t> placed;
  for (const Alignment& row : alone) placed.insert(row.query);
  EXPECT_EQ(placed.size(), 21U);
  for (int k = 0; k < 3000; ++k) queries.push_back({"", generate.residues(k % 10 == 0 ? 300 : 20)});
  std::vector<Alignment> among = local(targets, queries, options).alignments;
  std::erase_if(among, [](const Alignment& row) { return row.query > 20; });
  EXPECT_TRUE(among == alone);
}

TEST(PresetShort, LetsACodeMatchTheBasesThatItStandsFor) {
  cases::Generator generate(6);
  const std::string site = "ACGTTGCAAGCTTAGGCATC";
  const std::string exon = generate.residues(150);
  const Sequences targets{{"t", generate.residues(20'000) + site + generate.residues(500) + exon}};
  const std::string primer = "RCGYTGCNAGSTTWGGCHTC";
  std::string probe = exon;
  probe[70] = probe[70] == 'A' || probe[70] == 'G' ? 'R' : 'Y';
  const Sequences queries{{"forward", primer},
                          {"reverse", cases::reverse_complement(primer)},
                          {"wrong", "YCGRTGCBAGWTTSGGCKTC"},
                          {"unknown", std::string(20, 'N')},
                          {"plain", site},
                          {"probe", probe}};
  std::string found;
  for (const Alignment& row :
       local(targets, queries, {.scoring = {.alphabet = Alphabet::kDna}, .preset = Preset::kShort})
           .alignments)
    found +=
        queries[row.query].name + " " + to_string(row.cigar) + " " + row.score.to_string() + ", ";
  EXPECT_EQ(found, "forward 20= 20, reverse 20= 20, plain 20= 20, probe 150= 150, ");
}

TEST(PerQuery, ARecordWithNoPlaceDoesNotMakeTheOthersRunAgain) {
  cases::Generator generate(7);
  const Sequences targets{{"t", generate.residues(50'000)}};
  Sequences queries;
  for (std::size_t k = 0; k < 50; ++k)
    queries.push_back({"", targets[0].residues.substr(900 * k, 150)});
  queries.push_back({"unknown", std::string(150, 'N')});
  queries.push_back({"short", targets[0].residues.substr(77, 30)});
  const LocalResult found = local(targets, queries, {.best = true, .per_query = true});
  ASSERT_EQ(found.alignments.size(), 51U);
  EXPECT_EQ(found.alignments.back().target_start, 77);
  EXPECT_EQ(found.stats.rounds.back().runs, 1);
}

}  // namespace
}  // namespace normalign
