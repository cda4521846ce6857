#include "core/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <numeric>
#include <optional>

#include "core/plain_bases.hpp"
#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {

namespace {

constexpr Position kCodesInTask = Position{1} << 17;

std::size_t side_of(Strand strand) { return strand == Strand::kPlus ? 0 : 1; }

std::vector<std::size_t> order_of(const Sequences& records, Layout layout) {
  std::vector<std::size_t> order(records.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  if (layout == Layout::kAsGiven) return order;
  const auto is_less = [](char a, char b) { return (a | 32) < (b | 32); };
  std::stable_sort(order.begin(), order.end(), [&](std::size_t first, std::size_t second) {
    const std::string& a = records[first].residues;
    const std::string& b = records[second].residues;
    return a.size() != b.size() ? a.size() > b.size()
                                : std::ranges::lexicographical_compare(a, b, is_less);
  });
  return order;
}

/// On the minus strand, the letters are read from the last.
void encode_letters(const std::array<Code, 256>& code_of, bool is_minus, const char* letters,
                    std::span<Code> codes) {
  constexpr Position kBlock = sizeof(SixteenLetters);
  bool has_usual_codes = true;
  for (Code base = 0; base < kUnknownBase; ++base) {
    const auto letter = static_cast<unsigned char>(is_minus ? "TGCA"[base] : "ACGT"[base]);
    has_usual_codes = has_usual_codes && code_of[letter] == base && code_of[letter | 32] == base;
  }
  const Position count = std::ssize(codes);
  for (Position done = 0; done < count; done += kBlock) {
    if (has_usual_codes && done + kBlock <= count) {
      const SixteenLetters block = sixteen_at(letters + (is_minus ? count - done - kBlock : done));
      if (are_plain_bases(block)) {
        write_base_codes(block, is_minus, &codes[done]);
        continue;
      }
    }
    for (Position k = done; k < std::min(done + kBlock, count); ++k)
      codes[k] = code_of[static_cast<unsigned char>(letters[is_minus ? count - 1 - k : k])];
  }
}

using ByteCounts = std::array<std::int64_t, 256>;
using LikelyBytes = std::array<std::uint8_t, 8>;
/// So many that no lane of a vector overflows in counting them.
constexpr Position kTalliedAtOnce = 64 * sizeof(SixteenLetters);

/// Counts a block in vectors. False, with nothing counted, if it has any other byte.
bool tally_likely(const char* block, const LikelyBytes& likely, int weight, ByteCounts& counts) {
  std::array<SixteenLetters, std::tuple_size_v<LikelyBytes>> lanes{};
  for (Position at = 0; at < kTalliedAtOnce; at += sizeof(SixteenLetters)) {
    const SixteenLetters bytes = sixteen_at(block + at);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < lanes.size(); ++k)
      lanes[k] -= reinterpret_cast<SixteenLetters>(bytes == likely[k]);
  }
  std::array<std::int64_t, lanes.size()> sums{};
  for (std::size_t k = 0; k < lanes.size(); ++k) {
    for (const std::uint8_t count : std::bit_cast<std::array<std::uint8_t, 16>>(lanes[k]))
      sums[k] += count;
  }
  if (std::accumulate(sums.begin(), sums.end(), Position{0}) != kTalliedAtOnce) return false;
  for (std::size_t k = 0; k < sums.size(); ++k) counts[likely[k]] += weight * sums[k];
  return true;
}

/// How often each byte occurs. bytes_of(segment) gives a segment's, which count once for each turn.
template <class BytesOf>
ByteCounts tally_bytes(const Axis& axis, Position end, const LikelyBytes& likely,
                       const BytesOf& bytes_of) {
  ByteCounts counts{};
  std::mutex counts_mutex;
  parallel_for(end / kCodesInTask + 1, [&](Position chunk) {
    const Position from = chunk * kCodesInTask;
    const Position to = std::min(from + kCodesInTask, end);
    ByteCounts own{};
    for (const Segment& segment : axis.segments_in(from, to)) {
      const auto* const bytes = reinterpret_cast<const char*>(bytes_of(segment));
      const int turns = segment.turn > 0 ? 2 : 1;
      const Position last = std::min(to - segment.start, segment.residues());
      for (Position at = std::max<Position>(from - segment.start, 0); at < last;
           at += kTalliedAtOnce) {
        if (at + kTalliedAtOnce <= last && tally_likely(bytes + at, likely, turns, own)) continue;
        for (Position k = at; k < std::min(at + kTalliedAtOnce, last); ++k)
          own[static_cast<unsigned char>(bytes[k])] += turns;
      }
    }
    const std::lock_guard lock(counts_mutex);
    for (std::size_t byte = 0; byte < counts.size(); ++byte) counts[byte] += own[byte];
  });
  return counts;
}

double lower_case_share_of(const ByteCounts& letters) {
  std::int64_t lower = 0;
  std::int64_t all = 1;
  for (unsigned char letter = 'A'; letter <= 'Z'; ++letter) {
    if (letter == 'N') continue;
    lower += letters[letter | 32];
    all += letters[letter] + letters[letter | 32];
  }
  return static_cast<double>(lower) / static_cast<double>(all);
}

}  // namespace

