#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "local/cases.hpp"
#include "local/chain/chainer.hpp"
#include "local/search/search.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

void expect_collinear_chains(const std::vector<Alignment>& alignments) {
  std::map<std::int64_t, std::map<std::int64_t, const Alignment*>> chains;
  for (const Alignment& row : alignments) chains[row.chain.value()][row.target_start] = &row;
  for (const auto& [number, rows] : chains) {
    EXPECT_GE(number, 1);
    const Alignment* earlier = nullptr;
    for (const auto& [start, row] : rows) {
      if (earlier != nullptr) {
        EXPECT_EQ(std::tie(earlier->target, earlier->query, earlier->strand),
                  std::tie(row->target, row->query, row->strand));
        EXPECT_LE(earlier->target_end, start);
        EXPECT_TRUE(row->strand == Strand::kPlus ? earlier->query_end <= row->query_start
                                                 : row->query_end <= earlier->query_start);
      }
      earlier = row;
    }
  }
}

const Alignment* row_at(const std::vector<Alignment>& alignments, std::int64_t target_position) {
  const auto row = std::find_if(alignments.begin(), alignments.end(), [&](const Alignment& a) {
    return a.target_start <= target_position && target_position < a.target_end;
  });
  return row == alignments.end() ? nullptr : &*row;
}

TEST(Synteny, TheFirstChainIsTheBestOfAll) {
  const Sequences records{{"r", std::string(6000, 'A')}};
  const Execution execution;
  run_on_threads(execution, [&] {
    const Search search({records, records}, {.scoring = {.alphabet = Alphabet::kDna}}, execution);
    for (unsigned seed = 0; seed < cases::case_count(50); ++seed) {
      cases::Generator generator(seed);
      std::vector<Link> links(20);
      for (Link& link : links) {
        const Position top = generator.between(100, 5000);
        const Position left = generator.between(100, 5000);
        link = {{top, top + generator.between(1, 300), left, left + generator.between(1, 300)},
                generator.between(5, 40) * kNat};
      }
      const StepCosts costs = StepCosts::concave(2 * kNat, false);
      const std::vector<Chain> chains = chain_links(search.problem(), links, costs, 0);

      std::sort(links.begin(), links.end(), [](auto& a, auto& b) { return a.box < b.box; });
      std::vector<Evidence> best;
      for (const Link& link : links) {
        Evidence before = 0;
        for (std::size_t k = 0; k < best.size(); ++k) {
          if (links[k].box.bottom <= link.box.top && links[k].box.right <= link.box.left)
            before = std::max(before, best[k] - *costs.of(between(links[k].box, link.box)));
        }
        best.push_back(before + link.evidence);
      }
      EXPECT_EQ(chains.front().evidence, *std::max_element(best.begin(), best.end()));
      std::size_t chained = 0;
      for (const Chain& chain : chains) chained += chain.links.size();
      EXPECT_EQ(chained, links.size());
    }
  });
}

TEST(Synteny, RowsAreSoundWhateverTheOptions) {
  std::size_t rows = 0;
  for (unsigned seed = 0; seed < cases::case_count(60); ++seed) {
    SCOPED_TRACE(seed);
    cases::Generator generator(seed);
    const auto [targets, queries] = generator.related_records(1500);
    LocalOptions options = generator.options();
    options.synteny = true;
    options.exact = generator.one_in(4);
    options.seed_mask = generator.pick({SeedMask::kNone, SeedMask::kCase, SeedMask::kAuto});
    const std::vector<Alignment> found = local(targets, queries, options).alignments;
    cases::expect_sound(found, targets, queries, options);
    expect_collinear_chains(found);
    rows += found.size();
    const std::vector<Alignment> own = local_self(targets, options).alignments;
    cases::expect_sound(own, targets, targets, options);
  }
  EXPECT_GT(rows, 30U);
}

TEST(Synteny, KeepsAWeakRowOnlyBetweenNeighbours) {
  cases::Generator generator(7);
  const auto spacer = [&] { return generator.residues(300); };
  const std::string left = generator.residues(1000);
  const std::string right = generator.residues(1000);
  // No seed is long enough to find this one.
  const std::string weak = generator.residues(40);
  std::string changed = weak;
  for (const std::size_t k : {7, 15, 23, 31}) changed[k] = changed[k] == 'A' ? 'C' : 'A';
  const std::string stray = generator.residues(20);
  const Sequences targets{{"t", left + spacer() + weak + spacer() + right + spacer() + stray}};
  const Sequences queries{{"q", stray + spacer() + left + spacer() + changed + spacer() + right}};
  LocalOptions options{.scoring = {.gap_extend = 1}, .length_offset = 200, .threshold = 0.06};
  options.min_match = 14;
  const std::vector<Alignment> plain = local(targets, queries, options).alignments;
  EXPECT_EQ(row_at(plain, 1320), nullptr);
  EXPECT_NE(row_at(plain, 2950), nullptr);

  options.synteny = true;
  const std::vector<Alignment> chained = local(targets, queries, options).alignments;
  for (const std::int64_t position : {500, 1320, 2000}) {
    ASSERT_NE(row_at(chained, position), nullptr) << position;
    EXPECT_EQ(row_at(chained, position)->chain, 1);
  }
  EXPECT_EQ(row_at(chained, 2950), nullptr);
}

TEST(GenomePreset, KeepsAShortInversionButNotAPairOfTransposons) {
  cases::Generator generator(8);
  const auto block = [&] { return generator.residues(5000); };
  const std::vector<std::string> blocks = {block(), block(), block(), block()};
  const std::string transposon = generator.residues(300);
  const std::string inverted = generator.residues(300);
  const Sequences targets{
      {"t", blocks[0] + transposon + blocks[1] + inverted + blocks[2] + blocks[3]}};
  const Sequences queries{
      {"q", generator.mutated(blocks[0] + blocks[1] + cases::reverse_complement(inverted) +
                                  blocks[2] + transposon + blocks[3],
                              100)}};
  LocalOptions options;
  options.preset = Preset::kGenome;
  options.length_offset = 100;  // So that no row spans either.
  const std::vector<Alignment> found = local(targets, queries, options).alignments;
  expect_collinear_chains(found);
  EXPECT_EQ(row_at(found, 5150), nullptr);
  ASSERT_NE(row_at(found, 10450), nullptr);
  EXPECT_EQ(row_at(found, 10450)->strand, Strand::kMinus);
  EXPECT_EQ(row_at(found, 10450)->chain, 2);
}

}  // namespace
}  // namespace normalign::detail
