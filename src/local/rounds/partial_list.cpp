#include "local/rounds/partial_list.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "local/region/seeded_regions.hpp"
#include "local/rounds/repeat_warnings.hpp"

namespace normalign::detail {
namespace {

/// Two circles, each laid out twice, have their alignment on several diagonals. Only a region that
/// goes more than once round can be closed, so its shorter copies, which would outrank it, must go.
void drop_copies_of_whole_turns(const LocalProblem& problem, std::vector<Region>& regions) {
  for (const Region& whole : regions) {
    const Position down = problem.target.segment_at(whole.frame.box.top).turn;
    const Position across = problem.query.segment_at(whole.frame.box.left).turn;
    if (down == 0 || across == 0 || whole.spans.empty()) continue;
    const Position height = whole.bounds().rows().length();
    if (2 * height < 3 * down) continue;
    const auto place_of = [&](const Span& span) {
      return std::pair((span.row - whole.frame.box.top + down) % down,
                       (span.from - whole.frame.box.left + across) % across);
    };
    for (Region& other : regions) {
      if (&other == &whole || other.spans.empty() || other.frame.box != whole.frame.box ||
          other.bounds().rows().length() > height)
        continue;
      const std::pair<Position, Position> middle = place_of(other.spans[other.spans.size() / 2]);
      const auto is_same_place = [&](const Span& span) {
        return std::abs(place_of(span).first - middle.first) <= kStripRows &&
               std::abs(place_of(span).second - middle.second) <= 2 * kStripRows;
      };
      if (std::ranges::any_of(whole.spans, is_same_place)) other.spans.clear();
    }
  }
  std::erase_if(regions, [](const Region& region) { return region.spans.empty(); });
}

}  // namespace

const Remainder& PartialList::remainder() {
  if (plan_.is_per_query) masked_paths_ = paths_.size();  // They forbid other queries nothing.
  if (remainder_ && masked_paths_ == paths_.size()) return *remainder_;
  remainder_.reset();
  for (; masked_paths_ < paths_.size(); ++masked_paths_) masks_.add(paths_[masked_paths_]);
  return remainder_.emplace(whole_, masks_);
}

void PartialList::use_up(const std::vector<Box>& blocks) {
  remainder_.reset();
  for (const Box& block : blocks) masks_.add(block);
}

bool PartialList::answers(Position column) const {
  return answered_lists_.contains(list_at(column));
}

bool PartialList::answers_every_query() const {
  return std::ranges::all_of(whole_.query.segments(),
                             [this](const Segment& query) { return answers(query.start); });
}

void PartialList::add(std::vector<Path> paths) {
  const Remainder& rest = remainder();
  for (Path& path : paths) {
    path.box = rest.restored(path.box);
    answered_lists_.insert(list_at(path.box.left));
  }
  paths_.insert(paths_.end(), std::move_iterator(paths.begin()), std::move_iterator(paths.end()));
}

void PartialList::add_from(const LocalProblem& tier, const RegionSource& regions) {
  log_.stats.bands += static_cast<std::int64_t>(regions.count);
  log_.end_stage("grow");
  add(plan_.is_per_query ? greedy_lists_by_query(tier, regions, wanted())
                         : greedy_list(tier, regions, wanted(), remainder().masks()));
  log_.end_stage("align");
}

void PartialList::add_from(const LocalProblem& tier, std::vector<Anchor> seeds, BandRules rules,
                           Ratio growth_threshold) {
  const Remainder& rest = remainder();
  ClippedBands clipped = clipped_bands(std::move(seeds), tier.target, tier.query, rules);
  const std::int64_t deferred = clipped.deferred_bands;
  const std::size_t earlier_paths = paths_.size();
  keep_bands(clipped.bands);
  warn_if_bands_abound(tier, plan_, std::ssize(clipped.bands), log_.warned_of_repeats);
  log_.end_stage("bands");
  GrownBands grown = grow_bands(tier.at(growth_threshold), rest.masks(), std::move(clipped),
                                plan_.band_width, plan_.max_occurrences, plan_.is_per_query);
  log_.stats.skipped_seeds += grown.crowded_seeds + deferred;
  if (uses_up_residues(tier.mask)) drop_copies_of_whole_turns(tier, grown.regions);
  add_from(tier, source_of(std::move(grown.regions)));
  has_deferred_bands_ = deferred > 0 && paths_.size() > earlier_paths;
}

void PartialList::keep_bands(const std::vector<SeedBand>& bands) {
  if (!plan_.keeps_bands) return;
  for (const SeedBand& band : bands) {
    const Box records{band.rows->start, band.rows->end, band.columns->start, band.columns->end};
    const Box origin = remainder().restored(records);
    const Position down = origin.top - records.top;
    const Position shift = origin.left - records.left - down;
    log_.bands.push_back({&whole_.target.segment_at(origin.top),
                          &whole_.query.segment_at(origin.left), band.top + down,
                          band.bottom + down, band.first_diagonal + shift,
                          band.last_diagonal + shift, band.weight});
  }
}

std::vector<Path> PartialList::take() {
  sort_lists(whole_, plan_.is_per_query, paths_);  // A later round may find what one has missed.
  return std::move(paths_);
}

}  // namespace normalign::detail
