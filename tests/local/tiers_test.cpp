#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "local/cases.hpp"
#include "local/index/word_index.hpp"
#include "local/reference.hpp"
#include "local/rounds/repeat_warnings.hpp"
#include "local/search/search.hpp"
#include "local/solve/spine.hpp"
#include "normalign/parts.hpp"
#include "runtime/threads.hpp"
#include "simd/dispatch.hpp"

namespace normalign {
namespace {

/// A genome with repeats of both kinds, and a rearranged copy whose pieces have diverged unevenly.
cases::Generator::Pair close_genomes(cases::Generator& generate, int length, int longest_piece) {
  const std::string repeat = generate.residues(longest_piece / 8 + 20);
  std::string target;
  std::vector<std::string> pieces;
  while (std::ssize(target) < length) {
    std::string piece = generate.residues(generate.between(longest_piece / 8, longest_piece));
    std::string insert = generate.mutated(repeat, generate.pick({0, 20, 100}));
    if (generate.one_in(3)) {
      insert.resize(generate.between(1, 12));
      for (int copies = generate.between(2, 5); copies > 0; --copies) insert += insert;
    }
    piece.insert(generate.between(0, static_cast<int>(piece.size())), insert);
    target += piece;
    piece = generate.mutated(piece, generate.pick({0, 2, 10, 10, 40, 120}));
    if (generate.one_in(4)) piece.insert(piece.size() / 2, generate.between(1, 40), 'N');
    if (generate.one_in(4)) piece.erase(piece.size() / 3, generate.between(1, longest_piece / 20));
    pieces.push_back(generate.one_in(4) ? cases::reverse_complement(piece) : piece);
    if (generate.one_in(6)) pieces.push_back(generate.mutated(piece.substr(piece.size() / 2), 10));
  }
  std::swap(pieces.front(), pieces[pieces.size() / 2]);
  cases::Generator::Pair pair{
      {{"t1", target.substr(0, length / 3)}, {"t2", target.substr(length / 3)}},
      {{"q1", ""}, {"q2", ""}}};
  for (std::size_t k = 0; k < pieces.size(); ++k)
    pair.queries[2 * k / pieces.size()].residues += pieces[k];
  return pair;
}

struct TieredAndNot {
  std::vector<Alignment> tiered;
  std::vector<Alignment> in_one_tier;
  bool took_upper_tiers = false;
};

TieredAndNot search_both_ways(const detail::Comparison& comparison, const LocalOptions& options) {
  TieredAndNot found;
  const Execution execution;
  detail::run_on_threads(execution, [&] {
    detail::Search tiered(comparison, options, execution);
    found.took_upper_tiers = tiered.last_round().target.size() != tiered.problem().target.size();
    found.tiered = tiered.solve().alignments;
    detail::Search plain(comparison, options, execution);
    plain.skip_upper_rounds();
    found.in_one_tier = plain.solve().alignments;
  });
  return found;
}

LocalOptions one_to_one(cases::Generator& generate) {
  LocalOptions options = generate.options();
  options.mask = Mask::kResidues;
  options.exact = true;
  options.length_offset = generate.pick({30, 60, 200});
  options.threshold =
      options.scoring.match.value_or(1).to_double() * generate.pick({0.2, 0.3, 0.4});
  return options;
}

TEST(ExactTiers, GiveTheReferenceList) {
  int tiered_cases = 0;
  for (unsigned seed = 0; seed < cases::case_count(25) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const auto [targets, queries] = close_genomes(generate, 400, 200);
    const LocalOptions options = one_to_one(generate);
    const TieredAndNot found = search_both_ways({targets, queries}, options);
    EXPECT_EQ(cases::outline(found.tiered),
              cases::outline(reference::greedy_list(targets, queries, options)));
    tiered_cases += found.took_upper_tiers ? 1 : 0;
  }
  EXPECT_GT(tiered_cases, 10);
}

TEST(ExactTiers, GiveTheSameCigarsAsTheScan) {
  int tiered_cases = 0;
  for (unsigned seed = 0; seed < cases::case_count(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    auto [targets, queries] = close_genomes(generate, 2500, generate.pick({200, 1200}));
    const bool is_self = seed % 3 == 0;
    if (is_self) {  // With a palindrome, whose match runs into the edge of its frame.
      targets[0].residues +=
          cases::reverse_complement(targets[0].residues.substr(500)) + queries[0].residues;
      queries = targets;
    }
    const TieredAndNot found = search_both_ways({targets, queries, is_self}, one_to_one(generate));
    EXPECT_EQ(cases::outline(found.tiered), cases::outline(found.in_one_tier));
    EXPECT_TRUE(found.tiered == found.in_one_tier);
    tiered_cases += found.took_upper_tiers ? 1 : 0;
  }
  EXPECT_GT(tiered_cases, 50);
}

std::int64_t bases_in_common(const std::vector<Alignment>& some,
                             const std::vector<Alignment>& others) {
  std::int64_t bases = 0;
  for (const Alignment& a : some) {
    if (std::find(others.begin(), others.end(), a) != others.end())
      bases += a.target_end - a.target_start;
  }
  return bases;
}

TEST(SeededTiers, FindTheExactMapOfCloseGenomes) {
  for (unsigned seed = 0; seed < cases::case_count(2); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const auto [targets, queries] = close_genomes(generate, 160'000, 20'000);
    LocalOptions options{.length_offset = 2000, .threshold = 0.035, .mask = Mask::kResidues};
    const TieredAndNot found = search_both_ways({targets, queries}, options);
    EXPECT_TRUE(found.took_upper_tiers);
    cases::expect_sound(found.tiered, targets, queries, options);
    options.exact = true;
    const std::vector<Alignment> exact = local(targets, queries, options).alignments;
    EXPECT_GE(bases_in_common(exact, found.tiered), bases_in_common(exact, exact) * 95 / 100);
  }
}

TEST(SeededTiers, KeepBoxesAndLimitsAndSelfComparisons) {
  cases::Generator generate(3);
  auto [targets, queries] = close_genomes(generate, 160'000, 20'000);
  LocalOptions options{.length_offset = 2000, .threshold = 0.035};
  const TieredAndNot all = search_both_ways({targets, queries}, options);
  cases::expect_sound(all.tiered, targets, queries, options);
  EXPECT_EQ(cases::outline(all.tiered), cases::outline(all.in_one_tier));
  for (const std::int64_t limit : {1, 5, 30}) {
    options.max_alignments = limit;
    EXPECT_EQ(cases::outline(local(targets, queries, options).alignments),
              cases::outline({all.tiered.begin(), all.tiered.begin() + limit}));
  }

  options = {.length_offset = 2000, .threshold = 0.035, .mask = Mask::kResidues};
  targets[0].residues +=
      cases::reverse_complement(targets[0].residues.substr(30'000)) + queries[0].residues;
  const TieredAndNot self = search_both_ways({targets, targets, true}, options);
  EXPECT_TRUE(self.took_upper_tiers);
  EXPECT_EQ(cases::outline(self.tiered), cases::outline(self.in_one_tier));
}

TEST(SeededTiers, DependOnNeitherThreadsNorInstructionsNorParts) {
  cases::Generator generate(4);
  const auto [targets, queries] = close_genomes(generate, 160'000, 20'000);
  const LocalOptions options{.mask = Mask::kResidues};
  const std::vector<Alignment> expected =
      local(targets, queries, options, {.threads = 1}).alignments;
  for (const Simd simd : detail::available_simd())
    EXPECT_TRUE(local(targets, queries, options, {.threads = 3, .simd = simd}).alignments ==
                expected);

  // Parts made for another mask are of no use, but must not spoil the result.
  for (const Mask parts_mask : {Mask::kResidues, Mask::kBox}) {
    std::vector<std::string> paths;
    for (int part = 1; part <= 2; ++part) {
      std::ofstream file(
          paths.emplace_back(testing::TempDir() + "tiers-" + std::to_string(part) + ".part"));
      search_part(file, part, 2, targets, &queries, {.mask = parts_mask});
    }
    int warnings = 0;
    const Execution counting{.on_warning = [&](const std::string& message) {
      warnings += message.starts_with("the parts") ? 1 : 0;
    }};
    EXPECT_TRUE(join_parts(paths, targets, &queries, options, counting).alignments == expected);
    EXPECT_EQ(warnings, parts_mask == Mask::kBox ? 1 : 0);
  }
}

TEST(DeferredBands, StillGiveEveryCopyOfARepeatAPartner) {
  cases::Generator generate(6);
  const std::string repeat = generate.residues(150);
  Sequences targets{{"t", ""}};
  Sequences queries{{"q", ""}};
  constexpr std::size_t kCopies = 200;
  for (std::size_t copy = 0; copy < kCopies; ++copy) {
    for (Sequences* side : {&targets, &queries})
      side->front().residues += generate.mutated(repeat, 70) + std::string(500, 'N');
  }
  LocalOptions options{.length_offset = 300,
                       .threshold = 0.1,
                       .mask = Mask::kResidues,
                       .min_match = 14,
                       .max_occurrences = 63};
  const LocalResult found = local(targets, queries, options);
  cases::expect_sound(found.alignments, targets, queries, options);
  EXPECT_GT(found.stats.skipped_seeds, 10'000);
  options.max_occurrences = 1000;
  const LocalResult undeferred = local(targets, queries, options);
  EXPECT_EQ(undeferred.stats.skipped_seeds, 0);
  EXPECT_GE(found.alignments.size(), undeferred.alignments.size() * 99 / 100);
  EXPECT_GE(found.alignments.size(), kCopies * 95 / 100);
  EXPECT_LT(found.stats.bands, undeferred.stats.bands / 5);
}

TEST(RepeatWarnings, ComeEarlyAndOnceAndDoNotAdviseMoreOccurrences) {
  std::vector<std::string> warnings;
  const Execution execution{
      .on_warning = [&](const std::string& message) { warnings.push_back(message); }};
  const Sequences bases{{"s", "ACGTACGTAC"}};
  const detail::Search search({bases, bases}, {}, execution);
  bool has_warned = false;
  detail::warn_if_seeds_abound(search.problem(), search.plan(), 1'000'000, 0.9, has_warned);
  EXPECT_FALSE(has_warned);
  detail::warn_if_seeds_abound(search.problem(), search.plan(), 1'000'000, 0.01, has_warned);
  detail::warn_if_bands_abound(search.problem(), search.plan(), 10'000'000, has_warned);
  detail::warn_of_skipped_seeds(search.problem(), 5, 256, has_warned);
  ASSERT_EQ(warnings.size(), 2U);
  EXPECT_NE(warnings[0].find("10.0 million pairs"), std::string::npos);
  EXPECT_NE(warnings[0].find("--preset genome"), std::string::npos);
  EXPECT_EQ(warnings[1].find("raise"), std::string::npos);
}

TEST(RepeatWarnings, NameNoFlagThatIsInForceOrIdle) {
  const Sequences bases{{"s", "ACGTACGTACacgt"}};
  const auto warning_for = [&](const LocalOptions& options, bool is_self) {
    std::string warning;
    const Execution execution{.on_warning = [&](const std::string& message) { warning = message; }};
    const detail::Search search({bases, bases, is_self}, options, execution);
    bool has_warned = false;
    detail::warn_if_bands_abound(search.problem(), search.plan(), 10'000'000, has_warned);
    return warning;
  };
  const std::string plain = warning_for({}, false);
  for (const auto& [flag, options, is_self] :
       {std::tuple("--seed-mask", LocalOptions{.seed_mask = SeedMask::kAuto}, false),
        {"--seed-mask", {.scoring = {.soft_mask = true}}, false},
        {"--max-alignments", {.max_alignments = 5}, false},
        {"--preset duplications", {.preset = Preset::kDuplications}, true},
        {"--preset genome", {}, true}}) {
    EXPECT_NE(plain.find(flag), std::string::npos) << flag;
    EXPECT_EQ(warning_for(options, is_self).find(flag), std::string::npos) << flag;
  }
}

TEST(TiersAboveChance, GiveTheFirstEntriesOfAFlood) {
  for (const bool exact : {false, true}) {
    cases::Generator generate(5);
    const std::string gene = generate.residues(200);
    const Sequences targets{{"t", generate.residues(900) + gene}};
    const Sequences queries{{"q", generate.mutated(gene, 50) + generate.residues(900)}};
    const LocalOptions options{
        .length_offset = 60, .threshold = 0.04, .exact = exact, .max_alignments = 2};
    const TieredAndNot found = search_both_ways({targets, queries}, options);
    EXPECT_EQ(found.tiered.size(), 2U);
    EXPECT_TRUE(found.tiered == found.in_one_tier);
  }
}

TEST(WordIndex, FindsEverySampledWordThatIsNotTooFrequent) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const cases::Generator::Pair pair = close_genomes(generate, 1000, 300);
    const int length = generate.between(3, 24);
    const int target_step = generate.between(1, 4);
    const auto sampling =
        detail::WordPattern::contiguous(length, target_step, generate.between(1, 4));
    const std::size_t most = generate.pick({1, 3, 1000});
    const Execution execution;
    detail::run_on_threads(execution, [&] {
      const detail::Search search({pair.targets, pair.queries}, {}, execution);
      const detail::LocalProblem& problem = search.problem();
      std::set<std::pair<detail::Position, detail::Position>> expected;
      for (detail::Position column = 0; column + 32 < problem.query.size();
           column += sampling.query_step) {
        const detail::Code* const word = problem.query.codes() + column;
        std::vector<std::pair<detail::Position, detail::Position>> own;
        for (detail::Position row = 0; row + 32 < problem.target.size();
             row += sampling.target_step) {
          if (std::equal(word, word + sampling.span, problem.target.codes() + row))
            own.emplace_back(row, column);
        }
        if (own.size() <= most) expected.insert(own.begin(), own.end());
      }
      decltype(expected) found;
      const detail::WordIndex index(problem.target.codes(), stretches_of(problem.target), sampling,
                                    problem.monitor);
      std::vector<detail::Word> room;
      for (detail::Position from = 0; from < problem.query.size(); from += 1000) {
        std::vector<detail::WordHit> hits;
        detail::LookupCounts counts;
        index.look_up(problem.query.codes(), from,
                      words_in(problem.query.codes(), stretches_of(problem.query),
                               {from, from + 1000}, sampling, sampling.query_step, room),
                      {static_cast<std::int64_t>(most)}, hits, counts);
        for (const detail::WordHit& hit : hits) found.emplace(hit.row, hit.column);
      }
      EXPECT_EQ(found, expected);
    });
  }
}

TEST(Spine, FindsTheBestPartOfAPathOutsideABox) {
  const Sequences bases{{"s", std::string(3000, 'A')}};
  const Execution execution;
  const detail::Search search({bases, bases}, {.length_offset = 40}, execution);
  const detail::LocalProblem& problem = search.problem();
  for (unsigned seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    detail::Path path{{32, 32, 32, 32}, 0, {}};
    std::vector<Op> columns;
    for (int run = 0; run < 12; ++run) {
      const Op op =
          run % 2 == 0 ? Op::kMatch : generate.pick({Op::kMismatch, Op::kInsertion, Op::kDeletion});
      path.cigar.push_back(
          {op, static_cast<std::uint32_t>(generate.between(1, op == Op::kMatch ? 30 : 6))});
      columns.insert(columns.end(), path.cigar.back().length, op);
    }
    const detail::Position top = generate.between(20, 150);
    const detail::Box wall{top, top + generate.between(1, 20), 0, 3000};

    detail::Ratio expected;
    detail::Position first_row = 32;
    for (auto first = columns.begin(); first != columns.end();
         first_row += *first++ == Op::kInsertion ? 0 : 1) {
      detail::Path part{{first_row, first_row, 32, 32}, 0, {}};
      for (auto op = first; op != columns.end(); ++op) {
        detail::append(part.cigar, *op);
        part.box.bottom += *op == Op::kInsertion ? 0 : 1;
        part.box.right += *op == Op::kDeletion ? 0 : 1;
        part.score = problem.score_of(part);
        if (!part.box.overlaps(wall)) expected = std::max(expected, problem.normalized(part));
      }
    }
    const detail::Spine spine(problem, path);
    detail::Ratio found;
    for (const detail::Stretch open : spine.outside(spine.whole(), {wall})) {
      const std::optional<detail::Path> best = spine.best_within(open, {});
      if (!best) continue;
      EXPECT_EQ(best->score, problem.score_of(*best));
      found = std::max(found, problem.normalized(*best));
    }
    EXPECT_FALSE(found < expected || expected < found);
  }
}

}  // namespace
}  // namespace normalign
