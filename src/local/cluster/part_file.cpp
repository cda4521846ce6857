#include "local/cluster/part_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <ostream>

#include "io/text.hpp"
#include "local/rounds/list_rounds.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kPartMagic = "normalign-part";
/// Version 2 adds the `remainder` line, and version 3 the `division`, `row` and `cut` lines.
constexpr std::int64_t kPartVersion = 3;
/// To be raised by any change that gives a shard other work: the scan's tiles, the chunks of the
/// query, or the guides of a map and their pieces.
constexpr std::int64_t kDivision = 2;
/// A scan of this many cells takes a minute or so, and is worth doing again to be sure.
constexpr double kCellsWorthScanningAgain = 5e12;
/// Bounds every number, so that sums of them cannot overflow.
constexpr std::int64_t kLargestNumber = std::int64_t{1} << 40;
constexpr std::int64_t kLargestScore = std::int64_t{1} << 61;

class Checksum {
 public:
  void add(const void* bytes, std::size_t size) {
    crc_ = crc32_z(crc_, static_cast<const Bytef*>(bytes), size);
  }
  void add(std::string_view text) { add(text.data(), text.size()); }
  [[nodiscard]] std::int64_t value() const { return static_cast<std::int64_t>(crc_); }

 private:
  uLong crc_ = 0;
};

std::int64_t checksum_of_axes(const Axis& target, const Axis& query) {
  constexpr Position kChunk = Position{1} << 22;
  Checksum sequences;
  for (const Axis* axis : {&target, &query}) {
    for (Position from = 0; from < axis->size(); from += kChunk) {
      const Position to = std::min(from + kChunk, axis->size());
      sequences.add(axis->window({from, to}).codes() + from, to - from);
    }
  }
  return sequences.value();
}

std::optional<std::int64_t> remainder_checksum(Search& search) {
  const LocalProblem& last = search.last_round();
  if (&last.target == &search.problem().target) return std::nullopt;
  return checksum_of_axes(last.target, last.query);
}

/// Before version 3, a map had its records in the order of their files, and the sum covered that.
std::int64_t checksum_of_sequences(const Search& search, bool is_released) {
  const LocalProblem& problem = search.problem();
  const LocalOptions& options = search.options();
  const Comparison& sides = search.comparison();
  const bool is_map = search.plan().is_map;
  const bool sums_letters = options.seed_mask != SeedMask::kNone || (is_map && !is_released);
  std::int64_t of_axes = 0;
  if (sums_letters && !is_released) {
    Checksum layout;
    layout.add(fmt::format("{} {} {}", static_cast<int>(options.strand), problem.model.soft_mask,
                           static_cast<int>(options.circular)));
    for (const Sequences* side : {&sides.targets, &sides.queries}) {
      for (const Sequence& record : *side) layout.add(fmt::format(" {}", record.residues.size()));
      layout.add(";");
    }
    of_axes = layout.value();
  } else if (is_map) {
    of_axes = checksum_of_axes(
        Axis::of_targets(sides.targets, problem.model, options.circular),
        Axis::of_queries(sides.queries, problem.model, options.strand, options.circular));
  } else {
    of_axes = checksum_of_axes(problem.target, problem.query);
  }
  if (!sums_letters) return of_axes;
  Checksum letters;  // The axes do not show letter case.
  letters.add(std::to_string(of_axes));
  for (const Sequences* side : {&sides.targets, &sides.queries}) {
    for (const Sequence& record : *side) letters.add(record.residues);
  }
  return letters.value();
}

std::int64_t checksum_of_options(const Search& search) {
  const LocalProblem& problem = search.problem();
  const Plan& plan = search.plan();
  const ScoreModel& model = problem.model;
  Checksum options;
  options.add(fmt::format("{} {} {} {} {} {} {} {} {} {} {}", static_cast<int>(plan.kind),
                          problem.is_self, plan.length_offset, plan.threshold.millionths(),
                          plan.limit > 0, plan.min_match, plan.max_occurrences, model.unit,
                          model.gap_open, model.gap_extend, fmt::join(model.table, " ")));
  if (const LocalOptions& chosen = search.options();
      chosen.synteny || plan.kind == SearchKind::kSpaced) {
    options.add(fmt::format("{} {} {} {}", static_cast<int>(chosen.seed_mask), chosen.synteny,
                            plan.is_map, chosen.min_match.has_value()));
  }
  if (search.ends_with_long_words())
    options.add(fmt::format("{}", last_list_round(plan).long_words.word));
  if (!plan.is_map && last_list_round(plan).source == Source::kSharedWords)
    options.add(fmt::format("{} {}", plan.trimmed_identity.millionths(), plan.trimmed_length));
  if (plan.is_map) options.add(fmt::format("{}", static_cast<int>(problem.mask)));
  return options.value();
}

