// The readers, for content that the caller holds.

#include "io/read/sequence_formats.hpp"
#include "normalign/plot.hpp"
#include "report/paf_reader.hpp"

namespace normalign {

Sequences parse_sequences(std::string_view content, const std::string& name,
                          const Execution& execution) {
  detail::RecordCollector records(name, std::nullopt, execution);
  return detail::read_records(detail::Input::from_memory(content, name), records);
}

void plot_paf_text(std::ostream& out, const std::string& paf, const PlotOptions& options,
                   const Execution& execution) {
  detail::LineReader lines(detail::Input::from_memory(paf, "the list"));
  detail::write_dot_plot(out, detail::read_paf(lines, execution), options,
                         detail::read_annotation(options.annotation, execution), execution);
}

}  // namespace normalign
