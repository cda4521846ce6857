#include "core/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <numeric>

#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {

namespace {

constexpr Position kCodesInTask = Position{1} << 15;

std::size_t side_of(Strand strand) { return strand == Strand::kPlus ? 0 : 1; }

}  // namespace

Axis Axis::of_targets(const Sequences& targets, const ScoreModel& model, Circular circular) {
  return {targets, model, Strands::kPlus, false, circular};
}

Axis Axis::of_queries(const Sequences& queries, const ScoreModel& model, Strands strands,
                      Circular circular) {
  return {queries, model, strands, true, circular};
}

Axis::Axis(const Sequences& records, const ScoreModel& model, Strands strands, bool is_query,
           Circular circular) {
  const bool has_circles =
      circular == Circular::kBoth || circular == (is_query ? Circular::kQuery : Circular::kTarget);
  const int side = is_query ? 1 : 0;
  padding_ = static_cast<Code>(model.is_plain_dna() ? kUnknownBase + 2 + side : model.code_count);

  for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
    if (strands == (strand == Strand::kPlus ? Strands::kMinus : Strands::kPlus)) continue;
    for (std::size_t record = 0; record < records.size(); ++record) {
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
      if (length > 0) add_segment({0, length + turn, record, strand, turn});
    }
  }
  std::array<std::array<Code, 256>, 2> code_of{model.code_of, model.complement_code_of};
  for (std::array<Code, 256>& codes : code_of) {
    if (model.is_plain_dna())
      std::replace(codes.begin(), codes.end(), kUnknownBase,
                   static_cast<Code>(kUnknownBase + side));
  }
  fill([&](std::size_t index, Position offset, std::span<Code> codes) {
    const Segment& segment = segments_[index];
    const std::string& letters = records[segment.record].residues;
    const auto encode_letter = [own = code_of[side_of(segment.strand)].data()](char letter) {
      return own[static_cast<unsigned char>(letter)];
    };
    const auto encode_from = [&](auto first) {
      for (Position done = 0; done < std::ssize(codes);) {
        const Position from = (offset + done) % std::ssize(letters);
        const Position count = std::min(std::ssize(codes) - done, std::ssize(letters) - from);
        std::transform(first + from, first + from + count, codes.begin() + done, encode_letter);
        done += count;
      }
    };
    segment.strand == Strand::kPlus ? encode_from(letters.begin()) : encode_from(letters.rbegin());
  });
}

Axis Axis::of_stretches(const Axis& whole, std::span<const Segment> stretches) {
  Axis axis(whole.padding_);
  for (const Segment& stretch : stretches) axis.add_segment(stretch);
  axis.fill([&](std::size_t index, Position offset, std::span<Code> codes) {
    std::copy_n(whole.codes() + stretches[index].start + offset, codes.size(), codes.begin());
  });
  return axis;
}

void Axis::add_segment(Segment segment) {
  const Position length = segment.end - segment.start;
  segment.start = size_;
  segment.end = size_ + length;
  segments_.push_back(segment);
  size_ += (length + 2 * kAlignment - 1) / kAlignment * kAlignment;
  if (segment.record >= by_record_.size()) by_record_.resize(segment.record + 1);
  by_record_[segment.record][side_of(segment.strand)] = segments_.size();
}

void Axis::fill(const std::function<void(std::size_t, Position, std::span<Code>)>& write) {
  codes_.reset(new Code[size_]);
  Code* const codes = codes_.get();
  prefer_huge_pages(codes, size_);
  code_counts_.assign(padding_, 0);
  std::mutex counts_mutex;
  const auto fill_chunk = [&](Position chunk) {
    const Position from = chunk * kCodesInTask;
    const Position to = std::min(from + kCodesInTask, size_);
    std::fill(codes + from, codes + to, padding_);
    for (const Segment& segment : segments_in(from, to)) {
      const Position first = std::max(from, segment.start);
      write(&segment - segments_.data(), first - segment.start,
            {codes + first, codes + std::min(to, segment.end)});
    }
    // Several tallies, so that a run of one code does not wait for its own last count.
    std::array<std::array<std::int32_t, 256>, 4> tallies{};
    for (Position at = from; at < to; at += std::ssize(tallies)) {
      for (std::size_t k = 0; k < tallies.size(); ++k) ++tallies[k][codes[at + k]];
    }
    const std::lock_guard lock(counts_mutex);
    for (const auto& tally : tallies) {
      for (Code code = 0; code < padding_; ++code) code_counts_[code] += tally[code];
    }
  };
  parallel_for((size_ - 1) / kCodesInTask + 1, fill_chunk);
}

const Segment* Axis::find(std::size_t record, Strand strand) const {
  const std::size_t number = record < by_record_.size() ? by_record_[record][side_of(strand)] : 0;
  return number == 0 ? nullptr : &segments_[number - 1];
}

std::span<const Segment> Axis::segments_in(Position from, Position to) const {
  const auto first = std::partition_point(segments_.begin(), segments_.end(),
                                          [from](const Segment& s) { return s.end <= from; });
  auto last = first;
  while (last != segments_.end() && last->start < to) ++last;
  return {first, last};
}

const Segment& Axis::segment_at(Position position) const {
  return *std::partition_point(segments_.begin(), segments_.end(),
                               [position](const Segment& s) { return s.end <= position; });
}

std::int64_t Axis::known_bases() const {
  return std::accumulate(code_counts_.begin(), code_counts_.begin() + kUnknownBase,
                         std::int64_t{0});
}

}  // namespace normalign::detail
