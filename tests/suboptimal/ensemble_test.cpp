#include "normalign/ensemble.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "normalign/error.hpp"
#include "normalign/subopt.hpp"
#include "suboptimal/brute_force.hpp"

namespace normalign::brute_force {
namespace {

constexpr double kTolerance = 1e-9;

/// The residues consumed once a column is past, and 'M', 'I' or 'D'.
using Column = std::tuple<int, int, char>;

std::vector<Column> columns_of(const Path& path) {
  std::vector<Column> columns;
  int i = 0;
  int j = 0;
  for (const char op : path.ops) {
    if (op != 'I') ++i;
    if (op != 'D') ++j;
    columns.emplace_back(i, j, op == 'I' || op == 'D' ? op : 'M');
  }
  return columns;
}

struct Distribution {
  std::vector<double> probabilities;  ///< By path.
  double log_partition = 0;
};

Distribution boltzmann(const std::vector<Path>& paths, Decimal temperature) {
  const auto scaled = [&](std::int64_t score) {
    return static_cast<double>(score) / static_cast<double>(temperature.millionths());
  };
  const std::int64_t best = best_score(paths);
  Distribution result;
  for (const Path& path : paths)
    result.probabilities.push_back(std::exp(scaled(path.score - best)));
  const double sum = std::accumulate(result.probabilities.begin(), result.probabilities.end(), 0.0);
  for (double& probability : result.probabilities) probability /= sum;
  result.log_partition = std::log(sum) + scaled(best);
  return result;
}

void expect_near(const std::vector<double>& actual, const std::vector<double>& expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t index = 0; index < actual.size(); ++index) {
    ASSERT_NEAR(actual[index], expected[index], kTolerance) << "at " << index;
  }
}

/// `result` must list every pair.
void expect_statistics(const Case& given, const std::vector<Path>& paths,
                       const std::vector<double>& probabilities, const EnsembleResult& result) {
  std::map<Column, double> of_column;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    for (const Column& column : columns_of(paths[index])) of_column[column] += probabilities[index];
  }
  std::vector<double> target_entropy(given.target.residues.size());
  std::vector<double> query_entropy(given.query.residues.size());
  double diversity = 0;
  for (const auto& [column, p] : of_column) {
    const auto [i, j, op] = column;
    if (p > 0 && op != 'I') target_entropy[i - 1] -= p * std::log(p);
    if (p > 0 && op != 'D') query_entropy[j - 1] -= p * std::log(p);
    diversity += p * (1 - p);
  }
  expect_near(result.target_entropy, target_entropy);
  expect_near(result.query_entropy, query_entropy);
  ASSERT_NEAR(result.diversity, diversity, kTolerance);

  std::vector<double> of_optimal;
  for (const Column& column : columns_of(given.checked(result.optimal))) {
    of_optimal.push_back(of_column[column]);
  }
  expect_near(result.column_probabilities, of_optimal);

  ASSERT_EQ(result.pairs.size(), target_entropy.size() * query_entropy.size());
  auto pair = result.pairs.begin();
  for (int i = 0; i < std::ssize(target_entropy); ++i) {
    for (int j = 0; j < std::ssize(query_entropy); ++j, ++pair) {
      ASSERT_EQ(pair->target_position, given.target.residues_before + i);
      ASSERT_EQ(pair->query_position, given.query.residues_before + j);
      ASSERT_NEAR(pair->probability, (of_column[{i + 1, j + 1, 'M'}]), kTolerance);
    }
  }
}

TEST(Ensemble, AgreesWithEnumeration) {
  Random random(8);
  for (int round = 0; round < 2500 && !HasFailure(); ++round) {
    const Case given = random.tiny_case(round % 20 == 0 ? 6 : 4);
    SCOPED_TRACE(testing::Message() << given);
    const std::vector<Path> paths = given.global_paths();
    // The low temperatures take the weights far beyond the range of a double.
    EnsembleOptions options{given.scoring, random.pick<double>({1, 2.5, 50, 0.3, 0.02, 0.001})};
    options.min_probability = 0;
    options.max_distance = random.pick<int>({0, 1, 3, 100});
    const Path chosen = random.pick(paths);
    if (round % 2 == 0) options.initial = given.rows_of(chosen);

    const EnsembleResult result = ensemble(given.target, given.query, options);
    const Distribution expected = boltzmann(paths, options.temperature);
    const Path optimal = given.checked(result.optimal);
    ASSERT_EQ(optimal.score, best_score(paths));
    ASSERT_NEAR(result.log_partition, expected.log_partition, kTolerance);
    expect_statistics(given, paths, expected.probabilities, result);

    std::vector<double> density(result.density.size());
    for (std::size_t index = 0; index < paths.size(); ++index) {
      const int k = distance(paths[index].pairs, options.initial ? chosen.pairs : optimal.pairs);
      if (k <= options.max_distance) density.at(k) += expected.probabilities[index];
    }
    expect_near(result.density, density);
  }
}

