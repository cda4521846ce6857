// Searches many genomes, several at a time, and hands their results over in order.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "normalign/error.hpp"
#include "normalign/genomes.hpp"
#include "normalign/options.hpp"
#include "runtime/parallel.hpp"
#include "runtime/threads.hpp"

namespace normalign {
namespace {

/// Genomes share the machine only while their residues together stay under this.
constexpr std::int64_t kResiduesSideBySide = 200'000'000;

class GenomeQueue {
 public:
  GenomeQueue(const Index& index, const std::vector<Genome>& genomes, const LocalOptions& options,
              const GenomeReceiver& receive, const Execution& execution)
      : index_(index),
        genomes_(genomes),
        options_(options),
        receive_(receive),
        execution_(execution),
        threads_(detail::thread_count(execution)) {
    std::int64_t largest = 1;
    for (const Sequence& record : index.targets()) largest += std::ssize(record.residues);
    for (const Genome& genome : genomes) largest = std::max(largest, genome.size);
    const std::int64_t most = std::min<std::int64_t>(threads_, std::ssize(genomes));
    lanes_ = std::max<std::int64_t>(std::min(kResiduesSideBySide / largest, most), 1);
  }

  void run() {
    detail::run_on_threads(execution_,
                           [&] { detail::parallel_for(lanes_, [&](std::size_t) { work(); }); });
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Outcome {
    Sequences records;
    LocalResult result;
    std::vector<std::pair<std::string, bool>> warnings;  ///< With whether the answer is incomplete.
    std::exception_ptr failure;
  };

  void work() {
    std::unique_lock lock(mutex_);
    for (;;) {
      // A slow genome must not let the results of later ones pile up.
      progressed_.wait(lock, [&] { return is_stopped_ || started_ < delivered_ + 2 * lanes_; });
      if (is_stopped_ || started_ == genomes_.size()) return;
      const std::size_t number = started_++;
      lock.unlock();
      Outcome outcome = search(number);
      lock.lock();
      try {
        waiting_.emplace(number, std::move(outcome));
        deliver_in_order(lock);
      } catch (...) {
        if (!lock) lock.lock();
        if (!failure_) failure_ = std::current_exception();
        is_stopped_ = true;
      }
      progressed_.notify_all();
    }
  }

  /// The next outcome leaves `waiting_` before `delivered_` moves on, so one lane delivers at a
  /// time.
  void deliver_in_order(std::unique_lock<std::mutex>& lock) {
    while (auto next = waiting_.extract(delivered_)) {
      lock.unlock();
      deliver(genomes_[next.key()], next.mapped());
      next = {};
      lock.lock();
      ++delivered_;
      progressed_.notify_all();
    }
  }

  void deliver(const Genome& genome, Outcome& outcome) {
    const std::lock_guard lock(callback_mutex_);
    for (const auto& [message, is_incomplete] : outcome.warnings) {
      const auto& tell = is_incomplete && execution_.on_incomplete ? execution_.on_incomplete
                                                                   : execution_.on_warning;
      if (tell) tell(genome.name + ": " + message);
    }
    if (outcome.failure) std::rethrow_exception(outcome.failure);
    receive_(genome, outcome.records, outcome.result);
    report_progress(delivered_ + 1);
  }

  Outcome search(std::size_t number) noexcept {
    Outcome outcome;
    try {
      const Genome& genome = genomes_[number];
      const Execution execution = execution_of(number, outcome);
      const auto start = std::chrono::steady_clock::now();
      outcome.records = genome.read(execution);
      const std::chrono::duration<double> reading = std::chrono::steady_clock::now() - start;
      try {
        check(outcome.records);
        outcome.result = local(index_, outcome.records, options_, execution);
      } catch (const InputError& error) {
        throw InputError(genome.name + ": " + error.what());
      }
      auto& seconds = outcome.result.stats.seconds;
      seconds.emplace(seconds.begin(), "read", reading.count());
    } catch (...) {
      outcome.failure = std::current_exception();
    }
    return outcome;
  }

  /// These hints are about the flags or the target as often as not, so each is given once.
  void check(const Sequences& records) {
    const auto warn_once = [this](const std::string& message) {
      const std::lock_guard lock(callback_mutex_);
      if (execution_.on_warning && hints_.insert(message).second) execution_.on_warning(message);
    };
    Scoring scoring = options_.scoring;
    scoring.soft_mask |= options_.preset == Preset::kGenome ||
                         options_.preset == Preset::kDuplications ||
                         options_.seed_mask != SeedMask::kNone;
    check_inputs(scoring, index_.targets(), records, {.on_warning = warn_once});
  }

  Execution execution_of(std::size_t number, Outcome& outcome) {
    Execution own{.simd = execution_.simd};
    // One thread a genome wastes least, but the last few would leave the others idle.
    const bool has_company = number < genomes_.size() - genomes_.size() % lanes_;
    if (has_company && lanes_ == static_cast<std::size_t>(threads_)) own.threads = 1;
    own.on_warning = [&](const std::string& text) { outcome.warnings.emplace_back(text, false); };
    own.on_incomplete = [&](const std::string& text) { outcome.warnings.emplace_back(text, true); };
    own.should_stop = [this] {
      if (const std::unique_lock lock(callback_mutex_, std::try_to_lock); lock) {
        report_progress(delivered_);
        if (execution_.should_stop && execution_.should_stop()) is_cancelled_ = true;
      }
      return is_cancelled_ || is_stopped_;
    };
    return own;
  }

  void report_progress(std::size_t done) {
    reported_ = std::max(reported_, done);
    if (!execution_.on_progress) return;
    execution_.on_progress("comparing genomes",
                           static_cast<double>(reported_) / static_cast<double>(genomes_.size()));
  }

  const Index& index_;
  const std::vector<Genome>& genomes_;
  const LocalOptions& options_;
  const GenomeReceiver& receive_;
  const Execution& execution_;
  int threads_;
  std::size_t lanes_;

  std::mutex mutex_;
  std::condition_variable progressed_;
  std::size_t started_ = 0;
  std::atomic<std::size_t> delivered_ = 0;
  std::map<std::size_t, Outcome> waiting_;
  std::exception_ptr failure_;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> is_cancelled_ = false;

  std::mutex callback_mutex_;
  std::set<std::string> hints_;
  std::size_t reported_ = 0;
};

}  // namespace

void local_each(const Index& index, const std::vector<Genome>& genomes, const LocalOptions& options,
                const GenomeReceiver& receive, const Execution& execution) {
  validate(options);
  std::set<std::string_view> names;
  for (const Genome& genome : genomes) {
    if (!names.insert(genome.name).second) {
      throw UsageError("two query genomes are named '" + genome.name + "'; give each its own name");
    }
  }
  GenomeQueue(index, genomes, options, receive, execution).run();
}

}  // namespace normalign
