#pragma once

#include <nanobind/nanobind.h>

#include <string>
#include <utility>
#include <vector>

#include "normalign/execution.hpp"
#include "normalign/options.hpp"
#include "normalign/scoring.hpp"

namespace normalign::python {

namespace nb = nanobind;

/// The keywords of one call. Each is taken once; one that is absent or None changes nothing.
/// A wrong type raises TypeError and a wrong value UsageError, both naming the keyword.
class Keywords {
 public:
  /// `inputs` are the files that the call's sequences came from.
  explicit Keywords(nb::dict values, std::vector<std::string> inputs = {})
      : values_(std::move(values)), inputs_(std::move(inputs)) {}

  /// Sets each option of the table from the keyword of its name, with _ for -.
  void take(const OptionTable& table);
  /// Takes `matrix` if it is no name or path, but a Biopython substitution matrix.
  void take_matrix(Scoring& scoring);
  /// Both, for the options of a job that scores.
  template <class Options>
  void take(Options& options, Scoring& scoring) {
    take_matrix(scoring);
    take(options_of(options));
  }
  /// A keyword that is in no table; None if it is absent.
  nb::object pop(const std::string& name);
  /// Takes `threads` and `simd`, and raises TypeError if any other keyword is left.
  Execution finish();

  /// The sequences' files and those that the keywords named, which no output may replace.
  [[nodiscard]] const std::vector<std::string>& inputs() const { return inputs_; }

 private:
  /// The path of a copy of an open file, which lasts as long as this object.
  nb::object copy_of(nb::handle file);

  nb::dict values_;
  std::vector<std::string> inputs_;
  std::vector<nb::object> copies_;
  nb::list known_;  ///< The keywords that were asked for.
};

}  // namespace normalign::python
