#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"

namespace normalign::python {

namespace nb = nanobind;

/// The keywords of one call. Each is taken once; one that is absent or None changes nothing.
/// A wrong type raises TypeError and a wrong value UsageError, both naming the keyword.
class Keywords {
 public:
  explicit Keywords(nb::dict values) : values_(std::move(values)) {}

  template <class Value>
  void take(const char* name, Value& value) {
    if (const nb::object given = pop(name); !given.is_none()) convert(name, given, value);
  }

  template <class Value>
  void take(const char* name, std::optional<Value>& value) {
    if (const nb::object given = pop(name); !given.is_none()) convert(name, given, value.emplace());
  }

  template <class Value>
  void take(const char* name, Value& value,
            std::initializer_list<std::pair<std::string_view, Value>> choices) {
    std::optional<std::string> given;
    take(name, given);
    if (!given) return;
    std::string names;
    for (const auto& [text, choice] : choices) {
      if (text == *given) {
        value = choice;
        return;
      }
      names.append(names.empty() ? "" : ", ").append(text);
    }
    refuse(name, "must be one of " + names);
  }

  /// take() refuses a negative Decimal.
  void take_signed(const char* name, Decimal& value);
  Scoring take_scoring();
  /// Takes `threads` and `simd`, and raises TypeError if any other keyword is left.
  Execution finish();

 private:
  nb::object pop(const char* name);
  static Decimal to_decimal(const char* name, nb::handle given);
  [[noreturn]] static void refuse(const char* name, const std::string& cause);
  static void convert(const char* name, nb::handle given, bool& value);
  static void convert(const char* name, nb::handle given, std::int64_t& value);
  static void convert(const char* name, nb::handle given, std::uint64_t& value);
  static void convert(const char* name, nb::handle given, Decimal& value);
  /// From one integer or several.
  static void convert(const char* name, nb::handle given, std::vector<std::int64_t>& values);
  /// From a string or a path.
  static void convert(const char* name, nb::handle given, std::string& value);

  nb::dict values_;
};

}  // namespace normalign::python