/// Lines of a keyword and some numbers, under a running checksum.
class PartLines {
 public:
  explicit PartLines(LineReader& lines) : lines_(lines) {}

  std::string_view next_keyword() {
    if (!lines_.next(rest_)) lines_.fail("the part is cut short; run its job again");
    earlier_lines_ = checksum_;
    checksum_.add(rest_);
    return take_word(rest_);
  }

  /// With `text`, a last word follows them.
  template <std::size_t kCount>
  std::array<std::int64_t, kCount> numbers(std::string* text = nullptr) {
    std::array<std::int64_t, kCount> values{};
    for (std::int64_t& value : values) {
      const std::string_view word = take_word(rest_);
      const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
      require(error == std::errc() && end == word.data() + word.size() && value >= 0 &&
              value <= (text != nullptr ? kLargestScore : kLargestNumber));
    }
    if (text != nullptr) *text = take_word(rest_);
    require(take_word(rest_).empty());
    return values;
  }

  template <std::size_t kCount>
  std::array<std::int64_t, kCount> expect(std::string_view keyword) {
    require(next_keyword() == keyword);
    return numbers<kCount>();
  }

  void require(bool is_sound) {
    if (!is_sound) lines_.fail("the part is damaged; run its job again");
  }

  void finish() {
    require(numbers<1>()[0] == earlier_lines_.value());
    require(!lines_.next(rest_));
  }

 private:
  LineReader& lines_;
  std::string_view rest_;
  Checksum checksum_;
  Checksum earlier_lines_;
};

bool lies_in_one_record(const Axis& axis, Position from, Position to) {
  if (from >= to || axis.segments().empty() || to > axis.segments().back().end) return false;
  const Segment& segment = axis.segment_at(from);
  return segment.start <= from && to <= segment.end;
}

bool fits(const LocalProblem& problem, const Candidates& candidates) {
  const auto box_fits = [&](const Box& box) {
    return lies_in_one_record(problem.target, box.top, box.bottom) &&
           lies_in_one_record(problem.query, box.left, box.right);
  };
  const auto seed_fits = [&](const Anchor& seed) {
    return box_fits({seed.row, seed.row + seed.length, seed.column, seed.column + seed.length}) &&
           problem.frame_at(seed.row, seed.column);
  };
  const auto row_fits = [&](const Row& row) {
    const Box& box = row.outline.box;
    return box_fits(box) && row.is_sound() && problem.frame_around(box.top, box.left);
  };
  return std::ranges::all_of(candidates.pieces.rows, row_fits) &&
         std::ranges::all_of(candidates.pieces.cut, row_fits) &&
         std::all_of(candidates.hits.boxes.begin(), candidates.hits.boxes.end(), box_fits) &&
         std::all_of(candidates.harvest.seeds.begin(), candidates.harvest.seeds.end(), seed_fits);
}

/// Checks parts against a search and against each other, and pools their candidates.
class PartPool {
 public:
  explicit PartPool(Search& search) : search_(search) {}

