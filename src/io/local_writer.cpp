#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>
#include <string>
#include <utility>

#include "core/axis.hpp"
#include "io/output_hints.hpp"
#include "io/read/region.hpp"
#include "io/variants/summary.hpp"
#include "normalign/error.hpp"
#include "normalign/files.hpp"
#include "normalign/genomes.hpp"
#include "normalign/local.hpp"
#include "report/report.hpp"

namespace normalign {
namespace {

/// The files' names, with as many of their folders as it takes to tell them apart.
ReportOptions labelled_by_files(const LocalOutputs& outputs) {
  const auto file_of = [](const std::string& source) {
    const bool has_no_name =
        source.empty() || source == "-" || source.starts_with("/dev/fd/") || source == "/dev/stdin";
    return std::filesystem::path(has_no_name ? "" : detail::split_source(source).path)
        .lexically_normal();
  };
  const std::filesystem::path target = file_of(outputs.target_source);
  const std::filesystem::path query = file_of(outputs.query_source);
  // Two records of one file are best told by their own names.
  if (target == query && outputs.target_source != outputs.query_source) return {outputs.annotation};
  const auto label = [](const std::filesystem::path& path, const std::filesystem::path& other) {
    if (path == other || path.filename() != other.filename()) return path.filename().string();
    std::filesystem::path rest;
    auto part = std::mismatch(path.begin(), path.end(), other.begin(), other.end()).first;
    for (; part != path.end(); ++part) rest /= *part;
    return rest.string();
  };
  return {outputs.annotation, label(target, query), label(query, target)};
}

/// Only for a one-to-one map of two genomes: of other alignments, ANI says little.
std::vector<std::pair<std::string, std::string>> report_figures(std::span<const Summary> all) {
  if (all.size() != 1 || !all[0].differences || !all[0].ani()) return {};
  const Summary& summary = all[0];
  const Differences& counts = *summary.differences;
  std::vector<std::pair<std::string, std::string>> figures{
      {"ANI", fmt::format("{:.2f}%", *summary.ani())},
      {"Target aligned", fmt::format("{:.1f}%", summary.target_percent_aligned())},
      {"Query aligned", fmt::format("{:.1f}%", summary.query_percent_aligned())}};
  for (const auto& [label, count] : {std::pair{"Substitutions", counts.substitutions},
                                     {"Small indels", counts.small_indels},
                                     {"Deletions", counts.deletions},
                                     {"Insertions", counts.insertions},
                                     {"Duplications", counts.duplications},
                                     {"Inversions", counts.inversions},
                                     {"Replacements", counts.replacements},
                                     {"Translocations", counts.translocations}}) {
    figures.emplace_back(label, std::to_string(count));
  }
  return figures;
}

/// Each query record's own alignments, in a result of `per_query`.
std::vector<std::span<const Alignment>> lists_by_query(const LocalResult& result,
                                                       std::size_t queries) {
  std::vector<std::span<const Alignment>> lists;
  auto first = result.alignments.begin();
  for (std::size_t query = 0; query < queries; ++query) {
    const auto last = std::find_if(first, result.alignments.end(),
                                   [&](const Alignment& each) { return each.query != query; });
    lists.emplace_back(std::exchange(first, last), last);
  }
  if (first != result.alignments.end()) {
    throw UsageError("--per-query: the alignments are not in the order of their query records");
  }
  return lists;
}

}  // namespace

struct LocalWriter::State {
  State(const LocalOutputs& wanted, const LocalOptions& search, std::vector<std::string> inputs)
      : outputs(wanted),
        options(search),
        files(std::move(inputs)),
        alignments(files, wanted, Format::kPaf),
        is_vcf(detail::format_for(wanted, Format::kPaf) == Format::kVcf) {
    if (!outputs.report.empty()) report = &files.open("--report", outputs.report);
    if (!outputs.summary.empty()) summary = &files.open("--summary", outputs.summary);
    if (!outputs.stats.empty()) stats = &files.open("--stats", outputs.stats, true);
  }

  void begin(const Sequences& all_targets, const Sequences& queries, const Execution& run) {
    targets = &all_targets;
    target_records = detail::record_numbers(all_targets);
    execution = run;
    alignments.begin(all_targets, queries, run);
  }

  [[nodiscard]] std::vector<detail::Placed> placed(const LocalResult& result,
                                                   const Sequences& queries) const {
    return detail::place_all(result.alignments, *targets, queries, target_records);
  }

  /// Under `per_query`, records that do not overlap in the target may be the contigs of one sample.
  [[nodiscard]] bool has_sample_for_each_record(const LocalResult& result,
                                                const Sequences& queries) const {
    if (!is_vcf || !options.per_query) return false;
    if (options.preset == Preset::kGenome) return true;
    std::vector<detail::Placed> all = placed(result, queries);
    detail::sort_along_target(all);
    return detail::first_overlap(all).has_value();
  }

  void write_each_record(const std::string& prefix, const LocalResult& result,
                         const Sequences& queries) {
    const auto lists = lists_by_query(result, queries.size());
    for (std::size_t i = 0; i < queries.size(); ++i) {
      alignments.write_genome(name_of(prefix, queries[i]), queries, lists[i]);
    }
  }

  static std::string name_of(const std::string& prefix, const Sequence& record) {
    return record.name.starts_with(prefix) ? record.name : prefix + record.name;
  }

  [[nodiscard]] bool has_figures() const {
    return report != nullptr && (options.preset == Preset::kGenome || summary != nullptr);
  }

