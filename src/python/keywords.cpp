#include "keywords.hpp"

#include <algorithm>

#include "bridge.hpp"
#include "normalign/error.hpp"

namespace normalign::python {
namespace {

/// One keyword's value, on its way to the text that its option reads.
struct Given {
  const std::string& name;
  nb::handle value;

  [[noreturn]] void refuse(const std::string& cause) const {
    throw UsageError(name + ": " + cause);
  }

  void require(bool has_type, const char* wanted) const {
    if (has_type) return;
    const std::string message =
        name + " must be " + wanted + ", not " + nb::inst_name(value).c_str();
    throw nb::type_error(message.c_str());
  }

  [[nodiscard]] std::string integer() const {
    require(PyIndex_Check(value.ptr()) != 0, "an integer");
    return nb::str(value.attr("__index__")()).c_str();
  }

  /// From one integer or several.
  [[nodiscard]] std::string integers() const {
    if (!nb::hasattr(value, "__iter__")) return integer();
    std::string list;
    for (const nb::handle each : value) list += ',' + Given{name, each}.integer();
    if (list.empty()) refuse("needs at least one value");
    return list.substr(1);
  }

  [[nodiscard]] double real() const {
    require(nb::hasattr(value, "__float__"), "a number");
    double number = 0;
    if (!nb::try_cast(value, number)) refuse("out of range");
    return number;
  }

  /// Rounded to six places, so that 70 / 1500 will do.
  [[nodiscard]] Decimal decimal() const {
    const double number = real();
    try {
      return number;
    } catch (const UsageError& error) {
      refuse(error.what());
    }
  }

  [[nodiscard]] std::string text(OptionType type) const {
    switch (type) {
      case OptionType::kSwitch:
        require(nb::hasattr(value, "__float__"), "True or False");
        return nb::bool_(value) ? "true" : "false";
      case OptionType::kInteger: return integer();
      case OptionType::kIntegers: return integers();
      case OptionType::kDecimal: return decimal().to_string();
      case OptionType::kReal: return nb::repr(nb::float_(real())).c_str();
      default:
        require(nb::isinstance<nb::str>(value) || nb::hasattr(value, "__fspath__"), "a string");
        return path_of(value);
    }
  }
};

}  // namespace

void Keywords::take(const OptionTable& table) {
  for (const Option& option : table) {
    std::string name = option.name;
    std::replace(name.begin(), name.end(), '-', '_');
    nb::object value = pop(name);
    if (value.is_none()) continue;
    if (option.is_input && nb::hasattr(value, "read")) value = copy_of(value);
    const Given given{name, value};
    const std::string text = given.text(option.type);
    if (text.empty() && option.value_name == "FILE") given.refuse("must not be empty");
    option.set(text);
    if (option.is_input) inputs_.push_back(lasting_path(text));
  }
}

nb::object Keywords::copy_of(nb::handle file) {
  const nb::object inputs = nb::module_::import_("normalign._inputs");
  if (const nb::object path = inputs.attr("path_behind")(file); !path.is_none()) {
    inputs_.push_back(lasting_path(path_of(path)));
  }
  return copies_.emplace_back(inputs.attr("temporary_copy")(file)).attr("name");
}

void Keywords::take_matrix(Scoring& scoring) {
  const std::string name = "matrix";
  const nb::object value = values_.attr("get")(name.c_str());
  if (!nb::hasattr(value, "alphabet")) return;
  pop(name);
  const nb::object table = nb::module_::import_("normalign._inputs").attr("matrix_table")(value);
  SubstitutionMatrix& matrix = scoring.matrix.emplace();
  matrix.name = "given as an array";
  matrix.letters = nb::str(nb::object(table[0])).c_str();
  for (const nb::handle score : nb::object(table[1]))
    matrix.scores.push_back(Given{name, score}.decimal());
}

nb::object Keywords::pop(const std::string& name) {
  known_.append(name.c_str());
  return values_.attr("pop")(name.c_str(), nb::none());
}

Execution Keywords::finish() {
  Execution execution;
  take(options_of(execution));
  if (values_.size() > 0) {
    const nb::object name = values_.keys()[0];
    std::string message = std::string("unexpected keyword argument ") + nb::repr(name).c_str();
    for (const nb::handle meant :
         nb::module_::import_("difflib").attr("get_close_matches")(name, known_, 1, 0.75)) {
      message += std::string("; did you mean ") + nb::repr(meant).c_str() + "?";
    }
    throw nb::type_error(message.c_str());
  }
  return execution;
}

}  // namespace normalign::python
