#include "normalign/plot.hpp"

#include "io/bytes/line_reader.hpp"
#include "normalign/error.hpp"
#include "report/bounds.hpp"
#include "report/dot_plot.hpp"
#include "report/paf_reader.hpp"
#include "report/report.hpp"

namespace normalign {

void plot(std::ostream& out, const std::string& paf_path, const PlotOptions& options,
          const Execution& execution) {
  detail::check_options(options);
  if (paf_path == "-" && options.annotation == "-") {
    throw UsageError("PAF and --annotation cannot both be standard input");
  }
  const auto annotation = detail::read_annotation(options.annotation, execution);
  detail::LineReader lines(paf_path);
  detail::write_dot_plot(out, detail::read_paf(lines, execution), options, annotation, execution);
}

void plot(std::ostream& out, std::span<const Alignment> alignments, const Sequences& targets,
          const Sequences& queries, const PlotOptions& options, const Execution& execution) {
  detail::check_within(alignments, targets, queries);
  detail::write_dot_plot(out, detail::dot_plot_of(alignments, targets, queries), options,
                         detail::read_annotation(options.annotation, execution), execution);
}

void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries) {
  write_report(out, result, bands, targets, queries, {});
}

void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                  const Execution& execution) {
  detail::write_page(out, result, bands, targets, queries, options,
                     detail::read_annotation(options.annotation, targets, execution));
}

}  // namespace normalign
