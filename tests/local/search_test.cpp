#include "local/search/search.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "local/cases.hpp"
#include "local/cluster/job_identity.hpp"
#include "local/cluster/part_file.hpp"
#include "local/reference.hpp"
#include "local/solve/greedy.hpp"
#include "normalign/error.hpp"
#include "normalign/tune.hpp"
#include "simd/dispatch.hpp"

namespace normalign {
namespace {

using cases::Generator;
using cases::outline;

/// Conserved blocks of many strengths in unrelated sequence, a third of them inverted.
Generator::Pair diverged_pair(Generator& generate, int blocks) {
  std::string target;
  std::string query;
  for (int count = 0; count < blocks; ++count) {
    const std::string block = generate.residues(generate.between(120, 700));
    const std::string copy = generate.mutated(block, generate.between(20, 300));
    target += block + generate.residues(generate.between(0, 600));
    query += (generate.one_in(3) ? cases::reverse_complement(copy) : copy) +
             generate.residues(generate.between(0, 600));
  }
  return {{{"t", target}}, {{"q", query}}};
}

struct Warnings {
  std::string text;
  Execution execution{.on_warning = [this](const std::string& message) { text += message; }};
};

TEST(Seeded, FindsNearlyAllThatTheExactSearchDoes) {
  Generator generate(1);
  const auto [targets, queries] = diverged_pair(generate, 40);
  LocalOptions options;
  const std::vector<Alignment> seeded = local(targets, queries, options).alignments;
  cases::expect_sound(seeded, targets, queries, options);
  options.exact = true;
  const std::vector<Alignment> exact = local(targets, queries, options).alignments;
  ASSERT_GT(exact.size(), 25U);
  EXPECT_LE(std::count_if(exact.begin(), exact.end(),
                          [&](const Alignment& a) {
                            return std::find(seeded.begin(), seeded.end(), a) == seeded.end();
                          }),
            1);
}

TEST(Seeded, FindsAlignmentsAmongSimpleRepeatsThatLeadNowhere) {
  Generator generate(8);
  const auto simple_repeat = [&] {
    const std::string unit = generate.pick({"A", "CA", "TTG"});
    std::string run;
    for (const int length = generate.between(16, 22); std::ssize(run) < length;) run += unit;
    return run;
  };
  std::string target;
  std::string query;
  for (int count = 0; count < 30; ++count) {
    const std::string before = generate.residues(generate.between(0, 200));
    const std::string after = generate.residues(200 - static_cast<int>(before.size()));
    target += before + simple_repeat() + after + generate.residues(600);
    query += generate.mutated(before, 150) + simple_repeat() + generate.mutated(after, 150) +
             generate.residues(600);
  }
  const std::vector<Alignment> exact =
      local({{"t", target}}, {{"q", query}}, {.exact = true}).alignments;
  ASSERT_GT(exact.size(), 20U);
  EXPECT_EQ(outline(local({{"t", target}}, {{"q", query}}).alignments), outline(exact));
}

TEST(Sketch, NeverChangesTheListHoweverPoor) {
  std::size_t paths = 0;
  for (unsigned seed = 0; seed < cases::case_count(30) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [targets, queries] = diverged_pair(generate, 2);
    LocalOptions options = generate.options();
    options.strand = Strands::kPlus;
    options.mask = generate.pick({Mask::kBox, Mask::kResidues, Mask::kPairs});
    const Execution execution;
    const detail::Search search({targets, queries}, options, execution);
    const detail::LocalProblem& problem = search.problem();
    detail::Region region{
        *problem.frame_of(problem.target.segments()[0], problem.query.segments()[0])};
    cover(region.frame.box, region.spans);
    const auto solve = [&] { return greedy_list(problem, detail::source_of({region}), 6); };
    const std::vector<detail::Path> expected = solve();
    for (const detail::Path& path : expected) {
      // Right, too weak, or too good to be true.
      const Op in_place_of_rare = generate.pick({Op::kMatch, Op::kMismatch});
      const int rarity = generate.pick({5, 1000000});
      detail::RoughPath rough{path.box};
      for (const CigarRun& run : path.cigar) {
        for (std::uint32_t k = 0; k < run.length; ++k)
          rough.runs.push_back(
              {!detail::is_gap(run.op) && generate.one_in(rarity) ? in_place_of_rare : run.op, 1});
      }
      region.sketch.push_back(std::move(rough));
    }
    const auto is_same = [](const detail::Path& a, const detail::Path& b) {
      return a.box == b.box && a.cigar == b.cigar;
    };
    EXPECT_TRUE(std::ranges::equal(solve(), expected, is_same));
    paths += expected.size();
  }
  EXPECT_GT(paths, 30U);
}

TEST(Seeded, IsSoundForOddScores) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < 100 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [targets, queries] = generate.related_records(generate.between(100, 800));
    LocalOptions options = generate.options();
    options.band_width = generate.pick({1, 2, 64, 5000});
    const std::vector<Alignment> found = local(targets, queries, options).alignments;
    cases::expect_sound(found, targets, queries, options);
    cases::expect_sound(local_self(targets, options).alignments, targets, targets, options);
    alignments += found.size();
  }
  EXPECT_GT(alignments, 300U);
}

