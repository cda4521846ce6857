// Usage: global_peers [--benchmark_... flags] [TARGET QUERY]...
// Times global() beside BiWFA and parasail on each pair at 0/4/6/2, and FOGSAA beside scalar
// Needleman-Wunsch on simulated pairs. A solver that disagrees on the score is reported, not timed.

#include <benchmark/benchmark.h>
#include <parasail.h>

#include <bindings/cpp/WFAligner.hpp>
#include <cctype>
#include <cstdio>
#include <functional>
#include <memory>
#include <random>
#include <string>

#include "normalign/error.hpp"
#include "normalign/global.hpp"

namespace {

using normalign::GlobalMethod;
using normalign::Sequence;
using normalign::Simd;

/// Beyond this, FOGSAA and a full traceback matrix need gigabytes.
constexpr double kMostCellsToStore = 5e8;

struct Scores {
  int match = 0;
  int mismatch = 0;
  int gap_open = 0;
  int gap_extend = 0;
  bool blosum62 = false;
};

class Case {
 public:
  Case(std::string name, Sequence target, Sequence query, Scores scores)
      : name_(std::move(name)),
        target_(std::move(target)),
        query_(std::move(query)),
        scores_(scores),
        scoring_{.gap_open = scores.gap_open, .gap_extend = scores.gap_extend} {
    if (!scores.blosum62) {
      scoring_.match = scores.match;
      scoring_.mismatch = scores.mismatch;
    }
    optimum_ = normalign::global(target_, query_, {scoring_}).alignment.score.to_double();
  }

  [[nodiscard]] double cells() const {
    return static_cast<double>(target_.residues.size()) *
           static_cast<double>(query_.residues.size());
  }

  void add_ours(const std::string& solver, GlobalMethod method, int threads,
                Simd simd = Simd::kAuto) const {
    add(solver, [*this, method, threads, simd](benchmark::State& state) {
      const auto result = normalign::global(target_, query_, {scoring_, method}, {threads, simd});
      state.counters["work_per_cell"] =
          static_cast<double>(result.stats.cells + result.stats.nodes) / cells();
      return result.alignment.score.to_double();
    });
  }

  void add_parasail(const std::string& solver, parasail_function_t* align) const {
    const std::shared_ptr<parasail_matrix_t> matrix(
        scores_.blosum62 ? parasail_matrix_copy(parasail_matrix_lookup("blosum62"))
                         : parasail_matrix_create("ACGTNX", scores_.match, -scores_.mismatch),
        parasail_matrix_free);
    add(solver, [target = for_peers(target_, 'N'), query = for_peers(query_, 'X'), scores = scores_,
                 matrix, align](benchmark::State&) {
      // parasail's opening cost includes the first residue.
      parasail_result_t* result =
          align(target.data(), static_cast<int>(target.size()), query.data(),
                static_cast<int>(query.size()), scores.gap_open + scores.gap_extend,
                scores.gap_extend, matrix.get());
      const int score = parasail_result_get_score(result);
      parasail_result_free(result);
      return score;
    });
  }

  void add_biwfa() const {
    add("biwfa", [target = for_peers(target_, 'N'), query = for_peers(query_, 'X'),
                  scores = scores_](benchmark::State&) {
      wfa::WFAlignerGapAffine aligner(scores.mismatch, scores.gap_open, scores.gap_extend,
                                      wfa::WFAligner::Alignment, wfa::WFAligner::MemoryUltralow);
      aligner.setHeuristicNone();
      aligner.alignEnd2End(target.data(), static_cast<int>(target.size()), query.data(),
                           static_cast<int>(query.size()));
      // BiWFA 2.3 leaves its own score unset.
      int score = 0;
      char before = 'M';
      for (const char op : aligner.getAlignmentCigar()) {
        if (op == 'X') score -= scores.mismatch;
        if (op == 'I' || op == 'D')
          score -= scores.gap_extend + (op == before ? 0 : scores.gap_open);
        before = op;
      }
      return score;
    });
  }

 private:
  /// The peers match any letter with itself, so each sequence gets its own letter for unknown
  /// bases.
  [[nodiscard]] std::string for_peers(const Sequence& sequence, char unknown) const {
    std::string letters = sequence.residues;
    if (scores_.blosum62) return letters;
    for (char& letter : letters) {
      letter = static_cast<char>(std::toupper(letter));
      if (std::string_view("ACGT").find(letter) == std::string_view::npos) letter = unknown;
    }
    return letters;
  }

