#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/common_options.hpp"
#include "io/bytes/output_file.hpp"
#include "io/write/annotated_output.hpp"

// What cooptimal, blocks, subopt and ensemble share.
namespace normalign::cli {

/// The scores, the output and the run; they follow a command's own options.
void add_shared_options(Command& command, CommonArguments& arguments,
                        std::vector<Option> more_output = {});

/// --all and --max-alignments.
struct ListingArguments {
  static constexpr std::int64_t kDefaultLimit = 1000;
  bool all = false;
  std::optional<std::int64_t> max_alignments;

  Option limit_option(std::string help);
  /// Throws UsageError if a limit was given without --all.
  [[nodiscard]] std::int64_t limit() const;
};

/// --initial and --empty-initial.
struct InitialArguments {
  std::string path;
  bool empty = false;

  std::vector<Option> options();
  /// Throws UsageError if the flags contradict each other or the inputs.
  void check(const CommonArguments& common) const;
};

/// Aligns every query with every target, and writes one document.
class NearOptimalJob {
 public:
  /// Reads the inputs, and settles `arguments.scoring` for all their records.
  explicit NearOptimalJob(CommonArguments& arguments, const std::string& initial_path = {});

  [[nodiscard]] const Execution& execution() const { return execution_; }
  [[nodiscard]] const std::vector<std::string>& input_paths() const { return input_paths_; }
  /// May be changed until the first write().
  [[nodiscard]] Inputs& inputs() { return inputs_; }
  /// Throws InputError unless each input has one record.
  void require_one_pair(std::string_view flag) const;
  [[nodiscard]] std::optional<AlignedRows> read_initial(const InitialArguments& initial) const;

  void for_each_pair(const std::function<void(const Sequence& target, const Sequence& query)>& run);
  /// Writes an alignment of the present pair.
  void write(Alignment alignment, const detail::Annotations& annotations);
  void finish();

  /// For output that is not alignments, instead of write() and finish().
  [[nodiscard]] detail::OutputFile& output() { return output_; }

 private:
  detail::AlignmentWriter& writer();

  const CommonArguments& arguments_;
  Execution execution_;
  std::vector<std::string> input_paths_;
  detail::OutputFile output_;
  Inputs inputs_;
  std::unique_ptr<detail::AlignmentWriter> writer_;
  std::size_t target_ = 0;
  std::size_t query_ = 0;
};

}  // namespace normalign::cli
