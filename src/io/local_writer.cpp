#include <chrono>
#include <utility>

#include "normalign/files.hpp"
#include "normalign/local.hpp"
#include "normalign/plot.hpp"

namespace normalign {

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
};

LocalWriter::LocalWriter(const LocalOutputs& outputs, LocalOptions& options,
                         std::vector<std::string> inputs)
    : state_(std::make_unique<State>(outputs, std::move(inputs))) {
  if (state_->report != nullptr) options.keep_bands = true;
}

LocalWriter::~LocalWriter() = default;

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
    write_report(*state.report, result, result.bands, targets, queries);
    state.files.commit(*state.report);
  }
  if (state.stats != nullptr) {
    write_stats(*state.stats, result);
    state.files.commit(*state.stats);
  }
}

}  // namespace normalign
