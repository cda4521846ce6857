#include "io/write/vcf/variants.hpp"

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "io/write/bases.hpp"
#include "io/write/gapless_blocks.hpp"

// The alignments are first applied to the target, which gives one sequence, the haplotype, that is
// aligned to it from end to end. Gaps are then moved left within that alignment, past
// substitutions and into each other, and only then are the variants read off. So they are
// left-aligned and still rebuild the haplotype, which shifting each on its own would not ensure.
namespace normalign::detail {
namespace {

bool is_known(char base) { return base == 'A' || base == 'C' || base == 'G' || base == 'T'; }
bool is_known(std::string_view bases) {
  return std::ranges::all_of(bases, [](char base) { return is_known(base); });
}

/// An alignment's two sequences and its blocks, with an empty block where a gap ends it.
struct AlignedPair {
  std::string_view target;
  std::string query;
  std::vector<GaplessBlock> blocks{{0, 0, 0}};

  AlignedPair(const Entry& entry, std::string_view target_bases)
      : target(target_bases),
        query(plain_bases(
            residues_between(entry.query, entry.alignment.query_start, entry.alignment.query_end),
            entry.is_minus())) {
    append_blocks(blocks, entry.alignment.cigar, 0, 0);
    append_block(blocks, {std::ssize(target), std::ssize(query), 0});
  }

  /// Whether the gap between two blocks holds an unknown base, or could lie beside one at the same
  /// score. Its length then tells of the assembler's guess, not of the genome.
  [[nodiscard]] bool gap_is_unknown(const GaplessBlock& left, const GaplessBlock& right) const {
    const std::int64_t deleted = right.target - left.target_end();
    const std::int64_t inserted = right.query - left.query_end();
    if (!is_known(target.substr(left.target_end(), deleted)) ||
        !is_known(std::string_view(query).substr(left.query_end(), inserted))) {
      return true;
    }
    const auto slides_to_unknown = [&](std::int64_t t, std::int64_t q, int step,
                                       std::int64_t room) {
      for (; room > 0; --room, t += step, q += step) {
        if (!is_known(target[t]) || !is_known(query[q])) return true;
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
  VariantCaller(const Sequence& target, const std::function<void(const Variant&)>& report)
      : offset_(target.residues_before), target_(plain_bases(target.residues)), report_(report) {
    haplotype_.reserve(target_.size());
  }

  std::int64_t call(std::span<const Entry* const> entries) {
    for (const Entry* entry : entries) apply(*entry);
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
    const Entry* entry;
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

  void apply(const Entry& entry) {
    const std::int64_t start = entry.alignment.target_start - offset_;
    const std::int64_t end = entry.alignment.target_end - offset_;
    const AlignedPair pair(entry, std::string_view(target_).substr(start, end - start));
    const std::string_view query = pair.query;
    copy_target(start);
    origins_.push_back({std::ssize(haplotype_), &entry, 0});
    const GaplessBlock* previous = nullptr;
    for (const GaplessBlock& block : pair.blocks) {
      if (previous != nullptr && pair.gap_is_unknown(*previous, block)) {
        ++left_out_;
        copy_target(start + block.target);
        origins_.push_back({std::ssize(haplotype_), &entry, block.query});
      } else if (previous != nullptr) {
        haplotype_ += query.substr(previous->query_end(), block.query - previous->query_end());
      }
      extend(start + block.target, query.substr(block.query, block.size));
      char* const bases = haplotype_.data() + haplotype_.size() - block.size;
      for (std::int64_t i = 0; i < block.size; ++i) {
        const char original = pair.target[block.target + i];
        if (!is_known(original) || !is_known(bases[i])) bases[i] = original;
      }
      previous = &block;
    }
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
    for (std::int64_t t = block.target, h = block.query; t < block.target_end(); ++t, ++h) {
      if (target_[t] != haplotype_[h]) emit(t, 1, h, std::string_view(haplotype_).substr(h, 1));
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
    if (origin.entry != nullptr) {
      const Alignment& alignment = origin.entry->alignment;
      const std::int64_t along = origin.in_alignment + h - origin.start;
      query_position = origin.entry->is_minus() ? alignment.query_end - 1 - along
                                                : alignment.query_start + along;
    }
    report_({offset_ + t, ref, alt, origin.entry, query_position});
  }

  std::int64_t offset_;  ///< Of `target_` in its record.
  std::string target_;
  std::string haplotype_;
  std::vector<GaplessBlock> blocks_{{0, 0, 0}};  ///< Their query is the haplotype.
  std::vector<Origin> origins_;
  const std::function<void(const Variant&)>& report_;
  std::int64_t left_out_ = 0;
};

}  // namespace

std::int64_t call_variants(std::span<const Entry* const> entries,
                           const std::function<void(const Variant&)>& report) {
  return entries.empty() ? 0 : VariantCaller(entries.front()->target, report).call(entries);
}

}  // namespace normalign::detail
