#include "local/anchor/matches.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <mutex>
#include <utility>

#include "local/anchor/self_join.hpp"
#include "local/problem/tuning.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Lookups are staged in batches, so that their cache misses overlap.
constexpr std::size_t kBatch = 128;
constexpr std::size_t kPrefetched = 24;
constexpr std::size_t kPlacesAtOnce = 64;
/// How far back a match found after skipped positions may start. A longer one was found earlier.
constexpr Position kResumeReach = 256;
constexpr Position kLongestRescue = 4 * kSeedChunk;

int word_length_of(const SeedRules& rules) {
  return static_cast<int>(std::min<std::int64_t>(rules.min_match, SuffixIndex::kSortedDepth));
}

SeedScreen::Weights least_flanks(const SeedRules& rules) {
  return rules.test ? rules.test->least_screened() : SeedScreen::Weights();
}

class ChunkSearch {
 public:
  ChunkSearch(const SuffixIndex& index, const Axis& target, const Axis& query,
              const SeedRules& rules, const SelfJoin* join)
      : index_(index),
        rules_(rules),
        join_(join),
        query_axis_(query),
        earlier_rows_(target, query),
        target_(target.codes()),
        query_(query.codes()),
        word_length_(word_length_of(rules)),
        key_length_(std::min(word_length_, index.prefix_length())),
        screen_(word_length_, least_flanks(rules)) {}

  /// Starts one position early, to learn whether that was skipped.
  void search(Position from, Position to) {
    from_ = from;
    last_skipped_ = next_rescue_ = -1;
    const auto look_within = [&](Stretch columns) {
      look_up(std::max(columns.from, from - 1), std::min(columns.to, to));
    };
    if (join_ != nullptr) {
      std::ranges::for_each(overlapping(join_->left_columns(), {from - 1, to}), look_within);
    } else if (rules_.least_in_query == 0) {
      look_within({from - 1, to});
    } else {
      for (const Segment& record : query_axis_.segments_in(from - 1, to)) {
        const bool is_long = record.residues() >= tuning::kRecordWithManySeeds;
        screen_ = SeedScreen(word_length_, {std::max(least_flanks(rules_).in_both,
                                                     is_long ? tuning::kFlanksInLongRecord : 0)});
        look_within({record.start, record.end});
        run_batch();
      }
    }
    run_batch();
  }

