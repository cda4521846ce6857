#include <gtest/gtest.h>
#include <sys/mman.h>

#include <algorithm>
#include <map>
#include <random>

#include "local/anchor/word_anchors.hpp"
#include "local/cases.hpp"
#include "local/chain/seed_bands.hpp"
#include "local/index/seed_mask.hpp"
#include "local/index/word_index.hpp"
#include "local/search/search.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

/// Calls check(problem, rows, columns) with every position of two sequences open.
template <class Check>
void with_open_problem(const std::string& target, const std::string& query, const Check& check) {
  const Sequences targets{{"t", target}};
  const Sequences queries{{"q", query}};
  const Execution execution;
  run_on_threads(execution, [&] {
    const Search search({targets, queries}, {.scoring = {.alphabet = Alphabet::kDna}}, execution);
    const LocalProblem& problem = search.problem();
    check(problem,
          unmarked_stretches(problem.target, stretches_of(problem.target), SeedMask::kCase),
          unmarked_stretches(problem.query, stretches_of(problem.query), SeedMask::kCase));
  });
}

TEST(SpacedSeeds, FlankDistanceCountsTransitionsOnceAndTransversionsTwice) {
  std::mt19937 random(1);
  for (int round = 0; round < 1000; ++round) {
    const std::uint32_t a = round == 0 ? 0 : random();
    const std::uint32_t b = round == 0 ? ~a : random();
    unsigned expected = 0;
    for (unsigned shift = 0; shift < 32; shift += 2) {
      const std::string pair{"ACGT"[a >> shift & 3U], "ACGT"[b >> shift & 3U]};
      const bool is_transition = pair == "AG" || pair == "GA" || pair == "CT" || pair == "TC";
      expected += pair[0] == pair[1] ? 0 : is_transition ? 1 : 2;
    }
    ASSERT_EQ(flank_distance(a ^ b), expected);
  }
}

TEST(SpacedSeeds, AGaplessFlankIsTheBestRunOfItsPairs) {
  PairEvidence pairs;
  for (unsigned pair = 0; pair < pairs.size(); ++pair)
    pairs[pair] = std::array<std::int16_t, 4>{16, -24, -11, -30}[pair / 4 ^ pair % 4];
  const GaplessScores scores(pairs);
  std::mt19937 random(4);
  constexpr Position kMiddle = 100;
  for (int round = 0; round < 3000; ++round) {
    std::array<Code, 2 * kMiddle> target{};
    std::array<Code, 2 * kMiddle> query{};
    for (std::size_t k = 0; k < target.size(); ++k) {
      target[k] = random() % 150 == 0 ? kUnknownBase : random() % 4;
      query[k] = random() % 100 < round % 70U ? random() % 4 : target[k];
    }
    const Position most = round % 80;
    for (const Position step : {1, -1}) {
      GaplessScores::Flank expected;
      Evidence total = 0;
      for (Position k = 0; k < most; ++k) {
        const Position at = step > 0 ? kMiddle + k : kMiddle - 1 - k;
        if ((target[at] | query[at]) >= kUnknownBase ||
            (k % 8 == 0 && total < expected.evidence - tuning::kGaplessDrop))
          break;
        total += pairs[4 * target[at] + query[at]];
        if (total > expected.evidence) expected = {k + 1, total};
      }
      const auto found = step > 0 ? scores.flank<true>(&target[kMiddle], &query[kMiddle], most)
                                  : scores.flank<false>(&target[kMiddle], &query[kMiddle], most);
      ASSERT_EQ(found.length, expected.length);
      ASSERT_EQ(found.evidence, expected.evidence);
      const Position first = step > 0 ? kMiddle : kMiddle - found.length;
      ASSERT_EQ(scores.evidence_of(&target[first], &query[first], found.length), found.evidence);
    }
  }
}

