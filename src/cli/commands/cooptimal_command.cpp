#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <utility>

#include "cli/near_optimal_job.hpp"
#include "cli/terminal.hpp"
#include "core/cigar.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

struct Arguments {
  CommonArguments common;
  ListingArguments listing;
  bool local = false;
  bool count = false;
  bool edit_homopolymers = false;
};

/// Edits the job's one pair, and lists the edits even with --quiet: they change the user's data.
/// Returns the same list as a field's value.
std::string edit_inputs(NearOptimalJob& job, const CooptimalOptions& options) {
  job.require_one_pair("--edit-homopolymers");
  Sequence& target = job.inputs().targets.front();
  Sequence& query = job.inputs().queries.front();
  EditedPair edited = edit_homopolymers(target, query, options, job.execution());
  target = std::move(edited.target);
  query = std::move(edited.query);
  std::string list;
  for (const HomopolymerEdit& edit : edited.edits) {
    const char* const role = edit.in_query ? "query" : "target";
    print_message("edit",
                  fmt::format("{} position {}: a run of {} {} becomes {}", role, edit.start + 1,
                              edit.old_length, edit.letter, edit.new_length));
    list += fmt::format("{}{}:{}:{}{}>{}", list.empty() ? "" : ";", role, edit.start + 1,
                        edit.letter, edit.old_length, edit.new_length);
  }
  return list.empty() ? "none" : list;
}

void write(NearOptimalJob& job, const Alignment& alignment, const std::string& edits) {
  const std::int64_t runs = std::count_if(alignment.cigar.begin(), alignment.cigar.end(),
                                          [](const CigarRun& run) { return run.op == Op::kMatch; });
  detail::Annotations annotations{
      {{"identical_pairs", "ip", detail::count_columns(alignment.cigar).matches},
       {"runs", "ru", runs}}};
  if (!edits.empty()) annotations.fields.push_back({"edits", "ed", edits});
  job.write(alignment, annotations);
}

void run(Arguments& arguments) {
  if (arguments.count && arguments.listing.all) {
    throw UsageError("--all and --count exclude each other");
  }
  const std::int64_t limit = arguments.listing.limit();
  NearOptimalJob job(arguments.common);
  const CooptimalOptions options{arguments.common.scoring, arguments.local};
  const std::string edits = arguments.edit_homopolymers ? edit_inputs(job, options) : "";

  if (arguments.count) {
    job.for_each_pair([&](const Sequence& target, const Sequence& query) {
      job.output().stream() << count_cooptimal(target, query, options, job.execution()) << '\n';
    });
    job.output().commit();
    return;
  }
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    if (!arguments.listing.all) {
      const std::optional<Alignment> best = cooptimal(target, query, options, job.execution());
      if (best) write(job, *best, edits);
      return;
    }
    CooptimalAlignments alignments(target, query, options, job.execution());
    for (std::int64_t listed = 0; listed < limit; ++listed) {
      const std::optional<Alignment> alignment = alignments.next();
      if (!alignment) return;
      write(job, *alignment, edits);
    }
    if (alignments.next() && job.execution().on_warning) {
      job.execution().on_warning(
          fmt::format("only the first {} alignments of '{}' and '{}' are listed; raise "
                      "--max-alignments for more, or use --count",
                      limit, target.name, query.name));
    }
  });
  job.finish();
}

Command make_command() {
  const auto arguments = std::make_shared<Arguments>();
  Command command{"cooptimal", "Choose among, list or count the co-optimal alignments",
                  "normalign cooptimal a.fa b.fa --all"};
  command.add("Input", input_options(arguments->common));
  command.add("Search",
              {switch_option("--local", arguments->local, "align substrings"),
               switch_option("--all", arguments->listing.all, "list every optimal alignment"),
               arguments->listing.limit_option("the most that --all lists for a pair"),
               switch_option("--count", arguments->count, "print how many there are"),
               switch_option("--edit-homopolymers", arguments->edit_homopolymers,
                             "first even out aligned runs of one letter, and list each edit")});
  add_shared_options(command, arguments->common);
  command.run = [arguments] { run(*arguments); };
  return command;
}

const bool registered = register_command(6, make_command);

}  // namespace
}  // namespace normalign::cli
