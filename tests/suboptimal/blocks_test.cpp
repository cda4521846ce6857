#include "normalign/blocks.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <tuple>

#include "normalign/cooptimal.hpp"
#include "normalign/error.hpp"
#include "suboptimal/brute_force.hpp"

namespace normalign::brute_force {
namespace {

char kind_of(std::int64_t score, Decimal tau) {
  if (score == tau.millionths()) return '=';
  return score > tau.millionths() ? '+' : '-';
}

std::vector<Block> blocks_of(const Path& path, Decimal tau) {
  std::vector<Block> result;
  for (const std::int64_t score : path.column_scores) {
    const char kind = kind_of(score, tau);
    if (result.empty() || result.back().kind != kind) result.push_back({kind, 0});
    ++result.back().length;
  }
  return result;
}

double omega_of(const Path& path, const BlocksOptions& options) {
  double omega = 0;
  for (const Block& block : blocks_of(path, options.tau)) {
    omega += std::pow(static_cast<double>(block.length), options.psi.to_double());
  }
  return omega;
}

void compare_with_enumeration(const Case& given, const BlocksOptions& options) {
  SCOPED_TRACE(testing::Message() << given << " slack " << options.slack.to_string() << " tau "
                                  << options.tau.to_string() << " psi " << options.psi.to_string());
  struct Expected {
    int count = 0;
    double omega = 0;
  };
  const std::vector<Path> paths = given.global_paths();
  const std::int64_t best = best_score(paths);
  std::map<std::int64_t, Expected> layers;
  double greatest = 0;
  for (const Path& path : paths) {
    if (best - path.score > options.slack.millionths()) continue;
    Expected& layer = layers[best - path.score];
    ++layer.count;
    layer.omega = std::max(layer.omega, omega_of(path, options));
    greatest = std::max(greatest, layer.omega);
  }

  const BlocksResult result = blocks(given.target, given.query, options);
  ASSERT_EQ(result.layers.size(), layers.size());
  auto layer = result.layers.begin();
  for (const auto& [deficit, expected] : layers) {
    const Path path = given.checked(layer->alignment);
    ASSERT_EQ(layer->layer.millionths(), deficit);
    ASSERT_EQ(path.score, best - deficit);
    ASSERT_EQ(layer->count, std::to_string(expected.count));
    ASSERT_NEAR(layer->omega, expected.omega, 1e-9);
    ASSERT_NEAR(omega_of(path, options), expected.omega, 1e-9);
    ASSERT_EQ(layer->blocks, blocks_of(path, options.tau));
    ++layer;
  }
  ASSERT_NEAR(result.layers[result.winner].omega, greatest, 1e-9);
}

TEST(Blocks, AgreesWithEnumeration) {
  Random random(3);
  for (int round = 0; round < 3000 && !HasFailure(); ++round) {
    const Case given = random.tiny_case(round % 15 == 0 ? 6 : 5);
    compare_with_enumeration(given, {given.scoring, random.pick<double>({0, 1, 2, 3.6, 8, 1000}),
                                     random.pick<double>({0, 0, 1, -1, -2, -1.5}),
                                     random.pick<double>({2, 2, 2, 3, 1, 1.5, 0.5, 0})});
  }
}

TEST(Blocks, ReproducesThePapersExample) {
  BlocksOptions options{.slack = 2};
  options.scoring.matrix = {"table 1", "ABCD", {4, 1, 0, 2, 1, 3, 0, -2, 0, 0, 2, 1, 2, -2, 1, 1}};
  options.scoring.gap_open = 0;
  options.scoring.gap_extend = 1;
  const BlocksResult result = blocks({"s1", "abdcd"}, {"s2", "bacddb"}, options);
  using Row = std::tuple<std::string, std::string, double>;
  std::vector<Row> rows;
  rows.reserve(result.layers.size());
  for (const Layer& layer : result.layers) {
    rows.emplace_back(layer.alignment.score.to_string(), layer.count, layer.omega);
  }
  EXPECT_EQ(rows, (std::vector<Row>{{"5", "2", 21}, {"4", "3", 26}, {"3", "8", 15}}));
  EXPECT_EQ(result.winner, 1U);
}

TEST(Blocks, LayerZeroHoldsTheCooptimalAlignmentsOfLongerSequences) {
  Random random(4);
  for (int round = 0; round < 20; ++round) {
    const std::string target = random.letters("AC", 150 + round);
    const Case given = dna_case(target, random.letters("AC", 120), 2, 1, round % 2, 1);
    const BlocksOptions options{given.scoring, 1};
    const Layer layer = blocks(given.target, given.query, options).layers.at(0);
    EXPECT_EQ(layer.count, count_cooptimal(given.target, given.query, {given.scoring}));
    EXPECT_EQ(layer.omega, omega_of(given.checked(layer.alignment), options));
  }
}

TEST(Blocks, SaysWhenOmegaIsRoundedAndRefusesOneThatOverflows) {
  const Sequence sequence{"s", "ACGTACGTAC"};
  int warnings = 0;
  const Execution execution{.on_warning = [&](const std::string&) { ++warnings; }};
  blocks(sequence, sequence, {.psi = 15}, execution);
  EXPECT_EQ(warnings, 0);
  blocks(sequence, sequence, {.psi = 16}, execution);
  EXPECT_EQ(warnings, 1);
  EXPECT_THROW(blocks(sequence, sequence, {.psi = 400}), UsageError);
}

TEST(Blocks, RefusesBadOptionsAndHugeJobs) {
  const Sequence sequence{"s", "ACGT"};
  EXPECT_THROW(blocks(sequence, sequence, {.slack = -1}), UsageError);
  EXPECT_THROW(blocks(sequence, sequence, {.psi = -1}), UsageError);
  EXPECT_THROW(blocks(sequence, sequence, {}, {.should_stop = [] { return true; }}), Cancelled);
  const Sequence huge{"huge", std::string(8'000'000, 'A')};
  EXPECT_THROW(blocks(huge, huge), InputError);
}

}  // namespace
}  // namespace normalign::brute_force
