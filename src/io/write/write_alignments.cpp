#include "io/write/format_writer.hpp"
#include "normalign/error.hpp"

namespace normalign {

std::unique_ptr<detail::AlignmentWriter> detail::make_writer(std::ostream& out, Format format,
                                                             const Sequences& targets,
                                                             const Sequences& queries) {
  const Document document{out, targets, queries};
  switch (format) {
    case Format::kPaf: return make_paf_writer(document);
    case Format::kSam: return make_sam_writer(document);
    case Format::kMaf: return make_maf_writer(document);
    case Format::kTsv: return make_tsv_writer(document);
    case Format::kJson: return make_json_writer(document);
    case Format::kText: return make_text_writer(document);
  }
  throw UsageError("--format: unknown format");
}

void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries) {
  const auto writer = detail::make_writer(out, format, targets, queries);
  for (const Alignment& alignment : alignments) writer->write(alignment, {});
  writer->finish();
}

}  // namespace normalign
