#include <string>
#include <utility>

#include "core/letters.hpp"
#include "io/write/format_writer.hpp"
#include "normalign/error.hpp"

namespace normalign {

std::unique_ptr<detail::AlignmentWriter> detail::make_writer(std::ostream& out, Format format,
                                                             const Sequences& targets,
                                                             const Sequences& queries,
                                                             const WriterOptions& options,
                                                             const Execution& execution) {
  const Document document{out, targets, queries, options, execution};
  switch (format) {
    case Format::kPaf: return make_paf_writer(document);
    case Format::kSam: return make_sam_writer(document);
    case Format::kMaf: return make_maf_writer(document);
    case Format::kTsv: return make_tsv_writer(document);
    case Format::kJson: return make_json_writer(document);
    case Format::kText: return make_text_writer(document);
    case Format::kBed: return make_bed_writer(document);
    case Format::kChain: return make_chain_writer(document);
    case Format::kVcf: return make_vcf_writer(document);
  }
  throw UsageError("--format: unknown format");
}

std::optional<Format> format_of_path(std::string_view path) {
  std::string name(path);
  for (char& c : name) c = detail::to_lower(c);
  if (name.ends_with(".bam")) {
    throw UsageError(
        fmt::format("--output: BAM is not written directly; pipe SAM instead: normalign ... -f sam "
                    "| samtools sort -o {}",
                    path));
  }
  if (name.ends_with(".gz")) name.resize(name.rfind('.'));
  for (const auto& [ending, format] : {std::pair{".sam", Format::kSam},
                                       {".maf", Format::kMaf},
                                       {".bed", Format::kBed},
                                       {".chain", Format::kChain},
                                       {".vcf", Format::kVcf}}) {
    if (name.ends_with(ending)) return format;
  }
  return std::nullopt;
}

void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries) {
  write_alignments(out, format, alignments, targets, queries, {});
}

void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries,
                      const WriterOptions& options, const Execution& execution) {
  const auto writer = detail::make_writer(out, format, targets, queries, options, execution);
  writer->write_all(alignments);
  writer->finish();
}

}  // namespace normalign
