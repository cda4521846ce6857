#include "normalign/plot.hpp"

#include "io/bytes/line_reader.hpp"
#include "report/bounds.hpp"
#include "report/dot_plot.hpp"
#include "report/paf_reader.hpp"

namespace normalign {

void plot(std::ostream& out, const std::string& paf_path, const PlotOptions& options,
          const Execution& execution) {
  detail::check_options(options);
  detail::LineReader lines(paf_path);
  detail::write_dot_plot(out, detail::read_paf(lines, execution), options, execution);
}

void plot(std::ostream& out, std::span<const Alignment> alignments, const Sequences& targets,
          const Sequences& queries, const PlotOptions& options) {
  detail::check_within(alignments, targets, queries);
  detail::write_dot_plot(out, detail::dot_plot_of(alignments, targets, queries), options);
}

}  // namespace normalign
