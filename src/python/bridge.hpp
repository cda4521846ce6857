#pragma once

#include <nanobind/nanobind.h>

#include <functional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/extras.hpp"
#include "normalign/local.hpp"

// The module is private. It trades in dicts, which the Python package turns into its classes.
namespace normalign::python {

namespace nb = nanobind;

/// Records read or copied once, and shared by the calls that follow.
struct Records {
  Sequences sequences;
  std::vector<std::string> sources;  ///< The files they came from, which no output may overwrite.
};

/// The target of every search. It takes the records' sequences, and keeps their sources.
struct IndexedRecords {
  explicit IndexedRecords(Records& records)
      : index(std::move(records.sequences)), origin{{}, records.sources} {}

  Index index;
  Records origin;
};

/// A path that still names its file after a change of directory.
std::string lasting_path(const std::string& path);

std::vector<std::string> sources_of(const Records& first, const Records& second);

/// Runs `job` without the GIL. Meanwhile its warnings become Python's, and an exception from a
/// signal handler, such as KeyboardInterrupt, cancels it.
void run_job(Execution execution, const std::function<void(const Execution&)>& job);

/// Makes the library's exceptions arrive as the package's.
void translate_errors();

/// Bytes that are not UTF-8 become U+FFFD, as in the JSON output.
nb::str to_python(std::string_view text);
/// A string or path as the bytes that the file system uses.
std::string path_of(nb::handle path);

/// Calls visit(name, member) for each member of an alignment that only some jobs set.
template <class AnAlignment, class Visit>
void for_each_optional_member(AnAlignment& alignment, const Visit& visit) {
  visit("normalized_score", alignment.normalized_score);
  visit("chain", alignment.chain);
  visit("evalue", alignment.evalue);
  visit("link", alignment.link);
  visit("mapping_quality", alignment.mapping_quality);
}

/// The fields that every alignment has in the JSON output, and then its extras.
nb::dict fields_of(const Alignment& alignment, const Sequence& target, const Sequence& query,
                   const Extras& extras = {});

/// What --stats would write.
template <class Result>
nb::object stats_of(const Result& result) {
  std::ostringstream json;
  write_stats(json, result);
  return nb::module_::import_("json").attr("loads")(to_python(json.str()));
}

void bind_keyword_help(nb::module_& module);
void bind_local(nb::module_& module);
void bind_pairwise(nb::module_& module);
void bind_writer(nb::module_& module);

}  // namespace normalign::python
