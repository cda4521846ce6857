#include "io/variants/haplotype.hpp"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <string>
#include <vector>

#include "io/variants/collinear.hpp"
#include "io/write/bases.hpp"
#include "io/write/gapless_blocks.hpp"

// The alignments are first applied to the target, which gives one sequence, the haplotype, that is
// aligned to it from end to end. Gaps are then moved left within that alignment, past
// substitutions and into each other, and only then are the variants read off. So they are
// left-aligned and still rebuild the haplotype, which shifting each on its own would not ensure.
namespace normalign::detail {
namespace {

bool is_known(std::string_view bases) { return std::ranges::all_of(bases, is_known_base); }

/// An alignment's two sequences and its blocks, with an empty block where a gap ends it.
struct AlignedPair {
  std::string_view target;
  StrandedBases query;
  std::vector<GaplessBlock> blocks{{0, 0, 0}};
  std::vector<BaseRange> mismatched;  ///< In the target.

  AlignedPair(const Placed& placed, std::string_view target_bases)
      : target(target_bases), query(placed.query_bases(placed.in_query())) {
    append_blocks(blocks, placed.alignment->cigar, 0, 0);
    append_block(blocks, {std::ssize(target), query.size(), 0});
    std::int64_t t = 0;
    for (const auto [op, length] : placed.alignment->cigar) {
      if (op == Op::kMismatch && length > 0) mismatched.push_back({t, t + length});
      if (op != Op::kInsertion) t += length;
    }
  }

  /// Whether the gap between two blocks holds an unknown base, or could lie beside one at the same
  /// score. Its length then tells of the assembler's guess, not of the genome.
  [[nodiscard]] bool gap_is_unknown(const GaplessBlock& left, const GaplessBlock& right) const {
    const std::int64_t deleted = right.target - left.target_end();
    const std::int64_t inserted = right.query - left.query_end();
    if (!is_known(target.substr(left.target_end(), deleted)) ||
        !query.part(left.query_end(), inserted).are_known()) {
      return true;
    }
    const auto slides_to_unknown = [&](std::int64_t t, std::int64_t q, int step,
                                       std::int64_t room) {
      for (; room > 0; --room, t += step, q += step) {
        if (!is_known_base(target[t]) || !is_known_base(query[q])) return true;
        if (target[t] != target[t - step * deleted] || query[q] != query[q - step * inserted])
          break;
      }
      return false;
    };
    return slides_to_unknown(left.target_end() - 1, left.query_end() - 1, -1, left.size) ||
           slides_to_unknown(right.target, right.query, 1, right.size);
  }
};

class VariantCaller {
 public:
  /// It looks at no more of the target than `window`.
  VariantCaller(const Placed& first, BaseRange window, const VariantReceiver& receiver)
      : first_(first),
        offset_(window.start),
        target_(first.target_bases(window).text()),
        receiver_(receiver) {
    haplotype_.reserve(target_.size() + target_.size() / 16);
  }

  std::int64_t call(std::span<const Placed> alignments) {
    for (const Placed& each : alignments) apply(each);
    copy_target(std::ssize(target_));
    left_align();
    pad_first_gap();
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      report_substitutions(blocks_[i]);
      if (i + 1 < blocks_.size()) report_gap(blocks_[i], blocks_[i + 1]);
    }
    return left_out_;
  }

 private:
  /// From `start` on, the haplotype's bases come from this query, or from none.
  struct Origin {
    std::int64_t start;
    const Placed* source;
    std::int64_t in_alignment;
  };

  void extend(std::int64_t target_start, std::string_view bases) {
    append_block(blocks_, {target_start, std::ssize(haplotype_), std::ssize(bases)});
    haplotype_ += bases;
  }

  void copy_target(std::int64_t end) {
    const std::int64_t start = blocks_.back().target_end();
    origins_.push_back({std::ssize(haplotype_), nullptr, 0});
    extend(start, std::string_view(target_).substr(start, end - start));
  }