Axis Axis::of_targets(const Sequences& targets, const ScoreModel& model, Circular circular,
                      Layout layout) {
  return of_records(targets, model, Strands::kPlus, false, circular, layout);
}

Axis Axis::of_queries(const Sequences& queries, const ScoreModel& model, Strands strands,
                      Circular circular, Layout layout) {
  return of_records(queries, model, strands, true, circular, layout);
}

Axis Axis::of_records(const Sequences& records, const ScoreModel& model, Strands strands,
                      bool is_query, Circular circular, Layout layout) {
  const bool has_circles =
      circular == Circular::kBoth || circular == (is_query ? Circular::kQuery : Circular::kTarget);
  const int side = is_query ? 1 : 0;
  const auto shape = std::make_shared<Shape>();
  shape->records = &records;
  shape->padding =
      static_cast<Code>(model.is_plain_dna() ? kUnknownBase + 2 + side : model.code_count);
  shape->code_of = {model.code_of, model.complement_code_of};
  for (std::array<Code, 256>& codes : shape->code_of) {
    if (model.is_plain_dna())
      std::replace(codes.begin(), codes.end(), kUnknownBase,
                   static_cast<Code>(kUnknownBase + side));
  }
  shape->code_counts.resize(shape->padding);

  Axis axis(shape);
  const std::vector<std::size_t> order = order_of(records, layout);
  std::optional<ByteCounts> letters;
  for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
    if (strands == (strand == Strand::kPlus ? Strands::kMinus : Strands::kPlus)) continue;
    for (const std::size_t record : order) {
      const auto length = static_cast<Position>(records[record].residues.size());
      const bool is_circle = has_circles && records[record].record_length() == length;
      const Position longest = is_circle ? kLongestRecord / 2 : kLongestRecord;
      if (length > longest) {
        throw InputError(fmt::format(
            "record {} has {} residues, and a local search takes at most {} in one record; select "
            "regions with FILE:NAME:START-END",
            records[record].name, length, longest));
      }
      const Position turn = is_circle ? length : 0;
      if (length > 0) shape->add({0, length + turn, record, strand, turn});
    }
    if (!letters) {
      letters = tally_bytes(
          axis, shape->size, {'A', 'C', 'G', 'T', 'a', 'c', 'g', 't'},
          [&](const Segment& segment) { return records[segment.record].residues.data(); });
    }
    for (std::size_t letter = 0; letter < letters->size(); ++letter) {
      if ((*letters)[letter] > 0)
        shape->code_counts[shape->code_of[side_of(strand)][letter]] += (*letters)[letter];
    }
  }
  if (letters) shape->lower_case_share = lower_case_share_of(*letters);
  return layout == Layout::kSortedOnDemand ? axis : axis.window({0, axis.size()});
}

