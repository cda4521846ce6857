#include "normalign/parts.hpp"

#include <memory>

#include "local/chance/threshold.hpp"
#include "local/cluster/job_identity.hpp"
#include "local/cluster/part_file.hpp"
#include "local/cluster/part_pool.hpp"
#include "local/cluster/plan_file.hpp"
#include "normalign/error.hpp"
#include "runtime/threads.hpp"

namespace normalign {
namespace {

detail::Comparison sides_of(const Sequences& targets, const Sequences* queries) {
  return {targets, queries != nullptr ? *queries : targets, queries == nullptr};
}

detail::Shard shard_of(std::int64_t part, std::int64_t parts) {
  if (part < 1 || part > parts) throw UsageError("--part: must be from 1 to the number of --parts");
  return {part - 1, parts};
}

}  // namespace

void plan_parts(std::ostream& out, const Sequences& targets, const Sequences* queries,
                const LocalOptions& options, const Execution& execution) {
  detail::run_on_threads(execution, [&] {
    detail::Search search(sides_of(targets, queries), options, execution);
    search.warn_of_input();
    detail::write_plan(out, search);
  });
}

void search_part(std::ostream& out, std::int64_t part, std::int64_t parts, const Sequences& targets,
                 const Sequences* queries, const LocalOptions& options,
                 const Execution& execution) {
  const detail::Shard shard = shard_of(part, parts);
  detail::run_on_threads(execution, [&] {
    detail::Search search(sides_of(targets, queries), options, execution);
    search.warn_of_input();
    detail::write_part(out, detail::make_part(search, detail::header_of(search), shard));
  });
}

void search_planned_part(std::ostream& out, const std::string& plan_path, std::int64_t part,
                         std::int64_t parts, const Sequences& targets, const Sequences* queries,
                         const LocalOptions& options, const Execution& execution) {
  const detail::Shard shard = shard_of(part, parts);
  const detail::PartPlan plan = detail::read_plan(plan_path);
  if (plan.header.division != detail::kDivision) {
    detail::Monitor(execution).warn(
        plan_path + ": the plan is from another release, so this part does that work again");
    return search_part(out, part, parts, targets, queries, options, execution);
  }
  detail::run_on_threads(execution, [&] {
    detail::Comparison sides = sides_of(targets, queries);
    sides.shared = {.changes = plan.header.changes, .backbone = &plan.backbone};
    detail::Search search(sides, options, execution);
    const detail::JobHeader header = detail::header_of(search);
    detail::check_plan(plan, plan_path, header, search.problem());
    detail::Part made = detail::make_part(search, header, shard);
    if (shard.index == 0) made.candidates.harvest.matches += plan.seeds;
    detail::write_part(out, made);
  });
}

LocalResult join_parts(const std::vector<std::string>& paths, const Sequences& targets,
                       const Sequences* queries, const LocalOptions& options,
                       const Execution& execution) {
  LocalResult result;
  detail::check_options(options);
  const detail::JobHeader first =
      paths.empty() ? detail::JobHeader() : detail::read_part_header(paths.front());
  detail::run_on_threads(execution, [&] {
    detail::Comparison sides = sides_of(targets, queries);
    if (first.division == detail::kDivision) sides.shared.changes = first.changes;
    auto search = std::make_unique<detail::Search>(sides, options, execution);
    // The first release kept the default threshold even where it floods, and so do its parts.
    const Decimal usual = detail::default_cutoff(search->problem().model.alphabet).threshold;
    if (!options.threshold && !options.expect && !options.preset &&
        search->plan().threshold != usual && !paths.empty() &&
        first.options_checksum != detail::checksum_of_options(*search)) {
      LocalOptions released = options;
      released.threshold = usual;
      search = std::make_unique<detail::Search>(sides, released, execution);
    }
    result = search->solve(detail::join_parts(*search, paths));
  });
  return result;
}

std::vector<std::string> read_part_list(const std::string& path) {
  std::vector<std::string> paths;
  detail::LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    if (!line.empty()) paths.emplace_back(line);
  }
  if (paths.empty()) lines.fail("the list names no part");
  return paths;
}

}  // namespace normalign