  void apply(const Placed& placed) {
    const std::int64_t start = placed.in_target().start - offset_;
    const AlignedPair pair(placed,
                           std::string_view(target_).substr(start, placed.in_target().size()));
    copy_target(start);
    origins_.push_back({std::ssize(haplotype_), &placed, 0});
    compared_from_ = start;
    const GaplessBlock* previous = nullptr;
    auto mismatched = pair.mismatched.begin();
    for (const GaplessBlock& block : pair.blocks) {
      if (previous != nullptr && pair.gap_is_unknown(*previous, block)) {
        ++left_out_;
        leave_uncompared({start + previous->target_end(), start + block.target});
        copy_target(start + block.target);
        origins_.push_back({std::ssize(haplotype_), &placed, block.query});
      } else if (previous != nullptr) {
        const std::int64_t from = previous->query_end();
        haplotype_ += pair.query.part(from, block.query - from).text();
      }
      extend(start + block.target, pair.target.substr(block.target, block.size));
      char* const bases = haplotype_.data() + haplotype_.size() - block.size;
      for (; mismatched != pair.mismatched.end() && mismatched->start < block.target_end();
           ++mismatched) {
        substitute(
            bases + mismatched->start - block.target, start + mismatched->start,
            pair.query.part(block.query + mismatched->start - block.target, mismatched->size()));
      }
      previous = &block;
    }
    const std::int64_t end = start + std::ssize(pair.target);
    leave_uncompared({end, end});
  }

  /// `bases` are the haplotype's copy of the target from `t` on.
  void substitute(char* bases, std::int64_t t, const StrandedBases& query) {
    for (std::int64_t i = 0; i < query.size(); ++i) {
      if (is_known_base(bases[i]) && is_known_base(query[i])) {
        bases[i] = query[i];
      } else {
        leave_uncompared({t + i, t + i + 1});
      }
    }
  }

  void leave_uncompared(BaseRange range) {
    if (receiver_.on_compared && range.start > compared_from_) {
      receiver_.on_compared(first_.record, {offset_ + compared_from_, offset_ + range.start});
    }
    compared_from_ = range.end;
  }

  /// Moves the gap between two blocks as far left as `left` allows, having taken from it any bases
  /// that its two sides share.
  void shift_gap(GaplessBlock& left, GaplessBlock& right) const {
    const auto deleted = [&] { return right.target - left.target_end(); };
    const auto inserted = [&] { return right.query - left.query_end(); };
    const auto replaces = [&] { return deleted() > 0 && inserted() > 0; };
    const auto grow_right = [&] { right = {right.target - 1, right.query - 1, right.size + 1}; };
    while (replaces() && target_[right.target - 1] == haplotype_[right.query - 1]) grow_right();
    while (replaces() && target_[left.target_end()] == haplotype_[left.query_end()]) ++left.size;
    if (replaces() || deleted() == inserted()) return;
    for (; left.size > 0; --left.size, grow_right()) {
      const char last = deleted() > 0 ? target_[right.target - 1] : haplotype_[right.query - 1];
      if (last != target_[left.target_end() - 1]) break;
    }
  }

  void left_align() {
    std::vector<GaplessBlock> aligned{blocks_.front()};
    for (GaplessBlock block : std::span(blocks_).subspan(1)) {
      // A block that is used up leaves one gap where there were two, and that may move in turn.
      for (;; aligned.pop_back()) {
        shift_gap(aligned.back(), block);
        if (aligned.back().size > 0 || aligned.size() == 1) break;
      }
      append_block(aligned, block);
    }
    blocks_ = std::move(aligned);
  }