  /// Adds the matches that start with a share of the join's words.
  void join(Shard share) {
    std::vector<SelfJoin::Pair> pairs;
    harvest.matches += join_->add_pairs(share, pairs);
    std::vector<Position> columns(pairs.size());
    std::ranges::transform(pairs, columns.begin(),
                           [this](const SelfJoin::Pair& pair) { return join_->column_of(pair); });
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const std::size_t ahead = std::min(k + kPrefetched / 2, pairs.size() - 1);
      for (const int offset : {-16, 32}) {
        __builtin_prefetch(target_ + pairs[ahead].earlier + offset);
        __builtin_prefetch(query_ + columns[ahead] + offset);
      }
      const Position row = pairs[k].earlier;
      const Position column = columns[k];
      const auto verdict = screen_.judge(target_ + row, query_ + column);
      if (verdict.starts_match && verdict.has_good_flanks) {
        offer(row, column, matching_run(target_ + row, query_ + column));
      } else if (verdict.starts_match) {
        ++harvest.matches;
      }
    }
  }

  SeedHarvest harvest;

 private:
  struct Lookup {
    Position column = 0;
    std::uint32_t key = 0;
    SuffixIndex::Suffixes suffixes;
  };

  void look_up(Position from, Position to) {
    const std::uint32_t key_mask = (std::uint32_t{1} << (2 * key_length_)) - 1;
    const int lead = word_length_ - key_length_;
    std::uint32_t key = 0;
    Position known_from = from;
    for (Position last = from; last < to + word_length_ - 1; ++last) {
      if (query_[last] >= kUnknownBase) known_from = last + 1;
      if (last - lead >= 0) key = (key << 2U | (query_[last - lead] & 3U)) & key_mask;
      const Position column = last + 1 - word_length_;
      if (column < known_from) continue;
      index_.prefetch(key, key_length_);
      batch_[batch_size_++] = {column, key, {}};
      if (batch_size_ == kBatch) run_batch();
    }
  }

  void run_batch() {
    const std::span<Lookup> lookups(batch_.data(), batch_size_);
    for (Lookup& lookup : lookups) {
      lookup.suffixes = index_.bucket(lookup.key, key_length_);
      __builtin_prefetch(lookup.suffixes.data());
      __builtin_prefetch(lookup.suffixes.data() + SuffixIndex::kReadableBeyond - 1);
    }
    const std::size_t most_read = index_.most_read({word_length_, rules_.max_occurrences});
    for (const Lookup& lookup : lookups) {
      SuffixIndex::Suffixes suffixes = lookup.suffixes;
      if (suffixes.size() > most_read)
        suffixes = index_.narrow(suffixes, query_ + lookup.column, word_length_);
      if (static_cast<std::int64_t>(suffixes.size()) > rules_.max_occurrences) {
        skip(suffixes, lookup.column);
      } else if (lookup.column >= from_) {
        if (last_skipped_ == lookup.column - 1) resume(suffixes, lookup.column);
        if (join_ == nullptr || !join_->covers(lookup.key)) list_places(suffixes, lookup.column);
      }
    }
    take_starts();
    batch_size_ = 0;
  }

  /// Copies whole groups, so that the number of turns is seldom a surprise to the CPU.
  void list_places(SuffixIndex::Suffixes suffixes, Position column) {
    constexpr std::size_t kGroup = SuffixIndex::kReadableBeyond;
    const std::size_t needed = places_ + suffixes.size() + kGroup + kPrefetched;
    if (needed > place_suffixes_.size()) {
      place_suffixes_.resize(2 * needed);
      place_columns_.resize(place_suffixes_.size());
    }
    if (rules_.is_self) {
      const Position end = earlier_rows_.end_for(column) - index_.from();
      std::size_t places = places_;
      for (const std::int32_t suffix : suffixes) {
        place_suffixes_[places] = suffix;
        place_columns_[places] = static_cast<std::int32_t>(column - from_);
        places += suffix < end ? 1 : 0;
      }
      places_ = places;
      return;
    }
    std::size_t done = 0;
    do {
      std::memcpy(&place_suffixes_[places_ + done], suffixes.data() + done,
                  kGroup * sizeof(std::int32_t));
      std::fill_n(&place_columns_[places_ + done], kGroup,
                  static_cast<std::int32_t>(column - from_));
      done += kGroup;
    } while (done < suffixes.size());
    places_ += suffixes.size();
  }

  struct Screened {
    std::uint64_t promising = 0;  // A bit for each place.
    int starts = 0;
  };

  /// Finds which of up to 64 places start a match, without a branch. Nothing is stored either,
  /// since a store to a place that depends on the outcome would hold up the next place's loads.
  [[nodiscard, gnu::noinline]] Screened screen_places(std::size_t first, std::size_t count) const {
    const Code* const block = target_ + index_.from();
    const Position rows = index_.to() - index_.from();
    const Code* const chunk = query_ + from_;
    const std::int32_t* const suffixes = &place_suffixes_[first];
    const std::int32_t* const columns = &place_columns_[first];
    Screened screened;
    for (std::size_t k = 0; k < count; ++k) {
      __builtin_prefetch(block + suffixes[k + kPrefetched]);
      const auto verdict = screen_.judge(block + suffixes[k], chunk + columns[k]);
      const int is_start =
          static_cast<int>(verdict.starts_match) & static_cast<int>(suffixes[k] < rows);
      screened.starts += is_start;
      screened.promising =
          2 * screened.promising + (is_start & static_cast<int>(verdict.has_good_flanks));
    }
    return screened;
  }

  /// Screens the places, and offers the few that are left.
  void take_starts() {
    const std::size_t places = std::exchange(places_, 0);
    for (std::size_t k = 0; k < std::min(places, kPrefetched); ++k)
      __builtin_prefetch(target_ + index_.from() + place_suffixes_[k]);
    for (std::size_t first = 0; first < places; first += kPlacesAtOnce) {
      const std::size_t count = std::min(places - first, kPlacesAtOnce);
      auto [promising, starts] = screen_places(first, count);
      for (; promising != 0; promising &= promising - 1, --starts) {
        const std::size_t k = first + count - 1 - std::countr_zero(promising);
        const Position row = index_.from() + place_suffixes_[k];
        const Position column = from_ + place_columns_[k];
        offer(row, column, matching_run(target_ + row, query_ + column));
      }
      harvest.matches += starts;
    }
  }

  /// Offers the matches that have started at skipped positions.
  void resume(SuffixIndex::Suffixes suffixes, Position column) {
    for (const std::int32_t suffix : suffixes) __builtin_prefetch(target_ + index_.from() + suffix);
    for (const std::int32_t suffix : suffixes) {
      const Position row = index_.from() + suffix;
      if (row >= index_.to() ||
          matching_run(target_ + row, query_ + column, word_length_) < word_length_)
        continue;
      const Position before = matching_run_before(target_ + row, query_ + column, kResumeReach);
      if (before == 0 || before == kResumeReach || !is_admitted(row - before, column - before))
        continue;
      offer(row - before, column - before, before + matching_run(target_ + row, query_ + column));
    }
  }

  void skip(SuffixIndex::Suffixes suffixes, Position column) {
    last_skipped_ = column;
    if (column < from_) return;
    ++harvest.skipped;
    if (!rules_.test || column < next_rescue_) return;

    const Code* const bases = query_ + column;
    const auto run_at = [&](Position row) {
      return matching_run(target_ + row, bases, kLongestRescue);
    };
    const auto place =
        std::partition_point(suffixes.begin(), suffixes.end(), [&](std::int32_t suffix) {
          const Position row = index_.from() + suffix;
          const Position run = run_at(row);
          return run < kLongestRescue && target_[row + run] < bases[run];
        });
    // The longest match is a neighbour in the array, unless that is the query itself.
    Position best_row = 0;
    Position best_run = 0;
    const std::ptrdiff_t middle = place - suffixes.begin();
    for (std::ptrdiff_t k = std::max<std::ptrdiff_t>(middle - 2, 0);
         k < std::min(middle + 2, std::ssize(suffixes)); ++k) {
      const Position row = index_.from() + suffixes[k];
      if (!is_admitted(row, column)) continue;
      const Position run = run_at(row);
      if (run <= best_run) continue;
      best_row = row;
      best_run = run;
    }
    next_rescue_ = column + std::max<Position>(best_run, word_length_);
    offer(best_row, column, best_run);
  }

  bool is_admitted(Position row, Position column) {
    return !rules_.is_self || row < earlier_rows_.end_for(column);
  }

  void offer(Position row, Position column, Position length) {
    if (length < rules_.min_match) return;
    ++harvest.matches;
    std::int64_t score = 0;
    if (rules_.test) {
      score = rules_.test->score(target_ + row, query_ + column, length);
      if (score < rules_.test->least_score()) return;
      if (score < rules_.least_in_query &&
          (query_axis_.segment_at(column).residues() >= tuning::kRecordWithManySeeds ||
           rules_.test->score_with_gap(target_ + row, query_ + column, length) <
               rules_.least_in_query))
        return;
    }
    score = std::min<std::int64_t>(score, std::numeric_limits<std::int32_t>::max());
    harvest.seeds.push_back(
        {row, column, static_cast<std::int32_t>(length), static_cast<std::int32_t>(score)});
  }

  const SuffixIndex& index_;
  const SeedRules& rules_;
  const SelfJoin* join_;  // Null if every word is looked up.
  const Axis& query_axis_;
  EarlierRows earlier_rows_;
  const Code* target_;
  const Code* query_;
  int word_length_;
  int key_length_;
  SeedScreen screen_;
  Position from_ = 0;
  Position last_skipped_ = -1;
  Position next_rescue_ = -1;
  std::array<Lookup, kBatch> batch_;
  std::size_t batch_size_ = 0;
  std::vector<std::int32_t> place_suffixes_;
  std::vector<std::int32_t> place_columns_;  // From from_.
  std::size_t places_ = 0;
};

}  // namespace

