#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "local/cases.hpp"
#include "local/reference.hpp"

// What else a list can be asked to keep to: pairs as masks, one query at a time, and circles.
namespace normalign {
namespace {

std::string warnings_of(const Sequences& targets, const Sequences& queries,
                        const LocalOptions& options) {
  std::string all;
  local(targets, queries, options,
        {.on_warning = [&](const std::string& message) { all += message + "\n"; }});
  return all;
}

TEST(MaskPairs, GivesTheReferenceList) {
  std::size_t beyond_boxes = 0;
  for (unsigned seed = 0; seed < cases::case_count(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    auto [targets, queries] = generate.related_records(generate.between(80, 200));
    const bool is_self = seed % 4 == 0;
    if (is_self) queries = targets;
    LocalOptions options = generate.options();
    options.exact = true;
    options.max_alignments = 25;
    const auto search = [&, &rows = targets, &columns = queries](Mask mask) {
      options.mask = mask;
      return (is_self ? local_self(rows, options) : local(rows, columns, options)).alignments;
    };
    const std::size_t in_boxes = search(Mask::kBox).size();
    const std::vector<Alignment> found = search(Mask::kPairs);
    EXPECT_EQ(cases::outline(found),
              cases::outline(reference::entries_after(found, targets, queries, options, is_self)));
    beyond_boxes += found.size() - std::min(found.size(), in_boxes);
  }
  EXPECT_GT(beyond_boxes, 15U);
}

TEST(MaskPairs, FindsACopyInsideALongAlignmentsBox) {
  cases::Generator generate(1);
  const std::string target = generate.residues(30'000);
  std::string query = generate.mutated(target.substr(0, 20'000), 5);
  const auto copy_start = std::ssize(query);
  query += target.substr(5000, 300) + generate.mutated(target.substr(20'000), 5);
  for (const bool exact : {false, true}) {
    const auto copies = [&](Mask mask) {
      return std::ranges::count_if(
          local({{"t", target}}, {{"q", query}}, {.mask = mask, .exact = exact}).alignments,
          [&](const Alignment& a) {
            return a.target_start <= 5000 && a.target_end >= 5300 &&
                   a.query_start - a.target_start == copy_start - 5000;
          });
    };
    EXPECT_EQ(copies(Mask::kBox), 0);
    EXPECT_EQ(copies(Mask::kPairs), 1);
  }
}

TEST(PerQuery, IsEachQuerysOwnList) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < cases::case_count(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    auto [targets, queries] = generate.related_records(200);
    queries.push_back({"again", generate.mutated(queries[0].residues, 50)});
    queries.push_back({"unrelated", generate.residues(40)});
    LocalOptions options = generate.options();
    options.exact = true;
    if (seed % 3 == 0) options.max_alignments = 2;
    options.best = seed % 5 == 0;
    if (options.best) options.threshold.reset();
    std::vector<Alignment> expected;
    for (std::size_t query = 0; query < queries.size(); ++query) {
      for (Alignment& alone : local(targets, {queries[query]}, options).alignments) {
        alone.query = query;
        expected.push_back(alone);
      }
    }
    options.per_query = true;
    EXPECT_EQ(cases::outline(local(targets, queries, options).alignments),
              cases::outline(expected));
    alignments += expected.size();
  }
  EXPECT_GT(alignments, 150U);
}

TEST(PresetShort, PlacesQueriesThatTheDefaultsCannot) {
  cases::Generator generate(2);
  const Sequences targets{{"t", generate.residues(100'000)}};
  Sequences queries;
  for (int k = 0; k < 40; ++k) {
    const std::string bases = targets[0].residues.substr(2000 * k + 7, 20 + 2 * k);
    queries.push_back({std::to_string(k), k % 2 == 0 ? bases : cases::reverse_complement(bases)});
  }
  queries[0].residues[10] = queries[0].residues[10] == 'A' ? 'C' : 'A';
  EXPECT_EQ(warnings_of(targets, queries, {}),
            "28 of 40 query records cannot be found, since no alignment of under 76 residues is "
            "above the threshold; use --preset short for primers, probes, reads and exons\n");

  const LocalOptions options{.best = true, .preset = Preset::kShort};
  EXPECT_EQ(warnings_of(targets, queries, options), "");
  const std::vector<Alignment> found = local(targets, queries, options).alignments;
  ASSERT_EQ(found.size(), queries.size());
  for (int k = 0; k < 40; ++k) {
    EXPECT_EQ(found[k].target_start, 2000 * k + 7);
    EXPECT_EQ(found[k].target_end, 2000 * k + 27 + 2 * k);
  }
}

TEST(Hints, NameOnlyFlagsThatCanHelp) {
  cases::Generator generate(3);
  const Sequences targets{{"t", generate.residues(1000)}};
  const LocalOptions options{.scoring = {.soft_mask = true}, .strand = Strands::kPlus};
  const std::string too_short = warnings_of(targets, {{"q", generate.residues(12)}}, options);
  for (const char* flag : {"--preset", "--exact", "--min-match", "--soft-mask", "--strand"})
    EXPECT_EQ(too_short.find(flag), std::string::npos) << too_short;
  const std::string unrelated = warnings_of(targets, {{"q", generate.residues(500)}}, options);
  EXPECT_NE(unrelated.find("--exact"), std::string::npos) << unrelated;
  EXPECT_EQ(unrelated.find("--soft-mask"), std::string::npos) << unrelated;
}

std::string rotated(const std::string& bases, std::size_t origin) {
  return bases.substr(origin) + bases.substr(0, origin);
}

/// For each alignment, its normalized score and how many pairs its rows hold.
std::vector<std::pair<double, std::int64_t>> wholes_of(const std::vector<Alignment>& rows) {
  std::vector<std::pair<double, std::int64_t>> wholes;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (k == 0 || !rows[k].link || rows[k].link != rows[k - 1].link)
      wholes.emplace_back(*rows[k].normalized_score, 0);
    for (const CigarRun& run : rows[k].cigar)
      wholes.back().second += run.op == Op::kMatch || run.op == Op::kMismatch ? run.length : 0;
  }
  return wholes;
}

TEST(Circles, GiveTheSameListWhereverTheirOriginIs) {
  int crossings = 0;
  for (unsigned seed = 0; seed < cases::case_count(36) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generate(seed);
    const std::string gene = generate.residues(400);
    const std::string other = generate.residues(250);
    const auto genome = [&](bool inverts) {  // Its ends are too far from a gene for any to cross.
      const std::string copy = generate.mutated(gene, 40);
      return std::string(350, 'N') + (inverts ? cases::reverse_complement(copy) : copy) +
             std::string(500, 'N') + generate.mutated(other, 20) + std::string(350, 'N');
    };
    Sequences targets{{"t", genome(false)}};
    Sequences queries{{"q", genome(seed % 2 == 0)}};
    LocalOptions options{.length_offset = 300, .threshold = 0.1, .exact = seed % 4 < 2};
    options.mask = generate.pick({Mask::kBox, Mask::kResidues, Mask::kPairs});
    const std::vector<Alignment> linear = local(targets, queries, options).alignments;
    options.circular = generate.pick({Circular::kTarget, Circular::kQuery, Circular::kBoth});
    if (options.circular != Circular::kQuery)
      targets[0].residues = rotated(targets[0].residues, generate.between(360, 740));
    if (options.circular != Circular::kTarget)
      queries[0].residues = rotated(queries[0].residues, generate.between(360, 740));
    const std::vector<Alignment> found = local(targets, queries, options).alignments;
    EXPECT_EQ(wholes_of(found), wholes_of(linear));
    for (const Alignment& row : found) {
      EXPECT_LE(row.target_end, std::ssize(targets[0].residues));
      EXPECT_LE(row.query_end, std::ssize(queries[0].residues));
      crossings += row.link ? 1 : 0;
    }
  }
  EXPECT_GT(crossings, 60);
}

TEST(Circles, AreAlignedOnceRoundAndNoFurther) {
  for (const int length : {3000, 170'000}) {  // The longer takes the upper tiers.
    cases::Generator generate(4);
    const Sequences targets{{"t", generate.residues(length)}};
    const Sequences queries{{"q", cases::reverse_complement(rotated(targets[0].residues, 1000))}};
    for (const Mask mask : {Mask::kBox, Mask::kResidues}) {
      const std::vector<Alignment> rows =
          local(targets, queries, {.mask = mask, .circular = Circular::kBoth}).alignments;
      const std::vector<std::pair<double, std::int64_t>> whole{
          {length / (2.0 * length + 2000), length}};
      EXPECT_EQ(wholes_of(rows), whole);
      for (const Alignment& row : rows) {
        const AlignedRows letters = aligned_rows(row, targets[0], queries[0]);
        EXPECT_TRUE(letters.target == letters.query);
        EXPECT_EQ(row.score, Decimal(static_cast<double>(letters.target.size())));
      }
    }
  }
}

TEST(Circles, ThatHaveDivergedAreAlignedOnce) {
  cases::Generator generate(6);
  const Sequences targets{{"t", generate.residues(6000)}};
  const Sequences queries{{"q", generate.mutated(rotated(targets[0].residues, 700), 100)}};
  for (const bool exact : {false, true}) {
    const LocalOptions options{
        .length_offset = 20'000, .threshold = 0.01, .exact = exact, .circular = Circular::kBoth};
    const auto wholes = wholes_of(local(targets, queries, options).alignments);
    ASSERT_EQ(wholes.size(), 1U);
    EXPECT_GT(wholes[0].second, 5700);
    EXPECT_LE(wholes[0].second, 6000);
  }
}

TEST(Circles, AreHintedAtWhenARecordIsMarked) {
  cases::Generator generate(5);
  Sequences targets{{"plasmid", generate.residues(500)}};
  const Sequences queries{{"q", targets[0].residues.substr(100)}};
  targets[0].circular = true;
  EXPECT_EQ(warnings_of(targets, queries, {}),
            "plasmid is marked circular; --circular target lets alignments cross its origin\n");
  EXPECT_EQ(warnings_of(targets, queries, {.circular = Circular::kTarget}), "");
}

}  // namespace
}  // namespace normalign