TEST(Ensemble, TakesItsStatisticsFromTheKAlignments) {
  Random random(9);
  for (int round = 0; round < 1000 && !HasFailure(); ++round) {
    const Case given = random.tiny_case(4);
    SCOPED_TRACE(testing::Message() << given);
    const int max_distance = random.below(6);
    const bool all = round % 2 == 0;
    std::vector<Path> paths;
    for (const KAlignment& each :
         subopt(given.target, given.query,
                {.scoring = given.scoring, .max_distance = max_distance, .all = all})) {
      paths.push_back(given.checked(each.alignment));
    }
    const EnsembleOptions options{.scoring = given.scoring,
                                  .source = EnsembleSource::kKAlignments,
                                  .min_probability = 0,
                                  .max_distance = max_distance,
                                  .all = all};
    expect_statistics(given, paths,
                      std::vector(paths.size(), 1 / static_cast<double>(paths.size())),
                      ensemble(given.target, given.query, options));
  }
}

TEST(Ensemble, DrawsEachAlignmentAsOftenAsItsWeightSays) {
  constexpr int kSamples = 3000;
  Random random(10);
  for (int round = 0; round < 40 && !HasFailure(); ++round) {
    const Case given = random.tiny_case(3);
    SCOPED_TRACE(testing::Message() << given);
    const EnsembleOptions options{.scoring = given.scoring, .temperature = 2, .samples = kSamples};
    std::map<std::string, int> counts;
    for (const Alignment& sample : ensemble(given.target, given.query, options).samples) {
      ++counts[given.checked(sample).key()];
    }
    const std::vector<Path> paths = given.global_paths();
    const Distribution expected = boltzmann(paths, options.temperature);
    for (std::size_t index = 0; index < paths.size(); ++index) {
      const double mean = kSamples * expected.probabilities[index];
      EXPECT_NEAR(counts[paths[index].key()], mean, 4 * std::sqrt(mean) + 3);
    }
    EXPECT_EQ(counts.size(), paths.size());
  }
}

TEST(Ensemble, TheSeedDecidesTheSamples) {
  const Case given = dna_case("ACGTTGCAAC", "AGTTCAAGC", 2, 1, 0, 1);
  const auto samples = [&](std::uint64_t seed) {
    return ensemble(given.target, given.query,
                    {.scoring = given.scoring, .samples = 20, .seed = seed})
        .samples;
  };
  EXPECT_EQ(samples(5), samples(5));
  EXPECT_NE(samples(5), samples(6));
}

TEST(Ensemble, SkippingUnlikelyCellsChangesNothing) {
  Random random(12);
  for (int round = 0; round < 30; ++round) {
    // The repeat gives likely paths that lie far apart.
    const std::string unit = random.letters("ACGT", 40);
    const std::string target = unit + random.letters("ACGT", round) + unit;
    const Case given = dna_case(target, random.letters("ACGT", 30 - round) + unit, 2, 3, 5, 2);
    EnsembleOptions options{given.scoring, random.pick<double>({0.01, 0.2, 1})};
    options.samples = 5;
    const EnsembleResult skipped = ensemble(given.target, given.query, options);
    options.min_probability = 0;
    EnsembleResult whole = ensemble(given.target, given.query, options);
    expect_near(skipped.target_entropy, whole.target_entropy);
    expect_near(skipped.query_entropy, whole.query_entropy);
    expect_near(skipped.column_probabilities, whole.column_probabilities);
    EXPECT_EQ(skipped.samples, whole.samples);
    std::erase_if(whole.pairs,
                  [](const PairProbability& pair) { return pair.probability < 0.001; });
    EXPECT_EQ(skipped.pairs.size(), whole.pairs.size());
  }
}

TEST(Ensemble, SurvivesWeightsFarBeyondADouble) {
  // Z is about e^2000, and halfway along the gap the true path is e^-1000 of its row's heaviest.
  Random random(11);
  const std::string shared = random.letters("ACGT", 400);
  const Case given = dna_case(shared, std::string(300, 'N') + shared, 10, 10, 5, 7);
  const EnsembleResult result =
      ensemble(given.target, given.query, {.scoring = given.scoring, .samples = 1});
  EXPECT_NEAR(result.log_partition, 400 * 10 - 5 - 300 * 7, 0.01);
  EXPECT_EQ(to_string(result.samples.at(0).cigar), "300I400=");
  ASSERT_EQ(result.pairs.size(), 400U);
  for (const PairProbability& pair : result.pairs) {
    EXPECT_EQ(pair.query_position, pair.target_position + 300);
    EXPECT_NEAR(pair.probability, 1, 0.001);
  }
}

TEST(Ensemble, RefusesBadOptionsAndHugeJobs) {
  const Sequence sequence{"s", "ACGT"};
  const std::vector<EnsembleOptions> bad = {{.temperature = 0},
                                            {.source = EnsembleSource::kKAlignments},
                                            {.min_probability = 1.5},
                                            {.samples = -1},
                                            {.max_distance = -1},
                                            {.initial = AlignedRows{}},
                                            {.all = true}};
  for (const EnsembleOptions& options : bad) {
    EXPECT_THROW(ensemble(sequence, sequence, options), UsageError);
  }
  EXPECT_THROW(ensemble(sequence, sequence, {}, {.should_stop = [] { return true; }}), Cancelled);
  EXPECT_THROW(ensemble(sequence, sequence, {.samples = 1'000'000'000'000}), InputError);
  const Sequence huge{"huge", std::string(1'000'000, 'A')};
  EXPECT_THROW(ensemble(huge, huge, {.min_probability = 0}), InputError);
}

}  // namespace
}  // namespace normalign::brute_force