TEST(SpacedSeeds, TheIndexHoldsEveryUpperCaseWordInOneOfItsPhases) {
  for (const int length : {9000, 150'000}) {  // A large index is built in another way.
    cases::Generator generator(2);
    std::string bases = generator.residues(length);
    for (int k = 0; k < 200; ++k)
      bases[generator.between(0, length - 1)] = generator.pick({'N', 'a'});
    with_open_problem(
        bases, "ACGT", [&](const LocalProblem& problem, const auto& rows, const auto&) {
          const Code* const codes = problem.target.codes();
          WordPattern pattern = WordPattern::spaced(1e6, 0.25, length > 9000 ? 4 : 1);
          std::vector<Position> starts;
          for (; pattern.phase < pattern.sparsity; ++pattern.phase) {
            const WordIndex index(codes, rows, pattern, problem.monitor);
            std::vector<Word> room;
            std::map<std::uint64_t, std::uint32_t> hash_of_word;
            for (const Word& word :
                 words_in(codes, rows, {0, problem.target.size()}, pattern, 1, room)) {
              starts.push_back(word.offset - Axis::kAlignment);
              std::uint64_t window = 0;
              for (int k = 0; k < pattern.span; ++k) window = 4 * window + codes[word.offset + k];
              ASSERT_EQ(hash_of_word.emplace(window & pattern.mask, word.hash).first->second,
                        word.hash);
              std::vector<WordHit> hits;
              LookupCounts counts;
              index.look_up(codes, 0, {&word, 1}, {}, hits, counts);
              ASSERT_EQ(std::ranges::count(hits, word.offset, &WordHit::row), 1);
            }
          }
          std::vector<Position> expected;
          for (Position start = 0; start + pattern.span <= std::ssize(bases); ++start) {
            if (bases.substr(start, pattern.span).find_first_of("Na") == std::string::npos)
              expected.push_back(start);
          }
          std::sort(starts.begin(), starts.end());
          EXPECT_EQ(starts, expected);
        });
  }
}

TEST(SpacedSeeds, TheIndexTakesPositionsPast32Bits) {
  constexpr Position kFar = (Position{1} << 32) + 12'345'678;
  constexpr Position kLength = 5000;
  // Pages that are never touched take no memory.
  void* const memory = mmap(nullptr, kFar + 2 * kLength, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  ASSERT_NE(memory, MAP_FAILED);
  auto* const codes = static_cast<Code*>(memory);
  const Stretches rows{{64, 64 + kLength}, {kFar, kFar + kLength}};
  std::mt19937 random(3);
  for (Position k = -32; k < kLength + 32; ++k) codes[64 + k] = codes[kFar + k] = random() % 4;
  const Execution execution;
  Monitor monitor(execution);
  run_on_threads(execution, [&] {
    for (const WordPattern& pattern :
         {WordPattern::spaced(1e9, 0.25), WordPattern::contiguous(20, 1, 1)}) {
      const WordIndex index(codes, rows, pattern, monitor);
      std::vector<Word> room;
      std::vector<WordHit> hits;
      LookupCounts counts;
      index.look_up(codes, kFar, words_in(codes, rows, {kFar, kFar + 1000}, pattern, 1, room), {},
                    hits, counts);
      for (const Position shift : {Position{0}, kFar - 64})
        EXPECT_EQ(std::ranges::count_if(
                      hits, [=](const WordHit& h) { return h.column - h.row == shift; }),
                  1000);
    }
  });
  munmap(memory, kFar + 2 * kLength);
}

TEST(SpacedSeeds, ShardsTogetherGiveTheWhole) {
  cases::Generator generator(3);
  const std::string target = generator.residues(90000);
  with_open_problem(target, generator.mutated(target, 150),
                    [&](const LocalProblem& problem, const auto& rows, const auto& columns) {
                      const Odds odds(problem);
                      const WordIndex index(problem.target.codes(), rows,
                                            WordPattern::spaced(1e5, 0.25), problem.monitor);
                      const AnchorRules rules{.odds = &odds, .lookup = {100}, .least = 15 * kNat};
                      const SeedHarvest whole = find_anchors(problem, index, columns, rules, "");
                      SeedHarvest pooled;
                      for (std::int64_t part = 0; part < 5; ++part)
                        pooled.add(find_anchors(problem, index, columns, rules, "", {part, 5}));
                      EXPECT_GT(whole.seeds.size(), 300U);
                      EXPECT_EQ(pooled.seeds, whole.seeds);
                    });
}

TEST(Axis, AWindowHasTheCodesOfItsLetters) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    cases::Generator generator(seed);
    const Sequences records = generator.related_records(600).queries;
    const ScoreModel model =
        make_score_model({.alphabet = Alphabet::kDna, .soft_mask = seed % 3 == 0},
                         Defaults::kNormalizedLocal, records, records);
    const Axis axis = Axis::of_queries(records, model, Strands::kBoth,
                                       seed % 2 == 0 ? Circular::kQuery : Circular::kNone,
                                       Layout::kSortedOnDemand);
    std::int64_t known = 0;
    for (const Segment& segment : axis.segments()) {
      const Codes expected = encode(records[segment.record], model, segment.strand);
      const Position from = segment.start + generator.between(0, 40);
      const Axis window = axis.window({from, segment.end});
      for (Position at = segment.start; at < segment.end; ++at) {
        const Code code = expected[(at - segment.start) % std::ssize(expected)];
        known += code < kUnknownBase ? 1 : 0;
        ASSERT_TRUE(at < from || std::min(window.codes()[at], kUnknownBase) == code) << seed;
      }
    }
    EXPECT_EQ(axis.known_bases(), known);
  }
}

