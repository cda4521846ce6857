#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

#include "io/text.hpp"
#include "io/write/format_writer.hpp"
#include "io/write/sam/sam_names.hpp"
#include "io/write/vcf/variants.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

/// For each sequence, the first of the same name, since a caller may pass several regions of one
/// record.
std::vector<std::size_t> record_numbers(const Sequences& sequences) {
  std::unordered_map<std::string_view, std::size_t> first;
  std::vector<std::size_t> numbers;
  numbers.reserve(sequences.size());
  for (const Sequence& sequence : sequences) {
    numbers.push_back(first.emplace(sequence.name, numbers.size()).first->second);
  }
  return numbers;
}

/// One side of an alignment.
struct Footprint {
  std::size_t record;
  std::int64_t start;
  std::int64_t end;
  const Entry* entry;
};

void sort_and_require_disjoint(std::vector<Footprint>& footprints, const Sequences& sequences,
                               std::string_view side) {
  std::ranges::sort(footprints, {},
                    [](const Footprint& each) { return std::pair(each.record, each.start); });
  const auto first = std::ranges::adjacent_find(footprints, [](const auto& a, const auto& b) {
    return a.record == b.record && b.start < a.end;
  });
  if (first == footprints.end()) return;
  throw UsageError(
      fmt::format("--format vcf needs one-to-one alignments, but two overlap in {} {} at {}-{}; "
                  "use local with --mask residues",
                  side, in_quotes(sequences[first->record].name), first[1].start + 1,
                  std::min(first->end, first[1].end)));
}

std::string as_info_value(std::string_view name) {
  std::string value;
  for (const char c : as_word(name)) {
    if (std::string_view("%,;=").find(c) == std::string_view::npos) {
      value += c;
    } else {
      value += fmt::format("%{:02X}", static_cast<int>(c));
    }
  }
  return value;
}

class VcfWriter final : public FormatWriter {
 public:
  explicit VcfWriter(const Document& document)
      : FormatWriter(document), target_records_(record_numbers(document.targets)) {
    if (document.is_protein()) throw UsageError("--format vcf is for DNA, not protein");
  }

 private:
  void write_entry(const Entry& entry) override {
    if (entry.counts.matches + entry.counts.mismatches > 0) entries_.push_back(hold(entry));
  }

  void write_trailer() override {
    const std::vector<const Entry*> entries = one_to_one_along_target();
    put_header();
    std::int64_t left_out = 0;
    for (auto first = entries.begin(); first != entries.end();) {
      const Sequence& target = (*first)->target;
      const auto last = std::find_if(first, entries.end(),
                                     [&](const Entry* entry) { return &entry->target != &target; });
      const std::string name = as_word(target.name);
      left_out +=
          call_variants({first, last}, [&](const Variant& each) { put_variant(name, each); });
      first = last;
    }
    if (left_out > 0) {
      document().warn(
          fmt::format("the VCF leaves out {} indel{} in or beside N or another ambiguity code",
                      left_out, left_out == 1 ? "" : "s"));
    }
  }

  [[nodiscard]] std::vector<const Entry*> one_to_one_along_target() const {
    const std::vector<std::size_t> query_records = record_numbers(document().queries);
    std::vector<Footprint> in_target;
    std::vector<Footprint> in_query;
    for (const Entry& entry : entries_) {
      const Alignment& each = entry.alignment;
      in_target.push_back(
          {target_records_[each.target], each.target_start, each.target_end, &entry});
      in_query.push_back({query_records[each.query], each.query_start, each.query_end, &entry});
    }
    sort_and_require_disjoint(in_target, document().targets, "target");
    sort_and_require_disjoint(in_query, document().queries, "query");
    std::vector<const Entry*> entries;
    entries.reserve(in_target.size());
    for (const Footprint& footprint : in_target) entries.push_back(footprint.entry);
    return entries;
  }

  /// Not write_header(), so that a refusal leaves no output.
  void put_header() {
    warn_of_target_names(document(), "VCF");
    print("##fileformat=VCFv4.2\n##source=normalign {}\n", version());
    for (std::size_t index = 0; index < target_records_.size(); ++index) {
      const Sequence& target = document().targets[index];
      if (target_records_[index] != index) continue;
      print("##contig=<ID={},length={}>\n", as_word(target.name), target.record_length());
    }
    put(R"(##INFO=<ID=QNAME,Number=1,Type=String,Description="Query record">
##INFO=<ID=QSTART,Number=1,Type=Integer,Description="Query position of the first base of ALT">
##INFO=<ID=QSTRAND,Number=1,Type=String,Description="Query strand">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
)");
    const std::string& sample = document().options.query_genome;
    print("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}\n",
          sample.empty() ? "query" : as_word(sample));
  }

  void put_variant(const std::string& target, const Variant& variant) {
    print("{}\t{}\t.\t{}\t{}\t.\tPASS\t", target, variant.position + 1, variant.ref, variant.alt);
    if (variant.source == nullptr) {
      put('.');
    } else {
      print("QNAME={};QSTART={};QSTRAND={}", as_info_value(variant.source->query.name),
            variant.query_position + 1, variant.source->strand());
    }
    put("\tGT\t1\n");
  }

  std::vector<std::size_t> target_records_;
  std::vector<Entry> entries_;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_vcf_writer(const Document& document) {
  return std::make_unique<VcfWriter>(document);
}

}  // namespace normalign::detail
