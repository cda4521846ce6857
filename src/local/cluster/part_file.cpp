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
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kPartMagic = "normalign-part";
/// Version 2 adds the `remainder` line. A part that has none is still written as version 1.
constexpr std::int64_t kPartVersion = 2;
/// Bounds every number, so that sums of them cannot overflow.
constexpr std::int64_t kLargestNumber = std::int64_t{1} << 40;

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

std::int64_t checksum_of_axes(const LocalProblem& problem) {
  Checksum sequences;
  for (const Axis* axis : {&problem.target, &problem.query})
    sequences.add(axis->codes(), axis->size());
  return sequences.value();
}

std::optional<std::int64_t> remainder_checksum(Search& search) {
  const LocalProblem& last = search.last_tier();
  if (&last.target == &search.problem().target) return std::nullopt;
  return checksum_of_axes(last);
}

Part part_of(const Search& search) {
  const LocalProblem& problem = search.problem();
  const Settings& settings = search.settings();
  const ScoreModel& model = problem.model;
  Checksum options;
  options.add(fmt::format("{} {} {} {} {} {} {} {} {} {} {}", static_cast<int>(settings.kind),
                          problem.is_self, settings.length_offset, settings.threshold.millionths(),
                          settings.limit > 0, settings.min_match, settings.max_occurrences,
                          model.unit, model.gap_open, model.gap_extend,
                          fmt::join(model.table, " ")));
  if (const LocalOptions& chosen = search.options();
      chosen.synteny || settings.kind == SearchKind::kSpaced) {
    options.add(fmt::format("{} {} {} {}", static_cast<int>(chosen.seed_mask), chosen.synteny,
                            settings.follows_chains, chosen.min_match.has_value()));
  }
  Part part{checksum_of_axes(problem), options.value(), {}, {}, {}};
  if (search.options().seed_mask != SeedMask::kNone) {  // The axes do not show letter case.
    Checksum letters;
    letters.add(std::to_string(part.sequences_checksum));
    for (const Sequences* side : {&search.comparison().targets, &search.comparison().queries}) {
      for (const Sequence& record : *side) letters.add(record.residues);
    }
    part.sequences_checksum = letters.value();
  }
  return part;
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

  template <std::size_t kCount>
  std::array<std::int64_t, kCount> numbers() {
    std::array<std::int64_t, kCount> values{};
    for (std::int64_t& value : values) {
      const std::string_view word = take_word(rest_);
      const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
      require(error == std::errc() && end == word.data() + word.size() && value >= 0 &&
              value <= kLargestNumber);
    }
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
  const auto seed_fits = [&](const Seed& seed) {
    return box_fits({seed.row, seed.row + seed.length, seed.column, seed.column + seed.length}) &&
           problem.frame_at(seed.row, seed.column);
  };
  return std::all_of(candidates.hits.boxes.begin(), candidates.hits.boxes.end(), box_fits) &&
         std::all_of(candidates.harvest.seeds.begin(), candidates.harvest.seeds.end(), seed_fits);
}

}  // namespace

Part make_part(Search& search, Shard shard) {
  Part part = part_of(search);
  part.shard = shard;
  part.candidates = search.find_candidates(shard);
  part.remainder_checksum = remainder_checksum(search);
  std::sort(part.candidates.harvest.seeds.begin(), part.candidates.harvest.seeds.end());
  return part;
}

void write_part(std::ostream& out, const Part& part) {
  Checksum checksum;
  const auto write_line = [&](std::string_view keyword,
                              std::initializer_list<std::int64_t> numbers) {
    const std::string line =
        fmt::format("{} {}", keyword, fmt::join(numbers.begin(), numbers.end(), " "));
    checksum.add(line);
    out << line << '\n';
  };
  const auto& [harvest, hits] = part.candidates;
  write_line(kPartMagic, {part.remainder_checksum ? kPartVersion : 1});
  write_line("job", {part.sequences_checksum, part.options_checksum});
  if (part.remainder_checksum) write_line("remainder", {*part.remainder_checksum});
  write_line("part", {part.shard.index + 1, part.shard.count});
  write_line("counts", {harvest.matches, harvest.skipped, hits.prefix_pairs});
  for (const Seed& seed : harvest.seeds)
    write_line("seed", {seed.row, seed.column, seed.length, seed.score});
  for (const Box& box : hits.boxes) write_line("flag", {box.top, box.bottom, box.left, box.right});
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
  std::optional<std::int64_t> remainder;
  if (version > 1) remainder = in.expect<1>("remainder")[0];
  const auto [number, count] = in.expect<2>("part");
  in.require(1 <= number && number <= count);
  const auto [matches, skipped, prefix_pairs] = in.expect<3>("counts");
  Part part{sequences_checksum,
            options_checksum,
            {number - 1, count},
            {{{}, matches, skipped}, {{}, prefix_pairs}},
            remainder};
  for (std::string_view keyword = in.next_keyword(); keyword != "end";
       keyword = in.next_keyword()) {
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
  return read_part(lines).options_checksum == part_of(search).options_checksum;
}

std::optional<Candidates> join_parts(Search& search, const std::vector<std::string>& paths) {
  const Part expected = part_of(search);
  Candidates all;
  std::map<std::int64_t, std::string> path_of_shard;
  std::int64_t count = 1;
  bool are_usable = true;
  std::optional<std::int64_t> own_remainder;
  for (const std::string& path : paths) {
    LineReader lines(path);
    const Part part = read_part(lines);
    const auto refuse = [&](const std::string& cause) { throw InputError(path + ": " + cause); };
    if (part.sequences_checksum != expected.sequences_checksum)
      refuse("the part was made from other sequences, or with another --strand or --soft-mask");
    if (part.options_checksum != expected.options_checksum)
      refuse("the part was made with other scores or search options");
    if (path_of_shard.empty()) {
      // An exact search gives the same list in one tier, and its scan is too dear to repeat.
      if (search.settings().kind == SearchKind::kExact && !part.remainder_checksum)
        search.skip_upper_tiers();
      own_remainder = remainder_checksum(search);
    }
    are_usable = are_usable && part.remainder_checksum == own_remainder;
    if (are_usable && !fits(search.last_tier(), part.candidates))
      refuse("the part has a place outside the sequences");
    if (!path_of_shard.empty() && part.shard.count != count) {
      refuse(fmt::format("the part is one of {}, but {} is one of {}", part.shard.count,
                         paths.front(), count));
    }
    count = part.shard.count;
    if (const auto [earlier, is_new] = path_of_shard.emplace(part.shard.index, path); !is_new) {
      refuse(
          fmt::format("part {} was already given, as {}", part.shard.index + 1, earlier->second));
    }
    all.add(part.candidates);
  }
  for (std::int64_t index = 0; index < count; ++index) {
    if (!path_of_shard.contains(index))
      throw InputError(fmt::format("--parts-from: part {} of {} is missing", index + 1, count));
  }
  if (are_usable) return all;
  search.problem().monitor.warn(
      "the parts were made with another --mask, --max-alignments or band option, or by an earlier "
      "release, so their share of the search is being done again");
  return std::nullopt;
}

}  // namespace normalign::detail
