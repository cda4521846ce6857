#pragma once

#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/extras.hpp"
#include "normalign/output.hpp"
#include "normalign/summary.hpp"

// Writing to files as the command does. A path is "-" for standard output.
namespace normalign {

struct LocalOptions;
struct LocalResult;

/// The files that one job writes. Each appears whole or not at all, compressed if its name ends
/// in ".gz", and none may replace an input or another of them.
class OutputFiles {
 public:
  /// `inputs` are sources as read_sequences() takes them.
  explicit OutputFiles(std::vector<std::string> inputs);
  /// Discards what was not committed.
  ~OutputFiles();

  /// Throws InputError if the path is an input or cannot be written, and UsageError, naming `flag`,
  /// if another output goes there. Only a `trailer` may follow another on standard output.
  std::ostream& open(std::string_view flag, const std::string& path, bool trailer = false);
  /// Completes the file of a stream that open() gave. Throws InputError if any write failed.
  void commit(std::ostream& stream);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes what uncommitted files have left on disk. Safe in the handler of a fatal signal.
void discard_unfinished_files() noexcept;

/// Where and how alignments are written. Each member is the flag of the same name.
struct Destination {
  std::string output;            ///< A path; if empty, nothing is written.
  std::optional<Format> format;  ///< If unset, format_of_path(), or the job's usual one.
  WriterOptions writer;          ///< The flags that adjust a format.
};

/// One document, written an alignment at a time so that a long listing need not be held in memory.
class AlignmentOutput {
 public:
  /// Opens the file at once, so that a bad path does not waste a long job.
  AlignmentOutput(OutputFiles& files, const Destination& destination, Format usual);
  ~AlignmentOutput();

  /// Warns, once, of flags and file names that do not suit the format. begin() calls it too.
  void check(const Execution& execution);
  /// Comes before write() and finish(), which the sequences must outlive.
  void begin(const Sequences& targets, const Sequences& queries, const Execution& execution = {});
  /// Within a query, the first alignment written is SAM's primary one.
  void write(const Alignment& alignment, const Extras& extras = {});
  /// Copies nothing, so `alignments` must last until finish().
  void write_all(std::span<const Alignment> alignments);
  /// In place of the two above, for a document of several query genomes, whose begin() takes no
  /// queries. Nothing given here need outlive the call.
  void write_genome(const std::string& name, const Sequences& queries,
                    std::span<const Alignment> alignments);
  /// Ends the document and commits its file.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The files of a local search. A member that is a flag holds a path, or is empty.
struct LocalOutputs : Destination {
  std::string report;      ///< The page of write_report().
  std::string stats;       ///< The JSON of write_stats().
  std::string annotation;  ///< The target's features, for the report.
  /// No flag: the target as read_sequences() took it, for the report to show its file's name.
  std::string target_source;
  std::string query_source;     ///< Likewise.
  std::string summary;          ///< The TSV of write_summaries().
  bool keep_summaries = false;  ///< No flag: fills LocalWriter::summaries() without that file.
};

/// Writes all the files of a local search.
class LocalWriter {
 public:
  /// Opens them at once, and sets `options` to keep what they need.
  LocalWriter(const LocalOutputs& outputs, LocalOptions& options, std::vector<std::string> inputs);
  ~LocalWriter();

  /// Reads the annotation, and warns of outputs that do not suit the search. Called before the
  /// search, it finds such faults early; else write() does.
  void prepare(const Sequences& targets, const Execution& execution = {});

  /// If it writes the alignments, it adds the time that took to the result's statistics.
  void write(LocalResult& result, const Sequences& targets, const Sequences& queries,
             const Execution& execution = {});

  /// In place of write(), for several query genomes: begin_genomes(), write_genome() for each, and
  /// finish_genomes(), which the targets must outlive. Throws UsageError if a report is asked for.
  void begin_genomes(const Sequences& targets, const Execution& execution = {});
  void write_genome(const std::string& name, const LocalResult& result, const Sequences& queries);
  void finish_genomes();

  /// One for each genome written, or under `per_query` for each record.
  [[nodiscard]] const std::vector<Summary>& summaries() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A record's name as the TSV outputs spell it: one cell, and never a spreadsheet formula.
std::string tsv_cell(std::string_view name);

}  // namespace normalign
