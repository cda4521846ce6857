#include "io/output_hints.hpp"

#include <fmt/format.h>

#include "core/letters.hpp"
#include "normalign/local.hpp"
#include "options/tables.hpp"

namespace normalign::detail {

Format format_for(const Destination& destination, Format usual) {
  return destination.format ? *destination.format
                            : format_of_path(destination.output).value_or(usual);
}

void hint_at_format(const Destination& destination, Format format, const Execution& execution) {
  if (!execution.on_warning) return;
  if (destination.writer.structural && format != Format::kVcf) {
    execution.on_warning("--structural has no effect without --format vcf");
  }
  if (destination.format) return;
  std::string name = destination.output;
  for (char& c : name) c = to_lower(c);
  if (name.ends_with(".gz")) name.resize(name.rfind('.'));
  struct Ending {
    std::string_view text;
    std::string_view flag;
    Format format;
  };
  for (const Ending& ending : {Ending{".tsv", "tsv", Format::kTsv},
                               {".json", "json", Format::kJson},
                               {".jsonl", "json", Format::kJson},
                               {".paf", "paf", Format::kPaf}}) {
    if (!name.ends_with(ending.text) || format == ending.format) continue;
    execution.on_warning(fmt::format(
        "{0} gets {1}, since the ending {2} does not choose a format; add -f {3} (--format {3})",
        destination.output, format == Format::kPaf ? "PAF" : "the usual format", ending.text,
        ending.flag));
  }
}

void hint_at_overlaps(const Destination& destination, const LocalOptions& options,
                      const Execution& execution) {
  if (!execution.on_warning || destination.output.empty() ||
      format_for(destination, Format::kPaf) != Format::kVcf) {
    return;
  }
  const bool is_one_to_one = options.mask == Mask::kResidues ||
                             (options.preset == Preset::kGenome && !is_given(options, "mask"));
  const bool is_single = options.best || options.max_alignments == 1;
  if (is_one_to_one || is_single) return;
  execution.on_warning(
      "--format vcf will fail after the search if any two alignments overlap, as this one lets "
      "them; use --preset genome with its own mask, or --mask residues");
}

}  // namespace normalign::detail