  void add(Part part, const std::string& path) {
    const auto refuse = [&](const std::string& cause) { throw InputError(path + ": " + cause); };
    const bool is_released = part.division == 0;
    const bool is_spaced = search_.plan().kind == SearchKind::kSpaced;
    std::optional<std::int64_t>& sequences = sequences_[is_released ? 1 : 0];
    if (!sequences) sequences = checksum_of_sequences(search_, is_released);
    if (part.sequences_checksum != *sequences)
      refuse("the part was made from other sequences, or with another --strand or --soft-mask");
    // Another release may have chosen other scores, or other words, for the same flags.
    const bool is_outdated = part.division != kDivision &&
                             (is_spaced || search_.has_preset() || search_.ends_with_long_words());
    if (part.options_checksum != checksum_of_options(search_) && !is_outdated)
      refuse("the part was made with other scores or search options");
    if (path_of_shard_.empty()) {
      // An exact search gives the same list in one round, and its scan is too dear to repeat.
      if (search_.plan().kind == SearchKind::kExact && !part.remainder_checksum && !is_outdated)
        search_.skip_upper_rounds();
      remainder_ = remainder_checksum(search_);
      division_ = part.division;
      count_ = part.shard.count;
    }
    if (part.shard.count != count_) {
      refuse(fmt::format("the part is one of {}, but {} is one of {}", part.shard.count,
                         path_of_shard_.begin()->second, count_));
    }
    are_usable_ = are_usable_ && !is_outdated && part.remainder_checksum == remainder_ &&
                  part.division == division_;
    if (are_usable_ && !fits(search_.last_round(), part.candidates))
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

Part make_part(Search& search, Shard shard) {
  search.require(Task::kParts);
  Part part{checksum_of_sequences(search, false), checksum_of_options(search), shard,
            search.find_candidates(shard),        remainder_checksum(search),  kDivision};
  std::sort(part.candidates.harvest.seeds.begin(), part.candidates.harvest.seeds.end());
  return part;
}

void write_part(std::ostream& out, const Part& part) {
  Checksum checksum;
  const auto write_line = [&](std::string_view keyword, std::initializer_list<std::int64_t> numbers,
                              std::string_view text = {}) {
    const std::string line =
        fmt::format("{} {}{}{}", keyword, fmt::join(numbers.begin(), numbers.end(), " "),
                    text.empty() ? "" : " ", text);
    checksum.add(line);
    out << line << '\n';
  };
  const auto& [harvest, hits, pieces] = part.candidates;
  write_line(kPartMagic, {kPartVersion});
  write_line("job", {part.sequences_checksum, part.options_checksum});
  write_line("division", {part.division});
  if (part.remainder_checksum) write_line("remainder", {*part.remainder_checksum});
  write_line("part", {part.shard.index + 1, part.shard.count});
  write_line("counts", {harvest.matches, harvest.skipped, hits.prefix_pairs});
  for (const Anchor& seed : harvest.seeds)
    write_line("seed", {seed.row, seed.column, seed.length, seed.score});
  for (const Box& box : hits.boxes) write_line("flag", {box.top, box.bottom, box.left, box.right});
  for (const std::vector<Row>* rows : {&pieces.rows, &pieces.cut}) {
    for (const Row& row : *rows) {
      const Box& box = row.outline.box;
      write_line(rows == &pieces.rows ? "row" : "cut",
                 {box.top, box.bottom, box.left, box.right, row.outline.score, row.evidence},
                 row.cigar);
    }
  }
  write_line("end", {checksum.value()});
}

Part read_part(LineReader& lines) {
  PartLines in(lines);
  if (in.next_keyword() != kPartMagic) lines.fail("this is not a file that `normalign part` wrote");
  const auto [version] = in.numbers<1>();
  if (version < 1 || version > kPartVersion) {
    lines.fail(
        fmt::format("the part has format version {}, and this normalign reads versions 1 to {}",
                    version, kPartVersion));
  }
  const auto [sequences_checksum, options_checksum] = in.expect<2>("job");
  const std::int64_t division = version > 2 ? in.expect<1>("division")[0] : 0;
  std::optional<std::int64_t> remainder;
  std::string_view keyword = in.next_keyword();
  if (version > 1 && keyword == "remainder") {
    remainder = in.numbers<1>()[0];
    keyword = in.next_keyword();
  }
  in.require(keyword == "part" && (version != 2 || remainder));
  const auto [number, count] = in.numbers<2>();
  in.require(1 <= number && number <= count);
  const auto [matches, skipped, prefix_pairs] = in.expect<3>("counts");
  Part part{sequences_checksum,  options_checksum,
            {number - 1, count}, {{{}, matches, skipped}, {{}, prefix_pairs}},
            remainder,           division};
  while ((keyword = in.next_keyword()) != "end") {
    if (version > 2 && (keyword == "row" || keyword == "cut")) {
      AlignedPieces& pieces = part.candidates.pieces;
      Row& row = (keyword == "row" ? pieces.rows : pieces.cut).emplace_back();
      const auto [top, bottom, left, right, score, evidence] = in.numbers<6>(&row.cigar);
      row.outline = {{top, bottom, left, right}, score, {}};
      row.evidence = std::min(evidence, kLargestNumber);
      continue;
    }
    const auto [first, second, third, fourth] = in.numbers<4>();
    if (keyword == "flag") {
      part.candidates.hits.boxes.push_back({first, second, third, fourth});
    } else {
      in.require(keyword == "seed" && std::max(third, fourth) <= Axis::kLongestRecord);
      part.candidates.harvest.seeds.push_back(
          {first, second, static_cast<std::int32_t>(third), static_cast<std::int32_t>(fourth)});
    }
  }
  in.finish();
  return part;
}

bool shares_options(const Search& search, const std::string& path) {
  LineReader lines(path);
  return read_part(lines).options_checksum == checksum_of_options(search);
}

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