  void add(const std::string& solver, const std::function<double(benchmark::State&)>& solve) const {
    const auto run = [solve, optimum = optimum_](benchmark::State& state) {
      for ([[maybe_unused]] auto iteration : state) {
        if (solve(state) != optimum) {
          state.SkipWithError("wrong score");
          break;
        }
      }
      state.SetLabel("score " + std::to_string(static_cast<std::int64_t>(optimum)));
    };
    benchmark::RegisterBenchmark((name_ + "/" + solver).c_str(), run)
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
  }

  std::string name_;
  Sequence target_;
  Sequence query_;
  Scores scores_;
  normalign::Scoring scoring_;
  double optimum_ = 0;
};

void add_fogsaa_and_rivals(const Case& pair) {
  pair.add_ours("fogsaa", GlobalMethod::kFogsaa, 1);
  pair.add_ours("nw_scalar", GlobalMethod::kNw, 1, Simd::kScalar);
  pair.add_parasail("parasail_scalar_trace", parasail_nw_trace);
}

void add_pair(const std::string& target_source, const std::string& query_source) {
  const Sequence target = normalign::read_sequences(target_source).front();
  const Sequence query = normalign::read_sequences(query_source).front();
  const Case pair(target.name, target, query, {0, 4, 6, 2});
  pair.add_ours("auto", GlobalMethod::kAuto, 1);
  pair.add_ours("auto_all_cores", GlobalMethod::kAuto, 0);
  pair.add_ours("nw", GlobalMethod::kNw, 1);
  pair.add_biwfa();
  pair.add_parasail("parasail_striped_16", parasail_nw_striped_16);
  pair.add_parasail("parasail_striped_32", parasail_nw_striped_32);
  pair.add_parasail("parasail_scan_16", parasail_nw_scan_16);
  pair.add_parasail("parasail_scan_32", parasail_nw_scan_32);
  if (pair.cells() <= kMostCellsToStore) add_fogsaa_and_rivals(pair);
}

/// Edits `per_mille` residues in 1000: eight in ten are replaced, one deleted, one doubled.
Case simulate(std::size_t length, unsigned per_mille, Scores scores) {
  const std::string letters = scores.blosum62 ? "ARNDCQEGHILKMFPSTWYV" : "ACGT";
  std::mt19937 random(per_mille);
  Sequence target;
  Sequence query;
  for (std::size_t at = 0; at < length; ++at) {
    const std::size_t letter = random() % letters.size();
    target.residues += letters[letter];
    const auto edit = random() % 1000 < per_mille ? random() % 10 : 10;
    if (edit < 8) {
      query.residues += letters[(letter + 1 + random() % (letters.size() - 1)) % letters.size()];
    } else if (edit > 8) {
      query.residues.append(edit == 9 ? 2 : 1, letters[letter]);
    }
  }
  const std::string kind = scores.blosum62 ? "protein" : scores.gap_open == 0 ? "linear" : "affine";
  return {"simulated_" + kind + "_" + std::to_string(per_mille), target, query, scores};
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc % 2 == 0) {
    std::fputs("usage: global_peers [--benchmark_... flags] [TARGET QUERY]...\n", stderr);
    return 2;
  }
  try {
    for (int at = 1; at < argc; at += 2) add_pair(argv[at], argv[at + 1]);
  } catch (const normalign::Error& error) {
    std::fprintf(stderr, "global_peers: %s\n", error.what());
    return 1;
  }
  for (const unsigned per_mille : {10, 50, 100, 200, 500}) {
    add_fogsaa_and_rivals(simulate(5000, per_mille, {1, 1, 0, 2}));  // The paper's scores.
    add_fogsaa_and_rivals(simulate(5000, per_mille, {2, 3, 5, 2}));
    add_fogsaa_and_rivals(simulate(1000, per_mille, {0, 0, 11, 1, true}));
  }
  // Wavefronts are at their best where there are hardly any differences.
  for (const unsigned per_mille : {1, 3}) {
    const Case pair = simulate(1'000'000, per_mille, {0, 4, 6, 2});
    pair.add_ours("auto", GlobalMethod::kAuto, 1);
    pair.add_biwfa();
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
