#include <fmt/format.h>

#include <ostream>

#include "io/write/format_writer.hpp"
#include "normalign/summary.hpp"

namespace normalign {

void write_summaries(std::ostream& out, std::span<const Summary> summaries) {
  constexpr int kVersion = 1;
  out << "genome\tani\ttarget_percent_aligned\tquery_percent_aligned\tsubstitutions\t"
         "small_indels\tdeletions\tinsertions\tduplications\tinversions\treplacements\t"
         "translocations\talignments\ttarget_length\tquery_length\ttarget_aligned\t"
         "query_aligned\tmatches\tmismatches\tformat_version\n";
  for (const Summary& each : summaries) {
    const std::optional<double> ani = each.ani();
    out << fmt::format("{}\t{}\t{:.2f}\t{:.2f}", detail::as_cell(each.genome),
                       ani ? fmt::format("{:.4f}", *ani) : "NA", each.target_percent_aligned(),
                       each.query_percent_aligned());
    const Differences counts = each.differences.value_or(Differences());
    for (const std::int64_t count :
         {counts.substitutions, counts.small_indels, counts.deletions, counts.insertions,
          counts.duplications, counts.inversions, counts.replacements, counts.translocations}) {
      out << '\t' << (each.differences ? std::to_string(count) : "NA");
    }
    out << fmt::format("\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\n", each.alignments, each.target_length,
                       each.query_length, each.target_aligned, each.query_aligned, each.matches,
                       each.mismatches, kVersion);
  }
}

}  // namespace normalign
