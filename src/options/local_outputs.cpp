#include "normalign/files.hpp"
#include "options/tables.hpp"

namespace normalign {

OptionTable options_of(LocalOutputs& outputs) {
  OptionTable table = options_of(outputs, Format::kPaf);
  detail::add_group(
      table, "Output",
      {
          {outputs.summary,
           {.name = "summary", .help = "write each genome's ANI and differences as TSV"}},
          {outputs.report, {.name = "report", .help = "also write an HTML page to explore"}},
          {outputs.annotation,
           {.name = "annotation",
            .help = "the target's genes for the report: GFF3, GTF, BED or GenBank",
            .is_input = true}},
          {outputs.stats, {.name = "stats", .help = "write work counts and timings as JSON"}},
      });
  return table;
}

}  // namespace normalign
