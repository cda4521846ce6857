#include <algorithm>
#include <iterator>
#include <optional>
#include <sstream>
#include <utility>

#include "io/bytes/output_file.hpp"
#include "io/read/aligned_fasta.hpp"
#include "io/read/sequence_formats.hpp"
#include "normalign/plot.hpp"
#include "python/bridge.hpp"
#include "python/keywords.hpp"
#include "report/paf_reader.hpp"

namespace normalign::python {
namespace {

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

void add_all(Records& records, Sequences more) {
  std::move(more.begin(), more.end(), std::back_inserter(records.sequences));
}

void add_file(Records& records, nb::handle path) {
  const std::string source = path_of(path);
  run_job({}, [&](const Execution& run) { add_all(records, read_sequences(source, run)); });
  records.sources.push_back(source);
}

void add_text(Records& records, const nb::bytes& text, const nb::bytes& role) {
  const std::string name(view_of(role));
  const std::string_view content = view_of(text);
  run_job({}, [&](const Execution& run) {
    detail::RecordCollector collector(name, std::nullopt, run);
    add_all(records, detail::read_records(detail::Input::from_memory(content, name), collector));
  });
}

void add_residues(Records& records, const nb::bytes& name, const nb::bytes& residues) {
  records.sequences.push_back({std::string(view_of(name)), std::string(view_of(residues))});
}

nb::list names_of(const Records& records) {
  nb::list names;
  for (const Sequence& sequence : records.sequences) names.append(to_python(sequence.name));
  return names;
}

nb::list read_rows(nb::handle path) {
  nb::list rows;
  for (const Sequence& row : detail::read_aligned_fasta(path_of(path))) {
    rows.append(nb::make_tuple(to_python(row.name), to_python(row.residues)));
  }
  return rows;
}

/// `paf` is a path, or PAF itself as bytes.
nb::str plot_paf(nb::handle paf, nb::dict given) {
  Keywords keywords(std::move(given));
  PlotOptions options;
  keywords.take("width", options.width);
  keywords.take("height", options.height);
  keywords.take("title", options.title);
  keywords.take("crop", options.crop);
  keywords.take("color", options.color,
                {{"auto", PlotColor::kAuto},
                 {"score", PlotColor::kScore},
                 {"identity", PlotColor::kIdentity},
                 {"strand", PlotColor::kStrand}});
  std::optional<std::string> output;
  keywords.take("output", output);
  const bool in_memory = nb::isinstance<nb::bytes>(paf);
  const std::string source =
      in_memory ? std::string(view_of(nb::borrow<nb::bytes>(paf))) : path_of(paf);

  std::ostringstream svg;
  run_job(keywords.finish(), [&](const Execution& run) {
    std::vector<std::string> inputs;
    if (in_memory) {
      detail::LineReader lines(detail::Input::from_memory(source, "the list"));
      detail::write_dot_plot(svg, detail::read_paf(lines, run), options);
    } else {
      plot(svg, source, options, run);
      inputs.push_back(source);
    }
    if (!output) return;
    detail::OutputFile file(*output, inputs);
    file.stream() << svg.str();
    file.commit();
  });
  return to_python(svg.str());
}

}  // namespace
}  // namespace normalign::python

NB_MODULE(_native, module) {
  namespace python = normalign::python;
  // A job left running in a daemon thread at exit is no leak to tell the user about.
  nanobind::set_leak_warnings(false);
  python::translate_errors();
  module.attr("version") = python::to_python(normalign::version());
  nanobind::class_<python::Records>(module, "Records")
      .def(nanobind::init<>())
      .def("add_file", python::add_file)
      .def("add_text", python::add_text)
      .def("add_residues", python::add_residues)
      .def("names", python::names_of);
  module.def("read_rows", python::read_rows);
  module.def("plot", python::plot_paf);
  python::bind_local(module);
  python::bind_pairwise(module);
}