TEST(SpacedSeeds, FindAHomologyWithNoExactMatchOfFiveBases) {
  cases::Generator generator(4);
  const std::string shared = generator.residues(400);
  std::string changed = shared;
  for (std::size_t k = 0; k < changed.size(); k += generator.between(2, 5))
    changed[k] = "GTAC"[std::string_view("ACGT").find(changed[k])];
  const Sequences targets{{"t", generator.residues(20000) + shared + generator.residues(20000)}};
  const Sequences queries{{"q", generator.residues(5000) + changed + generator.residues(5000)}};
  LocalOptions options{.scoring = {.gap_open = 400, .gap_extend = 30}, .threshold = 3};
  options.scoring.matrix = load_matrix("HOXD70");
  options.seed_mask = SeedMask::kCase;
  const LocalResult result = local(targets, queries, options);
  EXPECT_EQ(result.stats.search, "seeded");
  ASSERT_EQ(result.alignments.size(), 1U);
  EXPECT_NEAR(result.alignments[0].target_start, 20000, 30);
  EXPECT_NEAR(result.alignments[0].target_end, 20400, 30);
}

TEST(SpacedSeeds, GiveTheExactListUnderAMatrixInAnyLetterOrder) {
  for (unsigned seed = 0; seed < cases::case_count(8); ++seed) {
    cases::Generator generator(seed);
    const std::string shared = generator.residues(1500);
    const Sequences targets{{"t", generator.residues(1000) + shared + generator.residues(500)}};
    const Sequences queries{
        {"a", generator.mutated(shared.substr(0, 700), 200) + "NNNN" + generator.residues(800)},
        {"b", cases::reverse_complement(generator.mutated(shared.substr(600), 100))}};
    LocalOptions options{.scoring = {.gap_open = 5, .gap_extend = 0.3}};
    options.scoring.matrix = {
        "", "TCAG", {1, -0.4, -1, -1.2, -0.3, 1.1, -1, -1, -1, -1, 1, -0.5, -1.2, -1, -0.4, 1.1}};
    const LocalResult exact = local(targets, queries, options);
    options.band_width = 64;
    const LocalResult seeded = local(targets, queries, options);
    EXPECT_EQ(exact.stats.search, "exact");
    EXPECT_EQ(seeded.stats.search, "seeded");
    EXPECT_GE(exact.alignments.size(), 2U);
    EXPECT_EQ(cases::outline(seeded.alignments), cases::outline(exact.alignments)) << seed;
  }
}

TEST(SeedMask, AutoLeavesOutMicrosatellitesAndLittleElse) {
  cases::Generator generator(5);
  std::string bases = generator.residues(50000);
  const std::vector<std::string> units = {"A", "CA", "GATA", generator.residues(29)};
  for (std::size_t k = 0; k < units.size(); ++k) {
    for (std::size_t at = 0; at < 200; ++at)
      bases[10000 * (k + 1) + at] = units[k][at % units[k].size()];
  }
  with_open_problem(bases, "ACGT", [&](const auto& problem, const auto& rows, const auto&) {
    const Stretches open = complex_stretches(problem.target, rows);
    EXPECT_GT(total_length(open), 48900);
    for (std::size_t k = 0; k < units.size(); ++k) {
      const Position start = Axis::kAlignment + 10000 * static_cast<Position>(k + 1);
      EXPECT_TRUE(overlapping(open, {start + 40, start + 190}).empty()) << units[k];
    }
  });
}

TEST(SeedMask, NoAlignmentStartsInARepeatButOneRunsThrough) {
  cases::Generator generator(6);
  const auto lower = [](std::string bases) {
    for (char& base : bases) base = static_cast<char>(base - 'A' + 'a');
    return bases;
  };
  const std::string repeat = lower(generator.residues(300));
  const std::string gene = generator.residues(200) + repeat + generator.residues(200);
  const Sequences targets{{"gene", gene}, {"copy", generator.residues(500) + repeat}};
  const Sequences queries{{"gene", cases::reverse_complement(gene)}};
  for (const bool uses_matrix : {false, true}) {
    LocalOptions options;
    if (uses_matrix)
      options.scoring.matrix = load_matrix("1,-1,-1,-1,-1,1,-1,-1,-1,-1,1,-1,-1,-1,-1,1");
    EXPECT_EQ(local(targets, queries, options).alignments.size(), 2U);
    for (const SeedMask mask : {SeedMask::kCase, SeedMask::kAuto}) {
      options.seed_mask = mask;
      const std::vector<Alignment> found = local(targets, queries, options).alignments;
      ASSERT_EQ(found.size(), 1U);
      EXPECT_EQ(to_string(found[0].cigar), "700=");
      EXPECT_EQ(found[0].score, Decimal(700));
    }
  }
}

}  // namespace
}  // namespace normalign::detail
