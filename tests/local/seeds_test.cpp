#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <tuple>

#include "local/anchor/matches.hpp"
#include "local/anchor/seed_screen.hpp"
#include "local/chain/seed_bands.hpp"
#include "local/index/target_index.hpp"
#include "local/index/word_index.hpp"
#include "normalign/bands.hpp"

namespace normalign {
namespace {

using detail::Codes;

Sequences random_records(std::mt19937& random, std::size_t most_length) {
  const std::string_view letters = random() % 2 == 0 ? "ACGT" : "AAAAAATTTTCGacgN";
  Sequences records(1 + random() % 3);
  for (Sequence& record : records) {
    record.residues.resize(random() % most_length);
    for (char& letter : record.residues) letter = letters[random() % letters.size()];
  }
  return records;
}

LocalOptions dna_options(bool soft_mask) {
  return {.scoring = {.alphabet = Alphabet::kDna, .soft_mask = soft_mask}};
}

void add_matches(const Codes& rows, const Codes& columns, Match place, std::int64_t min_match,
                 std::vector<Match>& matches) {
  const auto same = [&](std::int64_t row, std::int64_t column) {
    return row >= 0 && column >= 0 && row < std::ssize(rows) && column < std::ssize(columns) &&
           rows[row] == columns[column] && rows[row] != detail::kUnknownBase;
  };
  for (std::int64_t row = 0; row < std::ssize(rows); ++row) {
    for (std::int64_t column = 0; column < std::ssize(columns); ++column) {
      if (same(row - 1, column - 1)) continue;
      place.length = 0;
      while (same(row + place.length, column + place.length)) ++place.length;
      place.target_start = row;
      place.query_start =
          place.strand == Strand::kPlus ? column : std::ssize(columns) - column - place.length;
      if (place.length >= min_match) matches.push_back(place);
    }
  }
}

std::vector<Match> brute_force_matches(const Sequences& targets, const Sequences& queries,
                                       const LocalOptions& options) {
  const auto model = detail::make_score_model(options.scoring, detail::Defaults::kNormalizedLocal,
                                              targets, queries);
  std::vector<Match> matches;
  for (std::size_t target = 0; target < targets.size(); ++target) {
    for (std::size_t query = 0; query < queries.size(); ++query) {
      for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
        add_matches(encode(targets[target], model), encode(queries[query], model, strand),
                    {target, query, strand}, *options.min_match, matches);
      }
    }
  }
  std::sort(matches.begin(), matches.end());
  return matches;
}

TEST(Matches, AreThoseOfBruteForce) {
  std::mt19937 random(1);
  std::size_t total = 0;
  for (int round = 0; round < 150; ++round) {
    const Sequences targets = random_records(random, 200);
    Sequences queries = random_records(random, round % 50 == 0 ? 20000 : 200);
    queries[0].residues += targets[0].residues;
    LocalOptions options = dna_options(round % 3 == 0);
    options.min_match = round % 10 == 9 ? 40 : 1 + (round + 5) % 9;
    options.max_occurrences = 100000;
    const std::vector<Match> matches = find_matches(targets, queries, options);
    ASSERT_TRUE(matches == brute_force_matches(targets, queries, options)) << round;
    total += matches.size();
  }
  EXPECT_GT(total, 10000U);
}

TEST(Matches, DoNotDependOnTheIndexBlocks) {
  std::mt19937 random(2);
  const Execution execution;
  detail::Monitor monitor(execution);
  for (int round = 0; round < 20; ++round) {
    const Sequences records = random_records(random, 700);
    const auto model = detail::make_score_model(
        dna_options(false).scoring, detail::Defaults::kNormalizedLocal, records, records);
    const auto query = detail::Axis::of_queries(records, model, Strands::kBoth);
    const auto seeds_with = [&](detail::Position block_size) {
      detail::TargetIndex index(detail::Axis::of_targets(records, model), false, block_size);
      detail::SeedHarvest harvest;
      for (std::int64_t block = 0; block < index.block_count(); ++block) {
        find_seeds(*index.block(block), index.axis(), query, {5 + round * 2, 100000}, 0, 1, monitor,
                   harvest);
      }
      std::sort(harvest.seeds.begin(), harvest.seeds.end());
      return harvest.seeds;
    };
    ASSERT_TRUE(seeds_with(97) == seeds_with(1 << 20)) << round;
  }
}

TEST(Matches, OfASelfComparisonAreThoseThatLookingUpEachColumnGives) {
  std::mt19937 random(4);
  const Execution execution;
  detail::Monitor monitor(execution);
  std::size_t total = 0;
  for (int round = 0; round < 90; ++round) {
    Sequences records = random_records(random, round % 10 == 0 ? 9000 : 1500);
    records.push_back(records.front());
    const auto model = detail::make_score_model(
        dna_options(round % 7 < 3).scoring, detail::Defaults::kNormalizedLocal, records, records);
    const auto target = detail::Axis::of_targets(records, model);
    const auto query = detail::Axis::of_queries(records, model, Strands::kBoth);
    // One that claims to stop short of the last padding has the same suffixes, and is not joined.
    const detail::SuffixIndex unjoined(target, 0, target.size() - 1);
    detail::SeedRules rules{std::max(unjoined.prefix_length() + 1 - round % 3, 1),
                            round % 4 < 2 ? 1000 : 6};
    // This one is also sorted no further than the search needs.
    const detail::SuffixIndex index(target, 0, target.size(),
                                    {rules.min_match, rules.max_occurrences});
    if (round % 5 > 0) rules.test.emplace(detail::kNat, 9 * detail::kNat, 185);
    rules.is_self = true;
    const auto harvest_of = [&](const detail::SuffixIndex& own) {
      detail::SeedHarvest harvest;
      find_seeds(own, target, query, rules, 0, (query.size() - 1) / detail::kSeedChunk + 1, monitor,
                 harvest);
      std::sort(harvest.seeds.begin(), harvest.seeds.end());
      return std::tuple(harvest.seeds, harvest.matches, harvest.skipped);
    };
    const auto joined = harvest_of(index);
    ASSERT_TRUE(joined == harvest_of(unjoined)) << round;
    total += std::get<0>(joined).size();
  }
  EXPECT_GT(total, 10000U);
}

TEST(SuffixIndex, HasTheSuffixesInOrderAndEachInTheBucketOfItsPrefix) {
  std::mt19937 random(5);
  for (int round = 0; round < 30; ++round) {
    Sequences records = random_records(random, round % 5 == 0 ? 40000 : 3000);
    records.push_back(records.front());
    if (round % 10 == 0) records.push_back({"", std::string(20000, 'A')});  // Too dear to compare.
    const auto model = detail::make_score_model(
        dna_options(false).scoring, detail::Defaults::kNormalizedLocal, records, records);
    const auto axis = detail::Axis::of_targets(records, model);
    const detail::SuffixIndex index(axis, 0, axis.size());
    const detail::Code* const text = axis.codes();
    const auto all = index.bucket(0, 0);
    ASSERT_EQ(std::ssize(all), axis.known_bases());
    ASSERT_TRUE(std::is_sorted(all.begin(), all.end(), [&](std::int32_t a, std::int32_t b) {
      return std::lexicographical_compare(text + a, text + axis.size(), text + b,
                                          text + axis.size());
    })) << round;
    const int length = index.prefix_length();
    for (std::uint32_t word = 0; word < 1U << (2 * length); ++word) {
      for (const std::int32_t suffix : index.bucket(word, length)) {
        for (int k = 0; k < length && text[suffix + k] < detail::kUnknownBase; ++k)
          ASSERT_EQ(text[suffix + k], word >> (2 * (length - 1 - k)) & 3U) << round;
      }
    }
  }
}

TEST(WordIndex, ForSomeWordsGivesThemTheSamePlaces) {
  std::mt19937 random(7);
  Sequences records{{"", std::string(600'000, 'A')}};
  for (char& letter : records[0].residues) letter = "ACGT"[random() % 4];
  const auto model = detail::make_score_model(dna_options(false).scoring,
                                              detail::Defaults::kNormalizedLocal, records, records);
  const auto axis = detail::Axis::of_targets(records, model);
  const detail::Stretches all = detail::stretches_of(axis);
  const Execution execution;
  detail::Monitor monitor(execution);
  for (const std::uint32_t sparsity : {1, 4}) {
    const auto pattern = detail::WordPattern::spaced(100'000, 0.25, sparsity);
    std::vector<detail::Word> room;
    const auto words = words_in(axis.codes(), all, {5000, 6000}, pattern, 1, room);
    const auto places_in = [&](const detail::WordIndex& index) {
      std::vector<detail::WordHit> hits;
      detail::LookupCounts counts;
      index.look_up(axis.codes(), 5000, words, {.screens_flanks = false}, hits, counts);
      std::vector<std::tuple<detail::Position, detail::Position, std::int64_t>> places;
      places.reserve(hits.size());
      for (const auto& [row, column, occurrences] : hits)
        places.emplace_back(row, column, occurrences);
      return places;
    };
    const auto expected = places_in({axis.codes(), all, pattern, monitor});
    EXPECT_GT(expected.size(), 2 * words.size());
    EXPECT_TRUE(places_in({axis.codes(), all, pattern, monitor, words}) == expected);
  }
}

TEST(Axis, CountsEachCodeAndTheLowerCase) {
  std::mt19937 random(6);
  for (int round = 0; round < 20; ++round) {
    Sequences records = random_records(random, 6000);
    for (char& letter : records[0].residues)
      letter = "ACGTacgt"[random() % (round % 2 == 0 ? 8 : 4)];
    const auto model = detail::make_score_model(
        dna_options(round % 4 == 0).scoring, detail::Defaults::kNormalizedLocal, records, records);
    const auto axis = detail::Axis::of_targets(records, model);
    const auto copy = detail::Axis::of_stretches(axis, axis.segments());
    for (detail::Code code = 0; code < axis.padding(); ++code) {
      const auto count = std::count(axis.codes(), axis.codes() + axis.size(), code);
      EXPECT_EQ(axis.code_counts()[code], count);
      EXPECT_EQ(copy.code_counts()[code], count);
    }
    EXPECT_EQ(axis.marks_repeats(), std::ranges::any_of(records, [](const Sequence& record) {
                return record.residues.find_first_of("acgt") != std::string::npos;
              }));
  }
}

TEST(SeedScreen, AgreesWithComparingBaseByBase) {
  std::mt19937 random(3);
  constexpr int kStart = 16;
  int starts = 0;
  for (int round = 0; round < 20000; ++round) {
    const int word = 1 + round % 32;
    const detail::SeedScreen::Weights least{static_cast<int>(random() % 49),
                                            static_cast<int>(random() % 73)};
    const unsigned rarity = 2 + random() % 30;
    Codes target(48);
    Codes query(48);
    std::array<int, 2> flanks{};
    for (int k = 0; k < 48; ++k) {
      query[k] = random() % 4;
      target[k] = random() % rarity == 0 ? random() % 5 : query[k];
      const int after = k - kStart - std::min(word, 16);
      const int distance = k < kStart ? kStart - 1 - k : after;
      if (distance >= 0 && distance < 16 && target[k] == query[k])
        flanks[k < kStart ? 0 : 1] += distance < 8 ? 2 : 1;
    }
    const auto verdict = detail::SeedScreen(word, least).judge(&target[kStart], &query[kStart]);
    ASSERT_EQ(verdict.starts_match,
              target[kStart - 1] != query[kStart - 1] &&
                  std::equal(target.begin() + kStart, target.begin() + kStart + word,
                             query.begin() + kStart));
    const auto [worse, better] = std::minmax(flanks[0], flanks[1]);
    ASSERT_EQ(verdict.has_good_flanks,
              worse + better >= least.in_both && worse + 2 * better >= least.leaning);
    starts += verdict.starts_match ? 1 : 0;
  }
  EXPECT_GT(starts, 300);
}

TEST(SuffixIndex, IsInPlainOrderWhicheverWayItIsSorted) {
  std::mt19937 random(7);
  for (int round = 0; round < 20; ++round) {
    Sequences records = random_records(random, 3000);
    // A long repeat makes sorting by buckets give way to libdivsufsort.
    if (round % 2 == 0) records[0].residues += std::string(2000, 'C');
    const detail::ScoreModel model = detail::make_score_model(
        dna_options(false).scoring, detail::Defaults::kNormalizedLocal, records, records);
    const detail::Axis axis = detail::Axis::of_targets(records, model);
    const detail::Code* const end = axis.codes() + axis.size();
    std::vector<std::int32_t> expected;
    for (std::int32_t suffix = 0; suffix < axis.size(); ++suffix) {
      if (axis.codes()[suffix] < detail::kUnknownBase) expected.push_back(suffix);
    }
    std::sort(expected.begin(), expected.end(), [&](std::int32_t a, std::int32_t b) {
      return std::lexicographical_compare(axis.codes() + a, end, axis.codes() + b, end);
    });
    const detail::SuffixIndex index(axis, 0, axis.size());
    EXPECT_TRUE(std::ranges::equal(index.bucket(0, 0), expected)) << round;
  }
}

TEST(Matches, ThatStartInAFrequentWordAreStillFound) {
  const std::string unique = "CGTGCATTGCCGATAGGCTC";
  const std::string run(30, 'A');
  LocalOptions options = dna_options(false);
  options.min_match = 12;
  options.max_occurrences = 3;
  std::string warning;
  const auto matches =
      find_matches({{"t", "C" + run + unique}}, {{"q", "G" + run + unique}}, options,
                   {.on_warning = [&](const std::string& text) { warning = text; }});
  EXPECT_TRUE(matches == (std::vector<Match>{{0, 0, Strand::kPlus, 1, 1, 50}}));
  EXPECT_NE(warning.find("skipped 19 seeds"), std::string::npos) << warning;
}

using DiagonalRange = std::pair<std::int64_t, std::int64_t>;

/// Steps 2 to 4 of the paper, word for word.
std::vector<DiagonalRange> published_bands(const std::vector<Match>& matches, DiagonalRange all,
                                           std::int64_t width, std::int64_t min_weight) {
  std::map<std::int64_t, std::int64_t> weights;
  for (const Match& match : matches) {
    if (match.strand == Strand::kPlus)
      weights[match.query_start - match.target_start] += match.length;
  }
  std::vector<DiagonalRange> bands;
  for (std::int64_t first = all.first; first + width - 1 <= all.second; ++first) {
    std::int64_t weight = 0;
    for (std::int64_t diagonal = first; diagonal < first + width; ++diagonal)
      weight += weights[diagonal];
    if (weight < min_weight) continue;
    if (bands.empty() || bands.back().second < first) bands.emplace_back(first, 0);
    bands.back().second = first + width - 1;
  }
  return bands;
}

TEST(Bands, FixedOnesAreThePapers) {
  std::mt19937 random(3);
  std::size_t total = 0;
  for (int round = 0; round < 200; ++round) {
    const Sequences target{{"t", random_records(random, 150)[0].residues + "ACGTACGTAC"}};
    const Sequences query{{"q", random_records(random, 150)[0].residues + "GATTACAGAT"}};
    LocalOptions options = dna_options(false);
    options.strand = Strands::kPlus;
    options.fixed_bands = true;
    options.min_match = 4 + round % 4;
    options.band_width = 1 + round % 11;
    options.min_weight = 1 + round % 9;
    std::vector<DiagonalRange> found;
    for (const Band& band : find_bands(target, query, options))
      found.emplace_back(band.first_diagonal, band.last_diagonal);
    std::sort(found.begin(), found.end());
    const DiagonalRange all{1 - target[0].record_length(), query[0].record_length() - 1};
    ASSERT_EQ(found, published_bands(brute_force_matches(target, query, options), all,
                                     *options.band_width, *options.min_weight))
        << round;
    total += found.size();
  }
  EXPECT_GT(total, 200U);
}

TEST(FlankTest, ScoresTheBestGaplessExtension) {
  std::mt19937 random(4);
  const detail::FlankTest test(20, 0, false);
  for (int round = 0; round < 500; ++round) {
    // Equal flanks, but for a few mismatches too sparse to end them, between padding.
    Codes target(200, 6);
    Codes query(200, 7);
    const int from = 32 + static_cast<int>(random() % 60);
    const int to = 110 + static_cast<int>(random() % 58);
    for (int at = from; at < to; ++at) target[at] = query[at] = random() % 4;
    for (int count = 0; count < 4; ++count)
      query[count % 2 == 0 ? from + random() % (100 - from) : 105 + random() % (to - 105)] = 5;
    const auto flank = [&](int start, int step) {
      int best = 0;
      for (int at = start, total = 0; from <= at && at < to; at += step) {
        total += target[at] == query[at] ? 16 : -20;
        best = std::max(best, total);
      }
      return best;
    };
    ASSERT_EQ(test.score(&target[100], &query[100], 5), 5 * 16 + flank(99, -1) + flank(105, 1))
        << round;
  }
}

}  // namespace
}  // namespace normalign
