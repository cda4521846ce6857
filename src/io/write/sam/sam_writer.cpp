#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "core/letters.hpp"
#include "io/write/bases.hpp"
#include "io/write/cigar_text.hpp"
#include "io/write/format_writer.hpp"
#include "io/write/sam/sam_names.hpp"

namespace normalign::detail {
namespace {

constexpr int kUnmapped = 4;
constexpr int kReverse = 16;
constexpr int kSecondary = 256;
constexpr int kSupplementary = 2048;

/// If every part of a chromosome listed every other, the file would grow with their square.
constexpr std::size_t kMostPartsFullyLinked = 50;

std::string upper_case(std::string_view residues) {
  std::string letters(residues);
  for (char& c : letters) c = to_upper(c);
  return letters;
}

/// As samtools compares: equal letters agree even where they scored as a mismatch, but for the
/// letter that means "unknown".
Cigar cigar_by_letters(const Entry& entry, bool is_protein) {
  const Alignment& alignment = entry.alignment;
  const auto target_part =
      residues_between(entry.target, alignment.target_start, alignment.target_end);
  const auto query_part = residues_between(entry.query, alignment.query_start, alignment.query_end);
  const std::string target = is_protein ? upper_case(target_part) : plain_bases(target_part);
  const std::string query =
      is_protein ? upper_case(query_part) : plain_bases(query_part, entry.is_minus());
  const char unknown = is_protein ? 'X' : 'N';
  Cigar cigar;
  cigar.reserve(alignment.cigar.size());
  std::size_t t = 0;
  std::size_t q = 0;
  for (const auto [op, length] : alignment.cigar) {
    if (op == Op::kInsertion || op == Op::kDeletion) {
      append(cigar, op, length);
      (op == Op::kInsertion ? q : t) += length;
      continue;
    }
    for (const std::size_t end = t + length; t < end; ++t, ++q) {
      append(cigar, target[t] == query[q] && query[q] != unknown ? Op::kMatch : Op::kMismatch);
    }
  }
  return cigar;
}

/// The query's residues before and after the alignment, on the alignment's strand.
std::pair<std::int64_t, std::int64_t> clips_of(const Entry& entry) {
  const std::int64_t before = entry.stranded_query_start();
  const std::int64_t aligned = entry.alignment.query_end - entry.alignment.query_start;
  return {before, entry.query.record_length() - before - aligned};
}

class SamWriter final : public FormatWriter {
 public:
  explicit SamWriter(const Document& document)
      : FormatWriter(document), target_names_(sam_target_names(document)) {}

 private:
  struct Record {
    Entry entry;
    Role role;
  };

  void write_header(const Entry* /*first*/) override {
    put("@HD\tVN:1.6\tSO:unsorted\n");
    // A caller may pass several regions of one record.
    std::unordered_set<std::string_view> listed;
    for (std::size_t index = 0; index < target_names_.size(); ++index) {
      const std::int64_t length = document().targets[index].record_length();
      if (length > 0 && listed.insert(target_names_[index]).second) {
        print("@SQ\tSN:{}\tLN:{}\n", target_names_[index], length);
      }
    }
    print("@PG\tID:normalign\tPN:normalign\tVN:{}\n", version());
  }

  void begin_queries() override {
    query_names_ = sam_query_names(document());
    coverage_ = QueryCoverage(query_names_.size());
    is_protein_ = document().is_protein();
  }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    const std::int64_t aligned = alignment.query_end - alignment.query_start;
    // Such an alignment has no place in SAM, and leaves its query unmapped.
    if (alignment.target_start == alignment.target_end || aligned == 0) return;
    const Role role = coverage_.add(alignment);
    // Once a query may have further parts, which its SA tag must list, records wait for the end.
    if (held_.empty() &&
        (role == Role::kSecondary || aligned == std::ssize(entry.query.residues))) {
      put_record({entry, role}, "");
    } else {
      held_.push_back({hold(entry), role});
    }
  }

  void end_queries() override {
    put_held_records();
    held_.clear();
    for (std::size_t index = 0; index < query_names_.size(); ++index) {
      if (coverage_.is_aligned(index)) continue;
      const Sequence& query = document().queries[index];
      print("{}\t{}\t*\t0\t0\t*\t*\t0\t0\t", query_names_[index], kUnmapped);
      put(is_protein_ || query.residues.empty() ? "*" : plain_bases(query.residues));
      put("\t*");
      put_tags(last_fields({}));
      put('\n');
    }
  }

