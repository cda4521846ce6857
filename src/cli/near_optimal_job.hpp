#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "arguments.hpp"
#include "normalign/files.hpp"

// What global, cooptimal, blocks, subopt and ensemble share.
namespace normalign::cli {

struct PairArguments {
  InputArguments input;
  Destination output{kStandardStream};
  RunArguments run;

  /// The inputs, the job's own table, the output and the run.
  void add_options(Command& command, OptionTable table);
};

/// --initial and --empty-initial.
struct InitialArguments {
  std::string path;
  bool empty = false;

  OptionTable options();
  /// Throws UsageError if the flags contradict each other or the inputs.
  void check(const InputArguments& input) const;
};

/// Aligns every query with every target, and writes one document.
class NearOptimalJob {
 public:
  /// Opens the output, reads the inputs, and settles the alphabet for all their records.
  NearOptimalJob(const PairArguments& arguments, Scoring& scoring, OutputFiles& files);

  [[nodiscard]] const Execution& execution() const { return execution_; }
  /// May be changed until for_each_pair().
  [[nodiscard]] Inputs& inputs() { return inputs_; }
  /// Throws InputError unless each input has one record.
  void require_one_pair(std::string_view flag) const;
  [[nodiscard]] std::optional<AlignedRows> read_initial(const InitialArguments& initial) const;

  /// Ends the document after the last pair.
  void for_each_pair(const std::function<void(const Sequence& target, const Sequence& query)>& run);
  /// Writes an alignment of the present pair.
  void write(Alignment alignment, const Extras& extras);

 private:
  const InputArguments& paths_;
  const Scoring& scoring_;
  Execution execution_;
  AlignmentOutput output_;
  Inputs inputs_;
  std::size_t target_ = 0;
  std::size_t query_ = 0;
};

}  // namespace normalign::cli