TEST(Seeded, BridgesAGapDeeperThanItsExtensionGoes) {
  Generator generate(2);
  const std::string first = generate.residues(3000);
  const std::string second = generate.residues(3000);
  const auto found =
      local({{"t", first + generate.residues(900) + second}}, {{"q", first + second}}).alignments;
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].score, Decimal(6000 - 6 - 180));
}

TEST(Seeded, KeepsALongAlignmentWhole) {
  Generator generate(3);
  const std::string target = generate.residues(240000);
  std::string query = target;
  query.erase(120000, 3);
  LocalOptions options;
  options.strand = Strands::kPlus;
  const auto found = local({{"t", target}}, {{"q", query}}, options).alignments;
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].score, Decimal(239997 - 6.6));
  EXPECT_EQ(found[0].cigar.size(), 3U);
}

TEST(Seeded, WorkGrowsWithLengthNotWithLengthTimesAlignments) {
  // Blocks of ever better quality, close enough to form one band: the worst case for rescanning.
  const auto cells_per_block = [](int blocks) {
    Generator generate(4);
    std::string target;
    std::string query;
    for (int count = 0; count < blocks; ++count) {
      const std::string block = generate.residues(200 + 100 * count / blocks);
      target += block + generate.residues(60);
      query += block + generate.residues(60);
    }
    LocalOptions options;
    options.length_offset = 100;
    options.threshold = 0.25;
    options.min_match = 20;
    const LocalResult result = local({{"t", target}}, {{"q", query}}, options);
    EXPECT_EQ(std::ssize(result.alignments), blocks);
    return result.stats.cells / blocks;
  };
  EXPECT_LT(cells_per_block(400), 2 * cells_per_block(40));
}

TEST(Seeded, FindsALongMatchBetweenMismatchesAtAnyPenalty) {
  Generator generate(5);
  const std::string block = generate.residues(200);
  const Sequences targets{{"t", std::string(40, 'A') + block + std::string(40, 'A')}};
  const Sequences queries{{"q", std::string(40, 'C') + block + std::string(40, 'C')}};
  for (const double mismatch : {1, 2, 3, 10, 100}) {
    const auto found = local(targets, queries, {.scoring = {.mismatch = mismatch}}).alignments;
    ASSERT_EQ(found.size(), 1U) << mismatch;
    EXPECT_EQ(found[0].score, Decimal(200));
  }
}

TEST(Seeded, AlignsAHomopolymerAndSaysWhatItSkipped) {
  const Sequences run{{"a", std::string(20000, 'A')}};
  Warnings warnings;
  const LocalResult result = local(run, run, {}, warnings.execution);
  ASSERT_FALSE(result.alignments.empty());
  EXPECT_GT(result.alignments[0].score, Decimal(19000));
  EXPECT_NE(warnings.text.find("skipped " + std::to_string(result.stats.skipped_seeds) + " seeds"),
            std::string::npos);
  EXPECT_NE(warnings.text.find("--max-occurrences"), std::string::npos);
}

