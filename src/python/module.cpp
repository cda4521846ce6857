#include <algorithm>
#include <iterator>
#include <sstream>
#include <utility>

#include "bridge.hpp"
#include "keywords.hpp"
#include "normalign/files.hpp"
#include "normalign/plot.hpp"

namespace normalign::python {
namespace {

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

void add_all(Records& records, Sequences more) {
  std::move(more.begin(), more.end(), std::back_inserter(records.sequences));
}

void add_source(Records& records, nb::handle path) {
  records.sources.push_back(lasting_path(path_of(path)));
}

void add_file(Records& records, nb::handle path) {
  const std::string source = path_of(path);
  run_job({}, [&](const Execution& run) { add_all(records, read_sequences(source, run)); });
  add_source(records, path);
}

void add_text(Records& records, const nb::bytes& text, const nb::bytes& role) {
  const std::string name(view_of(role));
  const std::string_view content = view_of(text);
  run_job({}, [&](const Execution& run) { add_all(records, parse_sequences(content, name, run)); });
}

void add_record(Records& records, const nb::bytes& name, const nb::bytes& residues,
                std::int64_t before, std::int64_t after, bool circular) {
  records.sequences.push_back(
      {std::string(view_of(name)), std::string(view_of(residues)), before, after, circular});
}

nb::list names_of(const Records& records) {
  nb::list names;
  for (const Sequence& sequence : records.sequences) names.append(to_python(sequence.name));
  return names;
}

/// `paf` is a list of paths, or PAF itself as bytes, which may have been `read_from` a path.
nb::str plot_paf(nb::handle paf, nb::handle read_from, nb::dict given) {
  const bool in_memory = nb::isinstance<nb::bytes>(paf);
  const std::string text(in_memory ? view_of(nb::borrow<nb::bytes>(paf)) : "");
  std::vector<std::string> paths;
  if (!in_memory) {
    for (const nb::handle path : paf) paths.push_back(path_of(path));
  }
  std::vector<std::string> inputs = paths;
  if (!read_from.is_none()) inputs.push_back(path_of(read_from));
  Keywords keywords(std::move(given), inputs);
  PlotOptions options;
  keywords.take(options_of(options));
  std::string output;
  keywords.take({{output, {.name = "output"}}});

  std::ostringstream svg;
  run_job(keywords.finish(), [&](const Execution& run) {
    if (in_memory) {
      plot_paf_text(svg, text, options, run);
    } else {
      plot_paf_files(svg, paths, options, run);
    }
    if (output.empty()) return;
    OutputFiles files(keywords.inputs());
    files.commit(files.open("--output", output) << svg.str());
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
      .def("add_record", python::add_record)
      .def("add_source", python::add_source)
      .def("names", python::names_of);
  module.def("plot", python::plot_paf, nanobind::arg("paf"), nanobind::arg("read_from").none(),
             nanobind::arg("keywords"));
  python::bind_keyword_help(module);
  python::bind_local(module);
  python::bind_pairwise(module);
  python::bind_writer(module);
}
