// Usage: local_kernels [--benchmark_... flags] [TARGET QUERY]
// Cells per second of the scan and of the solver's kernel on each instruction set, beside parasail.
// With a pair, also times local() beside the tests' full-matrix reference, which can take hours.

#include <benchmark/benchmark.h>
#include <parasail.h>

#include <cstdio>
#include <random>
#include <string>

#include "local/reference.cpp"  // NOLINT(bugprone-suspicious-include): each benchmark is one file
#include "local/search/search.hpp"
#include "local/solve/passes.hpp"
#include "normalign/error.hpp"
#include "runtime/threads.hpp"

namespace {

using normalign::Sequences;
using normalign::Simd;
namespace detail = normalign::detail;

constexpr int kTargetLength = 16384;
constexpr int kQueryLength = 131072;
constexpr int kBandWidth = 256;

Sequences random_dna(int length, unsigned seed) {
  std::mt19937 random(seed);
  std::string bases(length, 'A');
  for (char& base : bases) base = "ACGT"[random() % 4];
  return {{"random", bases}};
}

void count_cells(benchmark::State& state, double cells) {
  state.counters["cells"] = {cells, benchmark::Counter::kIsIterationInvariantRate};
}

template <class Measure>
void with_search(Simd simd, const Measure& measure) {
  const Sequences targets = random_dna(kTargetLength, 1);
  const Sequences queries = random_dna(kQueryLength, 2);
  const normalign::Execution execution{1, simd};
  detail::run_on_threads(execution, [&] {
    const detail::Search search({targets, queries},
                                {.strand = normalign::Strands::kPlus, .exact = true}, execution);
    measure(search.problem());
  });
}

/// The whole stage: packing, choosing a filter, profiles and run-ups are all in the time.
void scan(benchmark::State& state, Simd simd) {
  with_search(simd, [&](const detail::LocalProblem& problem) {
    for ([[maybe_unused]] auto iteration : state)
      benchmark::DoNotOptimize(scan_matrix(problem, {}));
  });
  count_cells(state, double{kTargetLength} * kQueryLength);
}

/// One Dinkelbach iteration over a band. A larger denominator forces wider lanes.
void band(benchmark::State& state, Simd simd, std::int64_t denominator) {
  with_search(simd, [&](const detail::LocalProblem& problem) {
    detail::Region region{
        *problem.frame_of(problem.target.segments()[0], problem.query.segments()[0]), {}};
    for (detail::Position row = region.frame.box.top; row < region.frame.box.bottom;
         row += detail::kStripRows) {
      region.spans.push_back({row, row, row + kBandWidth});
    }
    for ([[maybe_unused]] auto iteration : state) {
      benchmark::DoNotOptimize(best_path(problem, region, {}, {denominator / 5, denominator}));
    }
  });
  count_cells(state, double{kTargetLength} * kBandWidth);
}

/// At the default scores times five. A short profile keeps parasail's rows in the cache.
void parasail_striped(benchmark::State& state) {
  const std::string target = random_dna(kTargetLength, 1)[0].residues;
  const std::string query = random_dna(kQueryLength, 2)[0].residues;
  parasail_matrix_t* const matrix = parasail_matrix_create("ACGT", 5, -5);
  for ([[maybe_unused]] auto iteration : state) {
    parasail_result_free(parasail_sw_striped_16(target.data(), kTargetLength, query.data(),
                                                kQueryLength, 31, 1, matrix));
  }
  parasail_matrix_free(matrix);
  count_cells(state, double{kTargetLength} * kQueryLength);
}

void add_pair(const Sequences& targets, const Sequences& queries) {
  const normalign::LocalOptions options{.length_offset = 2000, .threshold = 0.035};
  const auto add = [](const char* name, const auto& solve) {
    return benchmark::RegisterBenchmark(name,
                                        [solve](benchmark::State& state) {
                                          for ([[maybe_unused]] auto iteration : state)
                                            state.counters["alignments"] =
                                                static_cast<double>(solve().size());
                                        })
        ->UseRealTime();
  };
  add("pair/local", [=] { return normalign::local(targets, queries, options).alignments; });
  add("pair/reference", [=] {
    return normalign::reference::greedy_list(targets, queries, options);
  })->Iterations(1);
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::Initialize(&argc, argv);
  if (argc != 1 && argc != 3) {
    std::fputs("usage: local_kernels [--benchmark_... flags] [TARGET QUERY]\n", stderr);
    return 2;
  }
  benchmark::RegisterBenchmark("parasail/sw_striped_16", parasail_striped);
  for (const Simd simd : detail::available_simd()) {
    const std::string name(normalign::simd_name(simd));
    benchmark::RegisterBenchmark(("scan/" + name).c_str(), scan, simd);
    benchmark::RegisterBenchmark(("band_32_bit/" + name).c_str(), band, simd, 41);
    benchmark::RegisterBenchmark(("band_64_bit/" + name).c_str(), band, simd, 1000000007);
  }
  try {
    if (argc == 3) add_pair(normalign::read_sequences(argv[1]), normalign::read_sequences(argv[2]));
  } catch (const normalign::Error& error) {
    std::fprintf(stderr, "local_kernels: %s\n", error.what());
    return 1;
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
