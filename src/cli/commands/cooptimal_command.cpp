#include <fmt/format.h>

#include <limits>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>
#include <utility>

#include "near_optimal_job.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/error.hpp"
#include "terminal.hpp"

namespace normalign::cli {
namespace {

struct CooptimalArguments : PairArguments {
  CooptimalOptions options;
  bool all = false;
  std::int64_t max_alignments = 1000;
  bool count = false;
  bool edit_homopolymers = false;
};

/// Edits the job's one pair if asked, and lists the edits even with --quiet: they change the
/// user's data.
std::unique_ptr<EditedPair> edit_inputs(NearOptimalJob& job, const CooptimalArguments& arguments) {
  if (!arguments.edit_homopolymers) return nullptr;
  job.require_one_pair("--edit-homopolymers");
  Sequence& target = job.inputs().targets.front();
  Sequence& query = job.inputs().queries.front();
  auto edited = std::make_unique<EditedPair>(
      edit_homopolymers(target, query, arguments.options, job.execution()));
  target = edited->target;
  query = edited->query;
  for (const HomopolymerEdit& edit : edited->edits) {
    print_message("edit", fmt::format("{} position {}: a run of {} {} becomes {}",
                                      edit.in_query ? "query" : "target", edit.start + 1,
                                      edit.old_length, edit.letter, edit.new_length));
  }
  return edited;
}

std::string json_name(const Sequence& sequence) {
  return nlohmann::json(sequence.name)
      .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void write_counts(CooptimalArguments& arguments, OutputFiles& files) {
  std::ostream& out = files.open("--output", std::exchange(arguments.output.output, ""));
  const Format format = arguments.output.format.value_or(Format::kText);
  NearOptimalJob job(arguments, arguments.options.scoring, files);
  edit_inputs(job, arguments);
  if (format != Format::kText && format != Format::kTsv && format != Format::kJson &&
      !arguments.run.quiet) {
    print_message("warning", "--count is written as text, unless --format is tsv or json");
  }
  const bool has_names =
      format == Format::kTsv || job.inputs().targets.size() * job.inputs().queries.size() > 1;
  const char* header = format == Format::kTsv ? "target\tquery\tcount\n" : "";
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    const std::string count = count_cooptimal(target, query, arguments.options, job.execution());
    out << std::exchange(header, "");
    if (format == Format::kJson) {
      out << fmt::format(R"({{"target":{},"query":{},"count":{}}})", json_name(target),
                         json_name(query), count);
    } else if (has_names) {
      out << tsv_cell(target.name) << '\t' << tsv_cell(query.name) << '\t' << count;
    } else {
      out << count;
    }
    out << '\n';
  });
  files.commit(out);
}

void run_cooptimal(CooptimalArguments& arguments, const Paths& input_paths) {
  if (arguments.count && arguments.all) throw UsageError("--all and --count exclude each other");
  OutputFiles files(input_paths);
  if (arguments.count) return write_counts(arguments, files);

  CooptimalOptions& options = arguments.options;
  NearOptimalJob job(arguments, options.scoring, files);
  const std::unique_ptr<EditedPair> edited = edit_inputs(job, arguments);
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    if (!arguments.all) {
      const std::optional<Alignment> best = cooptimal(target, query, options, job.execution());
      if (best) job.write(*best, extras_of(*best, edited.get()));
      return;
    }
    CooptimalAlignments alignments(target, query, options, job.execution());
    for (std::int64_t listed = 0; listed < arguments.max_alignments; ++listed) {
      const std::optional<Alignment> alignment = alignments.next();
      if (!alignment) return;
      job.write(*alignment, extras_of(*alignment, edited.get()));
    }
    if (!alignments.next()) return;
    print_message("warning",  // Even with --quiet.
                  fmt::format("only the first {} alignments of '{}' and '{}' are listed; raise "
                              "--max-alignments for more, or use --count",
                              arguments.max_alignments, target.name, query.name));
  });
}

Command make_cooptimal_command() {
  const auto arguments = std::make_shared<CooptimalArguments>();
  Command command{"cooptimal", "Choose among, list or count the co-optimal alignments",
                  "normalign cooptimal a.fa b.fa --all"};
  arguments->add_options(command, options_of(arguments->options));
  command.add("Search",
              {
                  {arguments->all, {.name = "all", .help = "list every optimal alignment"}},
                  {arguments->max_alignments,
                   {.name = "max-alignments",
                    .help = "the most that --all lists for a pair",
                    .least = 1,
                    .most = std::numeric_limits<double>::infinity(),
                    .needs = "all"}},
                  {arguments->count,
                   {.name = "count", .help = "print how many there are, as text, tsv or json"}},
                  {arguments->edit_homopolymers,
                   {.name = "edit-homopolymers",
                    .help = "first even out aligned runs of one letter, and list each edit"}},
              });
  command.run = [arguments](const Paths& input_paths) { run_cooptimal(*arguments, input_paths); };
  return command;
}

const bool cooptimal_is_registered = register_command(6, make_cooptimal_command);

}  // namespace
}  // namespace normalign::cli