  /// `prefix` goes before the names of records that are summarized on their own.
  void summarize(const std::string& name, const std::string& prefix, const LocalResult& result,
                 const Sequences& queries) {
    if (summary == nullptr && !has_figures() && !outputs.keep_summaries) return;
    const bool is_protein = detail::holds_protein(*targets) || detail::holds_protein(queries);
    const std::int64_t target_length = detail::total_residues(*targets);
    const auto add = [&](const std::string& genome, std::vector<detail::Placed> list,
                         std::span<const Sequence> records) {
      summaries.push_back(
          detail::summarize_placed(std::move(list), target_length, records, is_protein));
      summaries.back().genome = genome;
      has_overlaps |= !is_protein && !summaries.back().differences;
    };
    if (!options.per_query) return add(name, placed(result, queries), queries);
    std::vector<std::vector<detail::Placed>> lists(queries.size());
    for (const detail::Placed& each : placed(result, queries)) {
      lists[each.alignment->query].push_back(each);
    }
    for (std::size_t i = 0; i < queries.size(); ++i) {
      add(name_of(prefix, queries[i]), std::move(lists[i]), {&queries[i], 1});
    }
  }

  void commit_summaries() {
    if (summary == nullptr) return;
    if (has_overlaps && execution.on_warning) {
      execution.on_warning(
          "--summary: some alignments overlap, so ANI counts every copy of a repeat, and "
          "differences are not counted; use --preset genome or --mask residues");
    }
    write_summaries(*summary, summaries);
    files.commit(*summary);
  }

  LocalOutputs outputs;
  LocalOptions options;
  OutputFiles files;
  AlignmentOutput alignments;
  bool is_vcf;
  std::ostream* report = nullptr;
  std::ostream* summary = nullptr;
  std::ostream* stats = nullptr;
  std::optional<detail::Annotation> annotation;

  const Sequences* targets = nullptr;
  std::vector<std::size_t> target_records;
  Execution execution;
  std::vector<Summary> summaries;
  bool has_overlaps = false;
  nlohmann::ordered_json stats_of_genomes = nlohmann::ordered_json::array();
};

LocalWriter::LocalWriter(const LocalOutputs& outputs, LocalOptions& options,
                         std::vector<std::string> inputs) {
  if (!outputs.annotation.empty() && outputs.report.empty()) {
    throw UsageError("--annotation is only drawn in the report; add --report FILE.html");
  }
  if (outputs.annotation == "-" && (outputs.target_source == "-" || outputs.query_source == "-")) {
    throw UsageError("a sequence and --annotation cannot both be standard input");
  }
  state_ = std::make_unique<State>(outputs, options, std::move(inputs));
  if (state_->report != nullptr) options.keep_bands = true;
}

LocalWriter::~LocalWriter() = default;

void LocalWriter::prepare(const Sequences& targets, const Execution& execution) {
  if (state_->annotation) return;
  state_->alignments.check(execution);
  detail::hint_at_overlaps(state_->outputs, state_->options, execution);
  state_->annotation = detail::read_annotation(state_->outputs.annotation, targets, execution);
}

void LocalWriter::write(LocalResult& result, const Sequences& targets, const Sequences& queries,
                        const Execution& execution) {
  State& state = *state_;
  const auto start = std::chrono::steady_clock::now();
  state.begin(targets, queries, execution);
  if (state.has_sample_for_each_record(result, queries)) {
    state.write_each_record("", result, queries);
  } else {
    state.alignments.write_all(result.alignments);
  }
  state.alignments.finish();
  if (!state.outputs.output.empty()) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    result.stats.seconds.emplace_back("write", elapsed.count());
  }
  const std::string& name = state.outputs.writer.query_genome;
  state.summarize(name.empty() ? genome_name(state.outputs.query_source) : name, "", result,
                  queries);
  state.commit_summaries();
  if (state.report != nullptr) {
    prepare(targets, execution);
    ReportOptions page = labelled_by_files(state.outputs);
    if (state.has_figures() && &targets != &queries) page.figures = report_figures(state.summaries);
    detail::write_page(*state.report, result, result.bands, targets, queries, page,
                       *state.annotation);
    state.files.commit(*state.report);
  }
  if (state.stats != nullptr) {
    write_stats(*state.stats, result);
    state.files.commit(*state.stats);
  }
}

void LocalWriter::begin_genomes(const Sequences& targets, const Execution& execution) {
  if (state_->report != nullptr) {
    throw UsageError("--report shows one query genome; run each alone for its page");
  }
  if (!state_->outputs.writer.query_genome.empty()) {
    throw UsageError(
        "--query-genome names one genome; several are named by their files or records");
  }
  prepare(targets, execution);
  state_->begin(targets, {}, execution);
}

void LocalWriter::write_genome(const std::string& name, const LocalResult& result,
                               const Sequences& queries) {
  State& state = *state_;
  if (state.is_vcf && state.options.per_query) {
    state.write_each_record(name + '#', result, queries);
  } else {
    state.alignments.write_genome(name, queries, result.alignments);
  }
  state.summarize(name, name + '#', result, queries);
  if (state.stats == nullptr) return;
  std::ostringstream own;
  write_stats(own, result);
  state.stats_of_genomes.emplace_back(nlohmann::ordered_json::parse(own.str()))["genome"] = name;
}

void LocalWriter::finish_genomes() {
  State& state = *state_;
  state.alignments.finish();
  state.commit_summaries();
  if (state.stats == nullptr) return;
  const nlohmann::ordered_json all{{"version", 1}, {"genomes", state.stats_of_genomes}};
  *state.stats << all.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
  state.files.commit(*state.stats);
}

const std::vector<Summary>& LocalWriter::summaries() const { return state_->summaries; }

}  // namespace normalign