void find_seeds(const SuffixIndex& index, const Axis& target, const Axis& query,
                const SeedRules& rules, std::int64_t first_chunk, std::int64_t last_chunk,
                Monitor& monitor, SeedHarvest& harvest) {
  std::optional<SelfJoin> join;
  if (rules.is_self && rules.least_in_query == 0 &&
      SelfJoin::suits(index, target, query, word_length_of(rules)))
    join.emplace(index, target, query, word_length_of(rules), rules.max_occurrences,
                 least_flanks(rules).leaning);
  std::mutex harvest_mutex;
  parallel_for(last_chunk - first_chunk, [&](std::int64_t number) {
    const std::int64_t chunk = first_chunk + number;
    ChunkSearch search(index, target, query, rules, join ? &*join : nullptr);
    const Position from = std::max(chunk * kSeedChunk, Axis::kAlignment);
    const Position to = std::min((chunk + 1) * kSeedChunk, query.size() - Axis::kAlignment);
    if (from < to) search.search(from, to);
    if (join) search.join({chunk, (query.size() - 1) / kSeedChunk + 1});
    monitor.advance(1);
    const std::lock_guard lock(harvest_mutex);
    harvest.add(search.harvest);
    if (rules.on_chunk) rules.on_chunk(std::ssize(harvest.seeds));
  });
}

}  // namespace normalign::detail