  void put_held_records() {
    std::unordered_map<std::size_t, std::vector<const Record*>> parts_by_query;
    for (const Record& record : held_) {
      if (record.role == Role::kSecondary) continue;
      parts_by_query[record.entry.alignment.query].push_back(&record);
    }
    std::vector<std::string> links(held_.size());
    const auto link_to = [&](const Record* part) -> const std::string& {
      std::string& link = links[static_cast<std::size_t>(part - held_.data())];
      if (link.empty()) link = describe_part(part->entry);
      return link;
    };
    for (const Record& record : held_) {
      std::string other_parts;
      if (record.role != Role::kSecondary) {
        std::span parts(parts_by_query[record.entry.alignment.query]);
        if (record.role == Role::kSupplementary && parts.size() > kMostPartsFullyLinked) {
          parts = parts.first(1);
        }
        for (const Record* part : parts) {
          if (part != &record) other_parts += link_to(part);
        }
      }
      put_record(record, other_parts);
      count_written(record.entry);
    }
  }

  /// An element of SA. As in minimap2, its CIGAR gives the extent and not each gap.
  [[nodiscard]] std::string describe_part(const Entry& entry) const {
    const ColumnCounts counts = count_columns(cigar_by_letters(entry, is_protein_));
    const std::int64_t offset_gaps = std::min(counts.inserted, counts.deleted);
    const auto [before, after] = clips_of(entry);
    fmt::memory_buffer cigar;
    append_run(cigar, before, 'S');
    append_run(cigar, counts.matches + counts.mismatches + offset_gaps, 'M');
    append_run(cigar, counts.inserted - offset_gaps, 'I');
    append_run(cigar, counts.deleted - offset_gaps, 'D');
    append_run(cigar, after, 'S');
    return fmt::format("{},{},{},{},{},{};", target_names_[entry.alignment.target],
                       entry.alignment.target_start + 1, entry.strand(), fmt::to_string(cigar),
                       entry.mapping_quality(), counts.edits());
  }

  void put_record(const Record& record, const std::string& other_parts) {
    const auto& [entry, role] = record;
    const Alignment& alignment = entry.alignment;
    const Sequence& query = entry.query;
    int flag = entry.is_minus() ? kReverse : 0;
    if (role != Role::kPrimary) flag |= role == Role::kSecondary ? kSecondary : kSupplementary;
    print("{}\t{}\t{}\t{}\t{}\t", query_names_[alignment.query], flag,
          target_names_[alignment.target], alignment.target_start + 1, entry.mapping_quality());

    // Callers of structural variants ignore the SA of a record with a hard clip, so then N stands
    // for what lies outside a region.
    const bool has_whole_query =
        role == Role::kPrimary &&
        (std::ssize(query.residues) == query.record_length() || !other_parts.empty());
    const char clip = has_whole_query ? 'S' : 'H';
    const auto [before, after] = clips_of(entry);
    const Cigar cigar = cigar_by_letters(entry, is_protein_);
    put_run(before, clip);
    put_cigar(cigar);
    put_run(after, clip);

    put("\t*\t0\t0\t");
    const std::string_view shown =
        has_whole_query ? query.residues
                        : residues_between(query, alignment.query_start, alignment.query_end);
    const bool is_padded = has_whole_query && !is_protein_;
    if (is_padded) put_unknown(entry.is_minus() ? query.residues_after : query.residues_before);
    put(is_protein_ ? "*" : plain_bases(shown, entry.is_minus()));
    if (is_padded) put_unknown(entry.is_minus() ? query.residues_before : query.residues_after);
    put("\t*");
    put_score_tags(entry, count_columns(cigar).edits());
    put_tags(entry.extras.fields);
    put_rank_tags(entry, role);
    if (!other_parts.empty()) print("\tSA:Z:{}", other_parts);
    put_tags(last_fields(alignment));
    put_cs_tag(entry, is_protein_);
    put('\n');
  }

  void put_unknown(std::int64_t count) {
    constexpr std::int64_t kAtOnce = 1 << 16;
    for (; count > 0; count -= kAtOnce) put(std::string(std::min(count, kAtOnce), 'N'));
  }

  std::vector<std::string> target_names_;
  std::vector<std::string> query_names_;
  QueryCoverage coverage_{0};
  bool is_protein_ = false;
  std::vector<Record> held_;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_sam_writer(const Document& document) {
  return std::make_unique<SamWriter>(document);
}

}  // namespace normalign::detail