TEST(Seeded, NoAlignmentCrossesARecordEnd) {
  Generator generate(5);
  const std::string whole = generate.residues(1024);
  const auto found =
      local({{"a", whole.substr(0, 512)}, {"b", whole.substr(512)}}, {{"q", whole}}).alignments;
  EXPECT_EQ(outline(found), "t0 0-512 q0+ 0-512 512\nt1 0-512 q0+ 512-1024 512\n");
}

TEST(Seeded, SelfComparisonGivesEachPairOnce) {
  Generator generate(6);
  const std::string motif = generate.residues(200);
  const std::string gap(1500, 'N');
  const auto found =
      local_self({{"s", motif + gap + motif + gap + cases::reverse_complement(motif)}}).alignments;
  EXPECT_EQ(
      outline(found),
      "t0 0-200 q0+ 1700-1900 200\nt0 0-200 q0- 3400-3600 200\nt0 1700-1900 q0- 3400-3600 200\n");
}

TEST(Seeded, ReportsRegionsInWholeRecordCoordinates) {
  Generator generate(7);
  const std::string motif = generate.residues(100);
  const Sequences targets{{"t", "NN" + motif, 1000, 5}};
  const Sequences queries{{"q", "NNN" + cases::reverse_complement(motif) + "N", 70, 9}};
  EXPECT_EQ(outline(local(targets, queries).alignments), "t0 1002-1102 q0- 73-173 100\n");
  const std::vector<Band> bands = find_bands(targets, queries, {.band_width = 1});
  ASSERT_EQ(bands.size(), 1U);
  EXPECT_EQ(bands[0].first_diagonal, 10 - 1002);
}

TEST(FixedBands, IsTheReferenceListWithinTheBands) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [targets, queries] = generate.related_records(generate.between(80, 200));
    LocalOptions options = generate.options();
    options.fixed_bands = true;
    options.min_match = generate.between(5, 9);
    options.band_width = generate.between(1, 12);
    options.min_weight = generate.between(5, 14);
    const std::vector<Band> bands = find_bands(targets, queries, options);
    const auto band_of = [&](std::size_t target, std::size_t query, Strand strand, std::int64_t row,
                             std::int64_t column) {
      const auto band = std::find_if(bands.begin(), bands.end(), [&](const Band& b) {
        return b.first_diagonal <= column - row && column - row <= b.last_diagonal &&
               b.target == target && b.query == query && b.strand == strand;
      });
      return band == bands.end() ? -1 : static_cast<int>(band - bands.begin());
    };
    const std::vector<Alignment> found = local(targets, queries, options).alignments;
    EXPECT_EQ(outline(found),
              outline(reference::greedy_list(targets, queries, options, false, band_of)));
    cases::expect_sound(found, targets, queries, options);
    alignments += found.size();
  }
  EXPECT_GT(alignments, 60U);
}

LocalOptions with_search(LocalOptions options, int search) {
  options.exact = search == 1;
  options.fixed_bands = search == 2;
  return options;
}

TEST(Local, EveryInstructionSetAgreesWithScalar) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < 24; ++seed) {
    Generator generate(seed);
    const auto [targets, queries] = generate.related_records(generate.between(100, 700));
    LocalOptions options = with_search(generate.options(), static_cast<int>(seed % 3));
    if (seed % 6 == 1) options.scoring.matrix = load_matrix("BLOSUM62");
    options.max_alignments = 8;
    const std::vector<Alignment> scalar =
        local(targets, queries, options, {.simd = Simd::kScalar}).alignments;
    for (const Simd simd : detail::available_simd()) {
      EXPECT_EQ(local(targets, queries, options, {.simd = simd}).alignments, scalar)
          << seed << ' ' << simd_name(simd);
    }
    alignments += scalar.size();
  }
  EXPECT_GT(alignments, 50U);
}

