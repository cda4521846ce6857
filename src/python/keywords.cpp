#include "python/keywords.hpp"

#include <algorithm>
#include <cmath>

#include "normalign/error.hpp"
#include "python/bridge.hpp"
#include "runtime/threads.hpp"

namespace normalign::python {
namespace {

[[noreturn]] void refuse_type(const char* name, nb::handle given, const char* wanted) {
  const std::string message =
      std::string(name) + " must be " + wanted + ", not " + nb::inst_name(given).c_str();
  throw nb::type_error(message.c_str());
}

nb::object as_integer(const char* name, nb::handle given) {
  if (PyIndex_Check(given.ptr()) == 0) refuse_type(name, given, "an integer");
  return given.attr("__index__")();
}

}  // namespace

void Keywords::take_signed(const char* name, Decimal& value) {
  if (const nb::object given = pop(name); !given.is_none()) value = to_decimal(name, given);
}

Scoring Keywords::take_scoring() {
  Scoring scoring;
  take("match", scoring.match);
  take("mismatch", scoring.mismatch);
  take("gap_open", scoring.gap_open);
  take("gap_extend", scoring.gap_extend);
  take("alphabet", scoring.alphabet,
       {{"auto", Alphabet::kAuto}, {"dna", Alphabet::kDna}, {"protein", Alphabet::kProtein}});
  take("soft_mask", scoring.soft_mask);
  std::optional<std::string> matrix;
  take("matrix", matrix);
  if (matrix) scoring.matrix = load_matrix(*matrix);
  return scoring;
}

Execution Keywords::finish() {
  Execution execution;
  std::int64_t threads = 0;
  take("threads", threads);
  execution.threads =
      static_cast<int>(std::clamp<std::int64_t>(threads, -1, detail::kMostThreads + 1));
  detail::thread_count(execution);
  take("simd", execution.simd,
       {{"auto", Simd::kAuto},
        {"avx512", Simd::kAvx512},
        {"avx2", Simd::kAvx2},
        {"sse4", Simd::kSse4},
        {"neon", Simd::kNeon},
        {"scalar", Simd::kScalar}});
  if (values_.size() > 0) {
    const std::string name = nb::repr(values_.keys()[0]).c_str();
    throw nb::type_error(("unexpected keyword argument " + name).c_str());
  }
  return execution;
}

nb::object Keywords::pop(const char* name) { return values_.attr("pop")(name, nb::none()); }

void Keywords::refuse(const char* name, const std::string& cause) {
  throw UsageError(std::string(name) + ": " + cause);
}

void Keywords::convert(const char* name, nb::handle given, bool& value) {
  if (!nb::hasattr(given, "__float__")) refuse_type(name, given, "True or False");
  value = static_cast<bool>(nb::bool_(given));
}

void Keywords::convert(const char* name, nb::handle given, std::int64_t& value) {
  if (!nb::try_cast(as_integer(name, given), value)) refuse(name, "out of range");
}

void Keywords::convert(const char* name, nb::handle given, std::uint64_t& value) {
  if (!nb::try_cast(as_integer(name, given), value)) refuse(name, "out of range");
}

void Keywords::convert(const char* name, nb::handle given, std::vector<std::int64_t>& values) {
  if (!nb::hasattr(given, "__iter__")) {
    convert(name, given, values.emplace_back());
    return;
  }
  for (const nb::handle each : given) convert(name, each, values.emplace_back());
  if (values.empty()) refuse(name, "needs at least one value");
}

Decimal Keywords::to_decimal(const char* name, nb::handle given) {
  // Forgives the noise of 0.1 + 0.2 or of a 32-bit float, but not a value such as 1 / 3.
  constexpr double kNoise = 1e-7;
  if (!nb::hasattr(given, "__float__")) refuse_type(name, given, "a number");
  double number = 0;
  if (!nb::try_cast(given, number)) refuse(name, "out of range");
  Decimal value;
  try {
    value = number;
  } catch (const UsageError& error) {
    refuse(name, error.what());
  }
  if (std::abs(value.to_double() - number) > kNoise * std::abs(number)) {
    refuse(name, "must have at most six decimal places");
  }
  return value;
}

void Keywords::convert(const char* name, nb::handle given, Decimal& value) {
  value = to_decimal(name, given);
  if (value < Decimal()) refuse(name, "must not be negative");
}

void Keywords::convert(const char* name, nb::handle given, std::string& value) {
  if (!nb::isinstance<nb::str>(given) && !nb::hasattr(given, "__fspath__")) {
    refuse_type(name, given, "a string");
  }
  value = path_of(given);
}

}  // namespace normalign::python
