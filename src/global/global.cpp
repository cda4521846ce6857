#include "normalign/global.hpp"

#include <chrono>
#include <utility>

#include "core/cigar.hpp"
#include "global/align_pair.hpp"
#include "global/fogsaa.hpp"
#include "global/orientation.hpp"
#include "global/sweep.hpp"
#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/monitor.hpp"
#include "runtime/threads.hpp"
#include "simd/dispatch.hpp"

namespace normalign {
namespace detail {
namespace {

const char* name_of(GlobalMethod method) {
  switch (method) {
    case GlobalMethod::kNw: return "nw";
    case GlobalMethod::kFogsaa: return "fogsaa";
    default: return "auto";
  }
}

/// If the whole matrix would not fit, the far cheaper sweep counts the cells the search must reach.
void require_memory_for_fogsaa(const GlobalProblem& problem, SweepOptions sweep, Monitor& monitor) {
  const auto require_cells = [&](double cells) {
    require_memory(cells * fogsaa_bytes_per_cell(problem), "--method fogsaa, unlike the others,");
  };
  try {
    require_cells(static_cast<double>(problem.rows()) * static_cast<double>(problem.columns()));
  } catch (const InputError&) {
    sweep.pruning = Pruning::kByLetters;
    require_cells(static_cast<double>(align_by_sweep(problem, sweep, monitor).viable_cells));
  }
}

/// Returns where the rest starts.
Point remove_free_start(Cigar& cigar, const GlobalProblem& problem) {
  if (cigar.empty()) return {};
  const CigarRun run = cigar.front();
  const bool is_target = run.op == Op::kDeletion && problem.frees_target();
  if (!is_target && !(run.op == Op::kInsertion && problem.frees_query())) return {};
  cigar.erase(cigar.begin());
  return is_target ? Point{run.length, 0} : Point{0, run.length};
}

}  // namespace

void check_options(const GlobalOptions& options) {
  if (options.free_ends != FreeEnds::kNone && options.method == GlobalMethod::kFogsaa) {
    throw UsageError("--free-ends: needs --method auto or nw");
  }
  if (!options.min_similarity) return;
  if (options.method != GlobalMethod::kFogsaa) {
    throw UsageError("--min-similarity: needs --method fogsaa");
  }
  if (*options.min_similarity < Decimal(0) || *options.min_similarity > Decimal(1)) {
    throw UsageError("--min-similarity: must be from 0 to 1, such as 0.3 for 30%");
  }
}

GlobalResult align_pair(const Sequence& target, const Sequence& query, const ScoreModel& model,
                        const GlobalOptions& options, const Execution& execution) {
  const auto start = std::chrono::steady_clock::now();
  const SweepOptions sweep{
      .pruning = options.method == GlobalMethod::kNw ? Pruning::kNone : Pruning::kByWords,
      .simd = resolve_simd(execution.simd),
      .threads = thread_count(execution)};
  Monitor monitor(execution);
  monitor.poll();
  const Codes target_codes = encode(target, model);
  const Codes query_codes = encode(query, model);
  const GlobalProblem problem(target_codes, query_codes, model, options.free_ends);

  GlobalResult result;
  Alignment& alignment = result.alignment;
  GlobalStats& stats = result.stats;
  stats.method = name_of(options.method);
  if (options.method == GlobalMethod::kFogsaa) {
    // An early exit may need any share of the memory that the whole search does.
    if (!options.min_similarity) require_memory_for_fogsaa(problem, sweep, monitor);
    FogsaaResult found = align_by_fogsaa(problem, options.min_similarity, monitor);
    alignment.cigar = std::move(found.cigar);
    result.approximate = found.approximate;
    stats.nodes = found.nodes;
    stats.simd = simd_name(Simd::kScalar);
    stats.threads = 1;
  } else {
    SweepResult found = align_by_sweep(problem, sweep, monitor);
    alignment.cigar = std::move(found.cigar);
    stats.cells = found.cells;
    stats.simd = simd_name(sweep.simd);
    stats.threads = sweep.threads;
  }
  const Point first = remove_free_start(alignment.cigar, problem);
  const ColumnCounts counts = count_columns(alignment.cigar);
  const std::int64_t rows = counts.columns() - counts.inserted;
  const std::int64_t columns = counts.columns() - counts.deleted;
  alignment.target_start = target.residues_before + first.row;
  alignment.target_end = alignment.target_start + rows;
  alignment.query_start = query.residues_before + first.column;
  alignment.query_end = alignment.query_start + columns;
  alignment.score =
      model.to_decimal(score_of(alignment.cigar, problem.target().subspan(first.row, rows),
                                problem.query().subspan(first.column, columns), model));
  stats.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace detail

GlobalResult global(const Sequence& target, const Sequence& query, const GlobalOptions& options,
                    const Execution& execution) {
  detail::check_options(options);
  const detail::ScoreModel model = detail::make_score_model(
      options.scoring, detail::Defaults::kClassic, {&target, 1}, {&query, 1});
  GlobalResult result = detail::align_pair(target, query, model, options, execution);
  if (execution.on_warning && model.alphabet == Alphabet::kDna) {
    if (const auto warning = detail::orientation_warning(target, query, result.alignment.cigar)) {
      execution.on_warning(*warning);
    }
  }
  return result;
}

}  // namespace normalign
