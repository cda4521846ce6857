#include "normalign/plot.hpp"

#include "core/cigar.hpp"
#include "io/bytes/line_reader.hpp"
#include "report/bounds.hpp"
#include "report/dot_plot.hpp"
#include "report/paf_reader.hpp"

namespace normalign {

void plot(std::ostream& out, const std::string& paf_path, const PlotOptions& options,
          const Execution& execution) {
  detail::check_options(options);
  detail::LineReader lines(paf_path);
  detail::write_dot_plot(out, detail::read_paf(lines, execution), options);
}

void plot(std::ostream& out, std::span<const Alignment> alignments, const Sequences& targets,
          const Sequences& queries, const PlotOptions& options) {
  detail::check_within(alignments, targets, queries);
  detail::DotPlot picture;
  for (const Sequence& one : targets) picture.targets.push_back({one.name, one.record_length()});
  for (const Sequence& one : queries) picture.queries.push_back({one.name, one.record_length()});
  for (const Alignment& alignment : alignments) {
    const detail::ColumnCounts counts = detail::count_columns(alignment.cigar);
    picture.traces.push_back(detail::trace_of(alignment, counts.matches, counts.columns()));
  }
  detail::write_dot_plot(out, picture, options);
}

}  // namespace normalign
