#include "local/spaced/seed_mask.hpp"

#include <algorithm>

#include "core/letters.hpp"
#include "local/spaced/tandem_scanner.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Masks about one base in a thousand of random DNA.
constexpr int kMaskEntryNats = 11;
constexpr Position kMaskChunk = 1 << 18;

template <class Letters>
void add_upper_case(Letters first, Letters last, Position start, Stretches& stretches) {
  const auto is_marked = [](char letter) { return is_lower(letter); };
  for (Letters from = first; (from = std::find_if_not(from, last, is_marked)) != last;) {
    const Letters to = std::find_if(from, last, is_marked);
    stretches.push_back({start + (from - first), start + (to - first)});
    from = to;
  }
}

}  // namespace

bool is_all_lower_case(const Sequences& records) {
  constexpr std::size_t kStride = 61;
  std::int64_t letters = 0;
  std::int64_t lower = 0;
  for (const Sequence& record : records) {
    for (std::size_t at = 0; at < record.residues.size(); at += kStride) {
      const char letter = record.residues[at];
      if (to_upper(letter) == 'N') continue;
      ++letters;
      lower += static_cast<int>(is_lower(letter));
    }
  }
  return 100 * lower > 98 * letters;
}

Stretches unmarked_stretches(const Axis& axis, const Sequences& records, SeedMask mask) {
  const bool heeds_case =
      mask == SeedMask::kCase || (mask == SeedMask::kAuto && !is_all_lower_case(records));
  Stretches stretches;
  for (const Segment& segment : axis.segments()) {
    const std::string& letters = records[segment.record].residues;
    if (!heeds_case) {
      stretches.push_back({segment.start, segment.end});
    } else if (segment.strand == Strand::kPlus) {
      add_upper_case(letters.begin(), letters.end(), segment.start, stretches);
    } else {
      add_upper_case(letters.rbegin(), letters.rend(), segment.start, stretches);
    }
  }
  return stretches;
}

Stretches complex_stretches(const Axis& axis, const Stretches& stretches) {
  const TandemScanner scanner(axis, kMaskEntryNats);
  std::vector<Stretches> chunks(axis.size() / kMaskChunk + 1);
  parallel_for(chunks.size(), [&](std::size_t k) {
    const Position from = static_cast<Position>(k) * kMaskChunk;
    const Position to = from + kMaskChunk;
    for (const Stretch& stretch : overlapping(stretches, {from, to}))
      scanner.add_complex_parts({std::max(stretch.from, from), std::min(stretch.to, to)},
                                chunks[k]);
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

}  // namespace normalign::detail
