#include <algorithm>
#include <array>
#include <map>
#include <unordered_set>
#include <vector>

#include "core/alphabet.hpp"
#include "core/letters.hpp"
#include "io/write/format_writer.hpp"
#include "normalign/execution.hpp"

namespace normalign::detail {
namespace {

constexpr int kUnmapped = 4;
constexpr int kReverse = 16;
constexpr int kSecondary = 256;
constexpr int kSupplementary = 2048;

/// The letters that BAM can store; it would turn U into N.
constexpr std::array<char, 256> kSamBases = [] {
  std::array<char, 256> bases{};
  bases.fill('N');
  for (const char c : std::string_view("ACGTRYSWKMBDHV")) {
    bases[byte_of(c)] = bases[byte_of(to_lower(c))] = c;
  }
  bases['U'] = bases['u'] = 'T';
  return bases;
}();

std::string sam_bases(std::string_view residues, bool is_minus) {
  std::string bases(residues);
  for (char& c : bases) c = kSamBases[byte_of(is_minus ? complement(c) : c)];
  if (is_minus) std::reverse(bases.begin(), bases.end());
  return bases;
}

std::string_view part(const Sequence& sequence, std::int64_t start, std::int64_t end) {
  return std::string_view(sequence.residues)
      .substr(static_cast<std::size_t>(start - sequence.residues_before),
              static_cast<std::size_t>(end - start));
}

/// As samtools counts: equal letters agree even where they scored as a mismatch, but for N.
std::int64_t edit_distance(const Entry& entry, std::string_view query) {
  const Alignment& alignment = entry.alignment;
  std::string_view target = part(entry.target, alignment.target_start, alignment.target_end);
  std::int64_t edits = entry.counts.inserted + entry.counts.deleted;
  for (const CigarRun& run : alignment.cigar) {
    if (run.op == Op::kMatch || run.op == Op::kMismatch) {
      for (std::size_t i = 0; i < run.length; ++i) {
        edits += query[i] != kSamBases[byte_of(target[i])] || query[i] == 'N' ? 1 : 0;
      }
    }
    if (run.op != Op::kInsertion) target.remove_prefix(run.length);
    if (run.op != Op::kDeletion) query.remove_prefix(run.length);
  }
  return edits;
}

/// A name that samtools would refuse or misread is changed, and kept distinct by its number.
std::string sam_name(const Sequence& sequence, std::size_t index, bool is_query) {
  constexpr std::size_t kLongestQueryName = 254;
  constexpr std::size_t kKeptOfLongName = 200;
  std::string name = as_word(sequence.name);
  if (is_query ? name == "*" || name[0] == '@' : name[0] == '*' || name[0] == '=') name[0] = '_';
  const std::size_t longest = name == sequence.name ? kLongestQueryName : kKeptOfLongName;
  if (is_query && name.size() > longest) {
    std::size_t size = kKeptOfLongName;
    while (size > 0 && (name[size] & 0xc0) == 0x80) --size;  // Not within a UTF-8 character.
    name.resize(size);
  }
  return name == sequence.name ? name : fmt::format("{}~{}", name, index + 1);
}

/// The parts of a query that its primary and supplementary records cover.
class Coverage {
 public:
  [[nodiscard]] bool empty() const { return end_by_start_.empty(); }

  /// Adds the interval, unless more than half of it is covered already.
  bool claim(std::int64_t start, std::int64_t end) {
    auto first = end_by_start_.upper_bound(start);
    if (first != end_by_start_.begin() && std::prev(first)->second > start) --first;
    const auto last = end_by_start_.lower_bound(end);
    std::int64_t covered = 0;
    for (auto it = first; it != last; ++it) {
      covered += std::min(it->second, end) - std::max(it->first, start);
    }
    if (2 * covered > end - start) return false;
    if (first != last) {
      start = std::min(start, first->first);
      end = std::max(end, std::prev(last)->second);
    }
    end_by_start_.emplace_hint(end_by_start_.erase(first, last), start, end);
    return true;
  }

