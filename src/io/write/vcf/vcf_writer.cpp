#include <algorithm>
#include <optional>
#include <vector>

#include "io/variants/calls.hpp"
#include "io/write/format_writer.hpp"
#include "io/write/sam/sam_names.hpp"
#include "io/write/vcf/cohort.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kQueryInfoHeader =
    R"(##INFO=<ID=QNAME,Number=1,Type=String,Description="Query record">
##INFO=<ID=QSTART,Number=1,Type=Integer,Description="Query position of the first base of ALT">
##INFO=<ID=QSTRAND,Number=1,Type=String,Description="Query strand">
)";

constexpr std::string_view kStructuralHeader = R"(##ALT=<ID=INV,Description="Inversion">
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="DEL, INS, DUP (a tandem copy is inserted), INV, CPX (a stretch is replaced) or BND">
##INFO=<ID=SVLEN,Number=1,Type=Integer,Description="Length of ALT less that of REF; of an inversion, its length">
##INFO=<ID=END,Number=1,Type=Integer,Description="Last position of the variant">
##INFO=<ID=MATEID,Number=1,Type=String,Description="The breakend that this one is joined to">
)";

std::string_view structural_type(VariantKind kind) {
  switch (kind) {
    case VariantKind::kDeletion: return "DEL";
    case VariantKind::kInsertion: return "INS";
    case VariantKind::kDuplication: return "DUP";
    case VariantKind::kReplacement: return "CPX";
    case VariantKind::kInversion: return "INV";
    case VariantKind::kBreakend: return "BND";
    default: return "";
  }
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

  void end_queries() override {
    const std::vector<Placed> alignments = one_to_one_along_target();
    const bool structural = document().options.structural;
    if (document().genome.empty()) {
      const std::string& sample = document().options.query_genome;
      samples_ = '\t' + (sample.empty() ? "query" : as_word(sample));
      put_header();
      left_out_ = call_variants(alignments, structural,
                                {[&](const Variant& each) { put_variant(each, "\t1"); }});
    } else {
      samples_ += '\t' + document().genome;
      if (!cohort_) cohort_.emplace(document().targets);
      left_out_ += cohort_->add(alignments, structural);
    }
    entries_.clear();
  }

  void write_trailer() override {
    if (cohort_) {
      put_header();
      cohort_->merge(
          [&](const Variant& each, std::string_view calls) { put_variant(each, calls); });
    }
    if (left_out_ > 0) {
      document().warn(
          fmt::format("the VCF leaves out {} indel{} in or beside N or another ambiguity code",
                      left_out_, left_out_ == 1 ? "" : "s"));
    }
  }

  [[nodiscard]] std::vector<Placed> one_to_one_along_target() const {
    std::vector<Placed> alignments;
    alignments.reserve(entries_.size());
    for (const Entry& entry : entries_) {
      alignments.push_back({&entry.alignment, &entry.target, &entry.query,
                            target_records_[entry.alignment.target], entry.counts.matches});
    }
    sort_along_target(alignments);
    const std::optional<std::string> overlap = first_overlap(alignments);
    if (!overlap) return alignments;
    throw UsageError(fmt::format(
        "--format vcf needs one-to-one alignments, but two{} overlap in {}; use local with --mask "
        "residues",
        document().genome.empty() ? "" : " of " + document().genome, *overlap));
  }

  /// Not write_header(), so that a refusal leaves no output.
  void put_header() {
    warn_of_target_names(document(), "VCF");
    print("##fileformat=VCFv4.2\n##source=normalign {}\n", version());
    std::int64_t total = 0;
    for (std::size_t index = 0; index < target_records_.size(); ++index) {
      const Sequence& target = document().targets[index];
      record_starts_.push_back(total);
      if (target_records_[index] != index) continue;
      print("##contig=<ID={},length={}>\n", as_word(target.name), target.record_length());
      total += target.record_length();
    }
    if (!cohort_) put(kQueryInfoHeader);
    if (document().options.structural) put(kStructuralHeader);
    put("##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n");
    print("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT{}\n", samples_);
    monitor().begin_stage(kWritingStage, total);
  }

  void put_variant(const Variant& variant, std::string_view genotypes) {
    print("{}\t{}\t{}\t{}\t{}\t.\tPASS\t", as_word(variant.target->name), variant.position + 1,
          variant.id.empty() ? "." : variant.id, variant.ref, variant.alt);
    const std::string_view type = structural_type(variant.kind);
    if (variant.source != nullptr) {
      print("QNAME={};QSTART={};QSTRAND={}{}", as_info_value(variant.source->query->name),
            variant.query_position + 1, variant.source->is_minus() ? '-' : '+',
            type.empty() ? "" : ";");
    } else if (type.empty()) {
      put('.');
    }
    if (!type.empty()) put_structural_info(variant, type);
    put("\tGT");
    put(genotypes);
    put('\n');
    const std::int64_t reached = record_starts_[variant.record] + variant.position;
    monitor().advance(reached - std::exchange(reached_, reached));
  }

  void put_structural_info(const Variant& variant, std::string_view type) {
    print("SVTYPE={}", type);
    if (variant.kind == VariantKind::kBreakend) {
      const std::size_t dash = variant.id.find('-');
      print(";MATEID={}-{}", variant.id.substr(dash + 1), variant.id.substr(0, dash));
      return;
    }
    print(";SVLEN={};END={}",
          variant.kind == VariantKind::kInversion
              ? variant.end - variant.position - 1
              : std::ssize(variant.alt) - std::ssize(variant.ref),
          variant.end);
  }

  std::vector<std::size_t> target_records_;
  std::vector<Entry> entries_;
  std::optional<Cohort> cohort_;
  std::string samples_;  ///< Each after a tab.
  std::int64_t left_out_ = 0;
  std::vector<std::int64_t> record_starts_;  ///< With the records end to end, for the progress.
  std::int64_t reached_ = 0;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_vcf_writer(const Document& document) {
  return std::make_unique<VcfWriter>(document);
}

}  // namespace normalign::detail