TEST(Local, ThreadsAndPartsDoNotChangeTheResult) {
  Generator generate(8);
  const auto [targets, queries] = diverged_pair(generate, 24);
  for (int kind = 0; kind < 3; ++kind) {
    const LocalOptions options = with_search({}, kind);
    const std::vector<Alignment> single =
        local(targets, queries, options, {.threads = 1}).alignments;
    ASSERT_GT(single.size(), 5U);
    for (const int threads : {2, 8})
      EXPECT_EQ(local(targets, queries, options, {.threads = threads}).alignments, single);
    EXPECT_EQ(local(Index(targets), queries, options).alignments, single);

    const Execution execution;
    detail::Search search({targets, queries}, options, execution);
    detail::Candidates pooled;
    for (const int index : {2, 0, 1}) {
      std::ostringstream file;
      detail::write_part(file, detail::make_part(search, detail::header_of(search), {index, 3}));
      const std::string text = file.str();
      detail::LineReader lines(detail::Input::from_memory(text));
      pooled.add(detail::read_part(lines).candidates);
    }
    EXPECT_EQ(search.solve(pooled).alignments, single);
  }
}

TEST(Local, MaxAlignmentsGivesTheStartOfTheList) {
  Generator generate(9);
  const auto [targets, queries] = diverged_pair(generate, 10);
  std::vector<Alignment> all = local(targets, queries).alignments;
  ASSERT_GT(all.size(), 3U);
  all.resize(3);
  EXPECT_EQ(local(targets, queries, {.max_alignments = 3}).alignments, all);
  all.resize(1);
  EXPECT_EQ(local(targets, queries, {.best = true}).alignments, all);
}

TEST(Local, TheThresholdIsStrict) {
  const Sequences motif{{"m", Generator(10).residues(100)}};
  LocalOptions options{.length_offset = 800, .threshold = 0.1};
  EXPECT_TRUE(local(motif, motif, options).alignments.empty());
  options.threshold = 0.099999;
  EXPECT_EQ(local(motif, motif, options).alignments.size(), 1U);
}

TEST(Local, WarnsOfAFloodOnlyWhereThereWouldBeOne) {
  Generator generate(11);
  const Sequences targets{{"t", generate.residues(20000)}};
  const auto warns = [&](const LocalOptions& options) {
    Warnings warnings;
    detail::Search({targets, targets}, options, warnings.execution).warn_of_input();
    return warnings.text.find("--threshold") != std::string::npos;
  };
  EXPECT_FALSE(warns({}));
  EXPECT_FALSE(warns({.scoring = {1, 1, 0, 2}}));
  EXPECT_TRUE(warns({.threshold = 0.003}));
  EXPECT_TRUE(warns({.scoring = {1, 0.1, 0, 0.1}}));
}

TEST(Local, StopsWhenAsked) {
  const Sequences motif{{"m", Generator(12).residues(500)}};
  for (int kind = 0; kind < 3; ++kind) {
    EXPECT_THROW(local(motif, motif, with_search({}, kind), {.should_stop = [] { return true; }}),
                 Cancelled);
  }
}

TEST(Tune, MeasuresRecallAndRecommendsASettingThatReachesIt) {
  Generator generate(13);
  const auto [targets, queries] = diverged_pair(generate, 10);
  const TuneResult result = tune(targets, queries, {.min_match = {8, 900}, .band_width = {64}});
  EXPECT_EQ(result.reference, "exact");
  ASSERT_EQ(result.trials.size(), 2U);
  EXPECT_EQ(result.trials[0].recall, 1);
  EXPECT_EQ(result.trials[0].alignments, result.reference_alignments);
  EXPECT_EQ(result.trials[1].recall, 0);
  EXPECT_EQ(result.recommended, 0U);
  EXPECT_FALSE(tune(targets, queries, {.min_match = {900}}).recommended);
}

}  // namespace
}  // namespace normalign