 private:
  std::map<std::int64_t, std::int64_t> end_by_start_;
};

bool is_protein(const Sequences& sequences) {
  const Composition composition = sample_composition(sequences);
  return composition.foreign * 20 > composition.sampled;
}

class SamWriter final : public FormatWriter {
 public:
  explicit SamWriter(const Document& document)
      : FormatWriter(document),
        coverage_(document.queries.size()),
        is_protein_(is_protein(document.queries) || is_protein(document.targets)) {}

 private:
  void write_header(const Entry* /*first*/) override {
    put("@HD\tVN:1.6\tSO:unsorted\n");
    // A caller may pass several regions of one record.
    std::unordered_set<std::string> listed;
    for (std::size_t index = 0; index < document().targets.size(); ++index) {
      const Sequence& target = document().targets[index];
      const std::string name = sam_name(target, index, false);
      if (target.record_length() > 0 && listed.insert(name).second) {
        print("@SQ\tSN:{}\tLN:{}\n", name, target.record_length());
      }
    }
    print("@PG\tID:normalign\tPN:normalign\tVN:{}\n", version());
  }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    // Such an alignment has no place in SAM, and leaves its query unmapped.
    if (alignment.target_start == alignment.target_end ||
        alignment.query_start == alignment.query_end) {
      return;
    }
    Coverage& coverage = coverage_[alignment.query];
    const bool is_primary = coverage.empty();
    const bool is_new_part = coverage.claim(alignment.query_start, alignment.query_end);
    int flag = entry.is_minus() ? kReverse : 0;
    if (!is_primary) flag |= is_new_part ? kSupplementary : kSecondary;
    print("{}\t{}\t{}\t{}\t255\t", sam_name(entry.query, alignment.query, true), flag,
          sam_name(entry.target, alignment.target, false), alignment.target_start + 1);
    put_clipped(entry, is_primary);
    put_field_tags(entry);
    put('\n');
  }

  /// From CIGAR to NM. Only the primary record carries the query's unaligned bases.
  void put_clipped(const Entry& entry, bool is_primary) {
    const Alignment& alignment = entry.alignment;
    const Sequence& query = entry.query;
    const std::int64_t start = is_primary ? query.residues_before : alignment.query_start;
    const std::int64_t end =
        is_primary ? query.record_length() - query.residues_after : alignment.query_end;
    std::array<std::int64_t, 4> clips{start, alignment.query_start - start,
                                      end - alignment.query_end, query.record_length() - end};
    if (entry.is_minus()) std::reverse(clips.begin(), clips.end());
    put_clip(clips[0], 'H');
    put_clip(clips[1], 'S');
    put_cigar(alignment.cigar);
    put_clip(clips[2], 'S');
    put_clip(clips[3], 'H');
    put("\t*\t0\t0\t");
    if (is_protein_) {
      put("*\t*");
      put_score_tags(entry, entry.counts.edits());
      return;
    }
    const std::string bases = sam_bases(part(query, start, end), entry.is_minus());
    put(bases);
    put("\t*");
    const auto skipped = static_cast<std::size_t>(clips[1]);
    put_score_tags(entry, edit_distance(entry, std::string_view(bases).substr(skipped)));
  }

  void put_clip(std::int64_t length, char kind) {
    constexpr std::int64_t kLongestBamRun = (1 << 28) - 1;
    for (; length > 0; length -= kLongestBamRun)
      print("{}{}", std::min(length, kLongestBamRun), kind);
  }

  void write_trailer() override {
    for (std::size_t index = 0; index < coverage_.size(); ++index) {
      if (!coverage_[index].empty()) continue;
      const Sequence& query = document().queries[index];
      print("{}\t{}\t*\t0\t0\t*\t*\t0\t0\t", sam_name(query, index, true), kUnmapped);
      put(is_protein_ || query.residues.empty() ? "*" : sam_bases(query.residues, false));
      put("\t*\n");
    }
  }

  std::vector<Coverage> coverage_;  ///< By query.
  bool is_protein_;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_sam_writer(const Document& document) {
  return std::make_unique<SamWriter>(document);
}

}  // namespace normalign::detail
