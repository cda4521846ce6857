#include "normalign/parts.hpp"

#include <memory>

#include "local/chance/threshold.hpp"
#include "local/cluster/part_file.hpp"
#include "normalign/error.hpp"
#include "runtime/threads.hpp"

namespace normalign {
namespace {

detail::Comparison sides_of(const Sequences& targets, const Sequences* queries) {
  return {targets, queries != nullptr ? *queries : targets, queries == nullptr};
}

}  // namespace

void search_part(std::ostream& out, std::int64_t part, std::int64_t parts, const Sequences& targets,
                 const Sequences* queries, const LocalOptions& options,
                 const Execution& execution) {
  if (part < 1 || part > parts) throw UsageError("--part: must be from 1 to the number of --parts");
  detail::run_on_threads(execution, [&] {
    detail::Search search(sides_of(targets, queries), options, execution);
    search.warn_of_input();
    detail::write_part(out, detail::make_part(search, {part - 1, parts}));
  });
}

LocalResult join_parts(const std::vector<std::string>& paths, const Sequences& targets,
                       const Sequences* queries, const LocalOptions& options,
                       const Execution& execution) {
  LocalResult result;
  detail::run_on_threads(execution, [&] {
    auto search = std::make_unique<detail::Search>(sides_of(targets, queries), options, execution);
    // The first release kept the default threshold even where it floods, and so do its parts.
    const Decimal usual = detail::default_cutoff(search->problem().model.alphabet).threshold;
    if (!options.threshold && !options.expect && !options.preset &&
        search->plan().threshold != usual && !paths.empty() &&
        !detail::shares_options(*search, paths.front())) {
      LocalOptions released = options;
      released.threshold = usual;
      search = std::make_unique<detail::Search>(sides_of(targets, queries), released, execution);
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
