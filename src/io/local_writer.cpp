#include <algorithm>
#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>

#include "io/read/region.hpp"
#include "normalign/error.hpp"
#include "normalign/files.hpp"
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

}  // namespace

struct LocalWriter::State {
  State(const LocalOutputs& wanted, std::vector<std::string> inputs)
      : outputs(wanted), files(std::move(inputs)), alignments(files, wanted, Format::kPaf) {
    if (!outputs.report.empty()) report = &files.open("--report", outputs.report);
    if (!outputs.stats.empty()) stats = &files.open("--stats", outputs.stats, true);
  }

  LocalOutputs outputs;
  OutputFiles files;
  AlignmentOutput alignments;
  std::ostream* report = nullptr;
  std::ostream* stats = nullptr;
  std::optional<detail::Annotation> annotation;
};

LocalWriter::LocalWriter(const LocalOutputs& outputs, LocalOptions& options,
                         std::vector<std::string> inputs) {
  if (!outputs.annotation.empty() && outputs.report.empty()) {
    throw UsageError("--annotation is only drawn in the report; add --report FILE.html");
  }
  if (outputs.annotation == "-" && (outputs.target_source == "-" || outputs.query_source == "-")) {
    throw UsageError("a sequence and --annotation cannot both be standard input");
  }
  state_ = std::make_unique<State>(outputs, std::move(inputs));
  if (state_->report != nullptr) options.keep_bands = true;
}

LocalWriter::~LocalWriter() = default;

void LocalWriter::prepare(const Sequences& targets, const Execution& execution) {
  if (state_->annotation) return;
  state_->annotation = detail::read_annotation(state_->outputs.annotation, targets, execution);
}

void LocalWriter::write(LocalResult& result, const Sequences& targets, const Sequences& queries,
                        const Execution& execution) {
  State& state = *state_;
  const auto start = std::chrono::steady_clock::now();
  state.alignments.begin(targets, queries, execution);
  state.alignments.write_all(result.alignments);
  state.alignments.finish();
  if (!state.outputs.output.empty()) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    result.stats.seconds.emplace_back("write", elapsed.count());
  }
  if (state.report != nullptr) {
    prepare(targets, execution);
    detail::write_page(*state.report, result, result.bands, targets, queries,
                       labelled_by_files(state.outputs), *state.annotation);
    state.files.commit(*state.report);
  }
  if (state.stats != nullptr) {
    write_stats(*state.stats, result);
    state.files.commit(*state.stats);
  }
}

}  // namespace normalign
