#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <map>
#include <unordered_set>
#include <utility>

#include "io/bytes/output_file.hpp"
#include "io/output_hints.hpp"
#include "io/text.hpp"
#include "io/write/format_writer.hpp"
#include "normalign/error.hpp"
#include "normalign/files.hpp"
#include "runtime/temporary_file.hpp"

namespace normalign {
namespace {

constexpr std::string_view kStandardOutput = "standard output";

bool names_standard_output(const std::string& path) {
  return path == "-" || path == "/dev/stdout" || path == "/dev/fd/1" || path == "/proc/self/fd/1";
}

/// One spelling of where a path leads; empty for a device, such as /dev/null, that all may share.
std::string destination_of(const std::string& path) {
  if (names_standard_output(path)) return std::string(kStandardOutput);
  struct stat file {};
  struct stat standard {};
  if (::stat(path.c_str(), &file) == 0) {
    if (S_ISCHR(file.st_mode)) return "";
    // The shell's `> FILE`; but /dev/stderr after `2>&1` is appended to, and replaces nothing.
    if (!path.starts_with("/dev/") && ::fstat(STDOUT_FILENO, &standard) == 0 &&
        standard.st_dev == file.st_dev && standard.st_ino == file.st_ino) {
      return std::string(kStandardOutput);
    }
  }
  std::error_code error;  // A bad path is reported when it is opened.
  const auto resolved =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : resolved.string();
}

}  // namespace

struct OutputFiles::State {
  std::vector<std::string> inputs;
  std::map<std::string, std::string> flag_by_destination;
  std::map<std::ostream*, std::unique_ptr<detail::OutputFile>> files;
};

OutputFiles::OutputFiles(std::vector<std::string> inputs) : state_(std::make_unique<State>()) {
  state_->inputs = std::move(inputs);
}

OutputFiles::~OutputFiles() = default;

std::ostream& OutputFiles::open(std::string_view flag, const std::string& path, bool trailer) {
  const std::string destination = destination_of(path);
  const auto [first, is_new] = state_->flag_by_destination.emplace(destination, flag);
  if (!is_new && !destination.empty() && !(trailer && names_standard_output(path))) {
    throw UsageError(fmt::format("{} and {} would both write to {}; give each a file of its own",
                                 first->second, flag,
                                 destination == kStandardOutput ? destination : path));
  }
  auto file = std::make_unique<detail::OutputFile>(path, state_->inputs);
  std::ostream& stream = file->stream();
  state_->files.emplace(&stream, std::move(file));
  return stream;
}

void OutputFiles::commit(std::ostream& stream) { state_->files.at(&stream)->commit(); }

void discard_unfinished_files() noexcept { detail::remove_temporary_files(); }

struct AlignmentOutput::State {
  OutputFiles& files;
  Destination destination;
  Format format;
  std::ostream* stream = nullptr;  ///< Null if nothing is written.
  std::unique_ptr<detail::AlignmentWriter> writer;
  bool is_checked = false;
  Execution execution;
  std::unordered_set<std::string> query_names;
  bool has_warned_of_names = false;

  /// These formats cannot tell the records of two genomes apart but by their names.
  void warn_of_repeated_names(const std::string& genome, const Sequences& queries) {
    if (format != Format::kSam && format != Format::kBed && format != Format::kChain) return;
    for (const Sequence& query : queries) {
      if (has_warned_of_names || query_names.insert(query.name).second) continue;
      has_warned_of_names = true;
      if (!execution.on_warning) return;
      execution.on_warning(fmt::format(
          "{} and an earlier genome both have a record named {}, which readers of this format "
          "will take for one; rename the records, or run each genome alone",
          genome, detail::in_quotes(query.name)));
    }
  }
};

AlignmentOutput::AlignmentOutput(OutputFiles& files, const Destination& destination, Format usual)
    : state_(std::make_unique<State>(
          State{files, destination, detail::format_for(destination, usual)})) {
  if (!destination.output.empty()) state_->stream = &files.open("--output", destination.output);
}

AlignmentOutput::~AlignmentOutput() = default;

void AlignmentOutput::check(const Execution& execution) {
  if (state_->stream == nullptr || std::exchange(state_->is_checked, true)) return;
  detail::hint_at_format(state_->destination, state_->format, execution);
}

void AlignmentOutput::begin(const Sequences& targets, const Sequences& queries,
                            const Execution& execution) {
  if (state_->stream == nullptr) return;
  check(execution);
  state_->execution = execution;
  state_->writer = detail::make_writer(*state_->stream, state_->format, targets, queries,
                                       state_->destination.writer, execution);
}

void AlignmentOutput::write(const Alignment& alignment, const Extras& extras) {
  if (state_->writer) state_->writer->write(alignment, extras);
}

void AlignmentOutput::write_all(std::span<const Alignment> alignments) {
  if (state_->writer) state_->writer->write_all(alignments);
}

void AlignmentOutput::write_genome(const std::string& name, const Sequences& queries,
                                   std::span<const Alignment> alignments) {
  if (!state_->writer) return;
  state_->warn_of_repeated_names(name, queries);
  state_->writer->write_genome(name, queries, alignments);
}

void AlignmentOutput::finish() {
  if (!state_->writer) return;
  state_->writer->finish();
  state_->files.commit(*state_->stream);
}

std::string tsv_cell(std::string_view name) { return detail::as_cell(name); }

}  // namespace normalign
