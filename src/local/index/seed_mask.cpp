#include "local/index/seed_mask.hpp"

#include <algorithm>
#include <cstring>

#include "core/letters.hpp"
#include "local/chance/tandem_scanner.hpp"
#include "local/problem/tuning.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr Position kMaskChunk = 1 << 18;

/// The first place from `from` on where the case is not `is_lower_case`, or else `to`.
Position end_of_case(const std::string& letters, Position from, Position to, bool is_lower_case) {
  constexpr std::uint64_t kCaseBits = 0x2020202020202020;
  for (std::uint64_t eight = 0; from + 8 <= to; from += 8) {
    std::memcpy(&eight, letters.data() + from, sizeof eight);
    if ((eight & kCaseBits) != (is_lower_case ? kCaseBits : 0)) break;
  }
  while (from < to && is_lower(letters[from]) == is_lower_case) ++from;
  return from;
}

/// Of a stretch that lies within one turn of one segment.
void add_upper_case_of_turn(const Axis& axis, Stretch stretch, Stretches& parts) {
  const Segment& segment = axis.segment_at(stretch.from);
  const std::string& letters = axis.records()[segment.record].residues;
  const bool is_plus = segment.strand == Strand::kPlus;
  const Position first =
      (is_plus ? stretch.from - segment.start : segment.end - stretch.to) % segment.residues();
  const Position last = first + stretch.length();
  const auto earlier = std::ssize(parts);
  for (Position from = first; (from = end_of_case(letters, from, last, true)) < last;) {
    const Position to = std::max(end_of_case(letters, from, last, false), from + 1);
    parts.push_back(is_plus ? Stretch{stretch.from + from - first, stretch.from + to - first}
                            : Stretch{stretch.to - (to - first), stretch.to - (from - first)});
    from = to;
  }
  if (!is_plus) std::reverse(parts.begin() + earlier, parts.end());
}

/// Has add_parts(stretch, parts) go through the stretches in chunks, on every thread.
template <class AddParts>
Stretches parts_of(const Axis& axis, const Stretches& stretches, const AddParts& add_parts) {
  std::vector<Stretches> chunks(axis.size() / kMaskChunk + 1);
  parallel_for(chunks.size(), [&](std::size_t k) {
    const Position from = static_cast<Position>(k) * kMaskChunk;
    const Position to = from + kMaskChunk;
    for (const Stretch& stretch : overlapping(stretches, {from, to}))
      add_parts(Stretch{std::max(stretch.from, from), std::min(stretch.to, to)}, chunks[k]);
  });
  Stretches parts;
  for (const Stretches& chunk : chunks) {
    for (const Stretch& part : chunk) {
      if (!parts.empty() && parts.back().to == part.from) {
        parts.back().to = part.to;
      } else {
        parts.push_back(part);
      }
    }
  }
  return parts;
}

}  // namespace

Stretches unmarked_stretches(const Axis& axis, const Stretches& stretches, SeedMask mask) {
  if (mask == SeedMask::kNone || (mask == SeedMask::kAuto && !axis.marks_repeats()))
    return stretches;
  return parts_of(axis, stretches,
                  [&](Stretch stretch, Stretches& parts) { add_upper_case(axis, stretch, parts); });
}

bool is_lower_case_at(const Axis& axis, Position position) {
  const Segment& segment = axis.segment_at(position);
  const Position offset =
      segment.strand == Strand::kPlus ? position - segment.start : segment.end - 1 - position;
  return is_lower(axis.records()[segment.record]
                      .residues[offset < segment.residues() ? offset : offset - segment.turn]);
}

void add_upper_case(const Axis& axis, Stretch stretch, Stretches& parts) {
  const Segment& segment = axis.segment_at(stretch.from);
  const Position origin = std::clamp(segment.start + segment.turn, stretch.from, stretch.to);
  if (stretch.from < origin) add_upper_case_of_turn(axis, {stretch.from, origin}, parts);
  if (origin < stretch.to) add_upper_case_of_turn(axis, {origin, stretch.to}, parts);
}

Stretches complex_stretches(const Axis& axis, const Stretches& stretches) {
  const TandemScanner scanner(axis, tuning::kMaskEntryNats);
  return parts_of(axis, stretches, [&](Stretch stretch, Stretches& parts) {
    scanner.add_complex_parts(axis.codes(), stretch, parts);
  });
}

}  // namespace normalign::detail