  /// An indel with no base before it is padded with the one after, which no other may then use.
  void pad_first_gap() {
    if (blocks_.size() == 1 || blocks_[0].size > 0) return;
    if (blocks_[1].target > 0 && blocks_[1].query > 0) return;
    if (blocks_[1].size == 1 && blocks_.size() > 2) {
      blocks_.erase(blocks_.begin() + 1);
      shift_gap(blocks_[0], blocks_[1]);
      if (blocks_[1].target == blocks_[0].size && blocks_[1].query == blocks_[0].size) {
        blocks_[0].size += blocks_[1].size;  // The two gaps have cancelled.
        blocks_.erase(blocks_.begin() + 1);
        return pad_first_gap();
      }
      if (blocks_[0].size > 0 || (blocks_[1].target > 0 && blocks_[1].query > 0)) return;
    }
    GaplessBlock& next = blocks_[1];
    if (next.size > 0) next = {next.target + 1, next.query + 1, next.size - 1};
  }

  void report_substitutions(const GaplessBlock& block) {
    constexpr std::int64_t kStride = 32;
    for (std::int64_t start = 0; start < block.size; start += kStride) {
      const std::int64_t count = std::min(kStride, block.size - start);
      std::int64_t t = block.target + start;
      std::int64_t h = block.query + start;
      if (std::memcmp(&target_[t], &haplotype_[h], count) == 0) continue;
      for (const std::int64_t end = t + count; t < end; ++t, ++h) {
        if (target_[t] != haplotype_[h]) emit(t, 1, h, std::string_view(haplotype_).substr(h, 1));
      }
    }
  }

  void report_gap(const GaplessBlock& left, const GaplessBlock& right) {
    const std::int64_t t = left.target_end();
    const std::int64_t h = left.query_end();
    const std::string inserted = haplotype_.substr(h, right.query - h);
    if (right.target > t && !inserted.empty()) {
      emit(t, right.target - t, h, inserted);
    } else if (t > 0) {
      emit(t - 1, right.target - t + 1, h - 1, target_[t - 1] + inserted);
    }
  }

  void emit(std::int64_t t, std::int64_t size, std::int64_t h, std::string_view alt) {
    const std::string_view ref = std::string_view(target_).substr(t, size);
    if (!is_known(ref) || !is_known(alt)) {
      ++left_out_;
      return;
    }
    const Origin& origin = *std::prev(std::ranges::upper_bound(origins_, h, {}, &Origin::start));
    std::int64_t query_position = 0;
    if (origin.source != nullptr) {
      const BaseRange query = origin.source->in_query();
      const std::int64_t along = origin.in_alignment + h - origin.start;
      query_position = origin.source->is_minus() ? query.end - 1 - along : query.start + along;
    }
    const bool is_substitution = size == 1 && alt.size() == 1;
    receiver_.on_variant({is_substitution ? VariantKind::kSubstitution : VariantKind::kIndel,
                          first_.target, first_.record, offset_ + t, offset_ + t + size, ref, alt,
                          origin.source, query_position});
  }

  const Placed& first_;
  std::int64_t offset_;  ///< Of `target_` in its record.
  std::string target_;
  std::string haplotype_;
  std::vector<GaplessBlock> blocks_{{0, 0, 0}};  ///< Their query is the haplotype.
  std::vector<Origin> origins_;
  const VariantReceiver& receiver_;
  std::int64_t compared_from_ = 0;
  std::int64_t left_out_ = 0;
};

}  // namespace

std::int64_t call_within(std::span<const Placed> alignments, const VariantReceiver& receiver) {
  // How far an indel may move into unaligned DNA. A gene's variants need not cost a chromosome.
  constexpr std::int64_t kMargin = 1 << 16;
  std::int64_t left_out = 0;
  for (auto first = alignments.begin(); first != alignments.end();) {
    auto last = first + 1;
    while (last != alignments.end() && last->target == first->target &&
           target_between(last[-1], *last).size() <= kMargin + 1) {
      ++last;
    }
    const Sequence& target = *first->target;
    const BaseRange window{std::max(first->in_target().start - kMargin, target.residues_before),
                           std::min(last[-1].in_target().end + 1,
                                    target.residues_before + std::ssize(target.residues))};
    left_out += VariantCaller(*first, window, receiver).call({first, last});
    first = last;
  }
  return left_out;
}

}  // namespace normalign::detail