Axis Axis::of_stretches(const Axis& whole, std::span<const Segment> stretches) {
  const auto shape = std::make_shared<Shape>();
  shape->padding = whole.padding();
  for (const Segment& stretch : stretches) shape->add(stretch);
  Axis axis(shape);
  axis.load({0, axis.size()}, [&](std::size_t index, Position offset, std::span<Code> codes) {
    std::copy_n(whole.codes() + stretches[index].start + offset, codes.size(), codes.begin());
  });
  const auto counts =
      tally_bytes(axis, axis.size(), {0, 1, 2, 3, 4, 5, 6, 7},
                  [&](const Segment& segment) { return axis.codes() + segment.start; });
  shape->code_counts.assign(counts.begin(), counts.begin() + shape->padding);
  return axis;
}

void Axis::Shape::add(Segment segment) {
  const Position length = segment.end - segment.start;
  segment.start = size;
  segment.end = size + length;
  segments.push_back(segment);
  size += (length + 2 * kAlignment - 1) / kAlignment * kAlignment;
  if (segment.record >= by_record.size()) by_record.resize(segment.record + 1);
  by_record[segment.record][side_of(segment.strand)] = segments.size();
}

Axis Axis::window(Stretch stretch) const {
  Axis loaded = *this;
  if (codes_ != nullptr) return loaded;
  loaded.load(stretch, [this](std::size_t index, Position offset, std::span<Code> codes) {
    const Segment& segment = segments()[index];
    const std::string& letters = records()[segment.record].residues;
    for (Position done = 0; done < std::ssize(codes);) {  // Twice, if a circle starts again.
      const Position from = (offset + done) % std::ssize(letters);
      const Position count = std::min(std::ssize(codes) - done, std::ssize(letters) - from);
      const bool is_minus = segment.strand == Strand::kMinus;
      encode_letters(shape_->code_of[side_of(segment.strand)], is_minus,
                     letters.data() + (is_minus ? std::ssize(letters) - from - count : from),
                     codes.subspan(done, count));
      done += count;
    }
  });
  return loaded;
}

void Axis::unload() {
  storage_.reset();
  codes_ = nullptr;
}

void Axis::load(Stretch stretch, const Encoder& encode) {
  const Stretch held{stretch.from - 2 * kAlignment, stretch.to + 2 * kAlignment};
  storage_.reset(new Code[held.length()]);
  prefer_huge_pages(storage_.get(), held.length());
  Code* const codes = storage_.get() - held.from;
  codes_ = codes;
  parallel_for((held.length() - 1) / kCodesInTask + 1, [&](Position chunk) {
    const Position from = held.from + chunk * kCodesInTask;
    const Position to = std::min(from + kCodesInTask, held.to);
    std::fill(codes + from, codes + to, padding());
    for (const Segment& segment : segments_in(from, to)) {
      const Position first = std::max(from, segment.start);
      encode(&segment - segments().data(), first - segment.start,
             {codes + first, codes + std::min(to, segment.end)});
    }
  });
}

const Segment* Axis::find(std::size_t record, Strand strand) const {
  const auto& by_record = shape_->by_record;
  const std::size_t number = record < by_record.size() ? by_record[record][side_of(strand)] : 0;
  return number == 0 ? nullptr : &segments()[number - 1];
}

Stretch Axis::on_other_strand(Stretch stretch) const {
  const Segment& own = segment_at(stretch.from);
  const Segment* const other =
      find(own.record, own.strand == Strand::kPlus ? Strand::kMinus : Strand::kPlus);
  if (other == nullptr) return {};
  return {other->end - (stretch.to - own.start), other->end - (stretch.from - own.start)};
}

std::span<const Segment> Axis::segments_in(Position from, Position to) const {
  const std::span<const Segment> all = segments();
  const auto first = std::partition_point(all.begin(), all.end(),
                                          [from](const Segment& s) { return s.end <= from; });
  auto last = first;
  while (last != all.end() && last->start < to) ++last;
  return {first, last};
}

const Segment& Axis::segment_at(Position position) const {
  // Without a branch on the position, which is often as good as random.
  const Segment* first = shape_->segments.data();
  for (std::size_t count = shape_->segments.size(); count > 1; count -= count / 2)
    first += first[count / 2 - 1].end <= position ? count / 2 : 0;
  return *first;
}

std::int64_t Axis::known_bases() const {
  return std::accumulate(code_counts().begin(), code_counts().begin() + kUnknownBase,
                         std::int64_t{0});
}

}  // namespace normalign::detail
