#include "local/cluster/part_pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "local/cluster/job_identity.hpp"
#include "local/cluster/part_file.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

/// A scan of this many cells takes a minute or so, and is worth doing again to be sure.
constexpr double kCellsWorthScanningAgain = 5e12;

bool all_fit(const LocalProblem& problem, const Candidates& candidates) {
  const auto row_fits = [&](const Row& row) {
    const Box& box = row.outline.box;
    return fits(problem, box) && problem.frame_around(box.top, box.left);
  };
  const auto each_fits = [&](const auto& each) { return fits(problem, each); };
  return std::ranges::all_of(candidates.pieces.rows, row_fits) &&
         std::ranges::all_of(candidates.pieces.cut, row_fits) &&
         std::ranges::all_of(candidates.hits.boxes, each_fits) &&
         std::ranges::all_of(candidates.harvest.seeds, each_fits);
}

/// Checks parts against a search and against each other, and pools their candidates.
class PartPool {
 public:
  explicit PartPool(Search& search) : search_(search) {}

  void add(Part part, const std::string& path) {
    const auto refuse = [&](const std::string& cause) { throw InputError(path + ": " + cause); };
    const bool is_released = part.header.division == 0;
    const bool is_spaced = search_.plan().kind == SearchKind::kSpaced;
    std::optional<std::int64_t>& sequences = sequences_[is_released ? 1 : 0];
    if (!sequences) sequences = checksum_of_sequences(search_, is_released);
    if (part.header.sequences_checksum != *sequences)
      refuse("the part was made from other sequences, or with another --strand or --soft-mask");
    // Another release may have chosen other scores, or other words, for the same flags.
    const bool is_outdated = part.header.division != kDivision &&
                             (is_spaced || search_.has_preset() || search_.ends_with_long_words());
    if (part.header.options_checksum != checksum_of_options(search_) && !is_outdated)
      refuse("the part was made with other scores or search options");
    if (path_of_shard_.empty()) {
      // An exact search gives the same list in one round, and its scan is too dear to repeat.
      if (search_.plan().kind == SearchKind::kExact && !part.remainder_checksum && !is_outdated)
        search_.skip_upper_rounds();
      remainder_ = remainder_checksum(search_);
      division_ = part.header.division;
      count_ = part.shard.count;
    }
    if (part.shard.count != count_) {
      refuse(fmt::format("the part is one of {}, but {} is one of {}", part.shard.count,
                         path_of_shard_.begin()->second, count_));
    }
    are_usable_ = are_usable_ && !is_outdated && part.remainder_checksum == remainder_ &&
                  part.header.division == division_;
    if (are_usable_ && !all_fit(search_.last_round(), part.candidates))
      refuse("the part has a place outside the sequences");
    if (const auto [earlier, is_new] = path_of_shard_.emplace(part.shard.index, path); !is_new)
      refuse(
          fmt::format("part {} was already given, as {}", part.shard.index + 1, earlier->second));
    all_.add(std::move(part.candidates));
  }

  std::optional<Candidates> take() {
    for (std::int64_t index = 0; index < count_; ++index) {
      if (!path_of_shard_.contains(index))
        throw InputError(fmt::format("--parts-from: part {} of {} is missing", index + 1, count_));
    }
    const LocalProblem& last = search_.last_round();
    // The two releases that wrote no division tiled the scan differently.
    const bool may_be_mixed =
        are_usable_ && division_ == 0 && count_ > 1 && search_.plan().kind == SearchKind::kExact;
    const bool is_quick =
        static_cast<double>(last.target.size()) * static_cast<double>(last.query.size()) <=
        kCellsWorthScanningAgain;
    if (may_be_mixed && !is_quick) {
      last.monitor.warn_incomplete(
          "the parts do not say how the scan was divided; unless one build made them all, "
          "alignments may be missing");
    }
    if (are_usable_ && !(may_be_mixed && is_quick)) return std::move(all_);
    last.monitor.warn(
        "the parts were made with another --mask, --max-alignments or band option, or by an "
        "earlier release, so their share of the search is being done again");
    return std::nullopt;
  }

 private:
  Search& search_;
  std::array<std::optional<std::int64_t>, 2> sequences_;  // As parts have it now, and had it.
  std::optional<std::int64_t> remainder_;
  std::int64_t division_ = 0;
  std::int64_t count_ = 1;
  std::map<std::int64_t, std::string> path_of_shard_;
  bool are_usable_ = true;
  Candidates all_;
};

}  // namespace

std::optional<Candidates> join_parts(Search& search, const std::vector<std::string>& paths) {
  search.require(Task::kParts);
  PartPool pool(search);
  for (const std::string& path : paths) {
    LineReader lines(path);
    pool.add(read_part(lines), path);
  }
  return pool.take();
}

}  // namespace normalign::detail
