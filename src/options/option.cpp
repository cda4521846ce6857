#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>

#include "normalign/error.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

using Integers = std::vector<std::int64_t>;

struct NumberRange {
  double least;
  std::optional<double> most;

  void check(double value, const std::string& text) const {
    if (value >= least && value <= most.value_or(value)) return;
    if (most) throw UsageError(fmt::format("must be from {} to {}, not {}", least, *most, text));
    if (least == 0) throw UsageError("must not be negative, but is " + text);
    throw UsageError(fmt::format("must be at least {}, not {}", least, text));
  }
};

template <class Number>
bool parse_whole_text(const std::string& text, Number& value) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end;
}

void parse_value(const std::string& text, NumberRange /*range*/, bool& value) {
  if (text != "true" && text != "false") throw UsageError("must be true or false");
  value = text == "true";
}

template <std::integral Integer>
void parse_value(const std::string& text, NumberRange range, Integer& value) {
  const auto least = static_cast<Integer>(range.least);
  const Integer most =
      range.most == detail::kUnbounded
          ? std::numeric_limits<Integer>::max()
          : static_cast<Integer>(range.most.value_or(std::numeric_limits<std::int32_t>::max()));
  if (!parse_whole_text(text, value) || value < least || value > most) {
    throw UsageError(fmt::format("'{}' is not a whole number from {} to {}", text, least, most));
  }
}

void parse_value(const std::string& text, NumberRange range, Integers& values) {
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t comma = std::min(text.find(',', start), text.size());
    parse_value(text.substr(start, comma - start), range, values.emplace_back());
    start = comma + 1;
  }
}

void parse_value(const std::string& text, NumberRange range, Decimal& value) {
  value = Decimal::parse(text);
  range.check(value.to_double(), text);
}

void parse_value(const std::string& text, NumberRange range, double& value) {
  if (!parse_whole_text(text.substr(text.starts_with('+') ? 1 : 0), value) ||
      !std::isfinite(value)) {
    throw UsageError("'" + text + "' is not a finite number");
  }
  range.check(value, text);
}

void parse_value(const std::string& text, NumberRange /*range*/, std::string& value) {
  value = text;
}

template <class Value>
void parse_value(const std::string& text, NumberRange range, std::optional<Value>& value) {
  parse_value(text, range, value.emplace());
}

template <class Value>
std::optional<std::string> text_of(const Value& value) {
  if constexpr (std::same_as<Value, Decimal>) {
    return value.to_string();
  } else if constexpr (std::same_as<Value, Integers>) {
    if (value.empty()) return std::nullopt;
    return fmt::format("{}", fmt::join(value, ","));
  } else if constexpr (std::same_as<Value, std::string>) {
    if (value.empty()) return std::nullopt;
    return value;
  } else if constexpr (requires { value.has_value(); }) {
    if (!value) return std::nullopt;
    return text_of(*value);
  } else {
    return fmt::format("{}", value);
  }
}

template <class Value>
constexpr OptionType type_of() {
  if constexpr (requires(Value value) { value.has_value(); }) {
    return type_of<typename Value::value_type>();
  } else {
    if (std::same_as<Value, bool>) return OptionType::kSwitch;
    if (std::integral<Value>) return OptionType::kInteger;
    if (std::same_as<Value, Integers>) return OptionType::kIntegers;
    if (std::same_as<Value, Decimal>) return OptionType::kDecimal;
    return std::same_as<Value, double> ? OptionType::kReal : OptionType::kText;
  }
}

const char* value_name_of(OptionType type) {
  switch (type) {
    case OptionType::kSwitch: return "";
    case OptionType::kInteger: return "N";
    case OptionType::kIntegers: return "N,...";
    case OptionType::kChoice: return "NAME";
    case OptionType::kText: return "FILE";
    default: return "X";
  }
}

}  // namespace

template <class Member>
Option::Option(Member& member, OptionInfo info)
    : OptionInfo(std::move(info)), type(type_of<Member>()) {
  parse = [&member, range = NumberRange{least, most}](const std::string& text) {
    Member value = member;  // Refused text leaves the member as it was.
    parse_value(text, range, value);
    member = std::move(value);
  };
  get = [&member] { return text_of(member); };
  fill_in_help();
}

template Option::Option(bool&, OptionInfo);
template Option::Option(int&, OptionInfo);
template Option::Option(std::int64_t&, OptionInfo);
template Option::Option(std::uint64_t&, OptionInfo);
template Option::Option(Decimal&, OptionInfo);
template Option::Option(double&, OptionInfo);
template Option::Option(std::string&, OptionInfo);
template Option::Option(Integers&, OptionInfo);
template Option::Option(std::optional<bool>&, OptionInfo);
template Option::Option(std::optional<std::int64_t>&, OptionInfo);
template Option::Option(std::optional<Decimal>&, OptionInfo);
template Option::Option(std::optional<double>&, OptionInfo);
template Option::Option(std::optional<std::string>&, OptionInfo);

Option::Option(std::function<void(const std::string&)> parse_text,
               std::function<std::optional<std::string>()> get_text, OptionInfo info)
    : OptionInfo(std::move(info)), parse(std::move(parse_text)), get(std::move(get_text)) {
  fill_in_help();
}

void Option::fill_in_help() {
  if (value_name.empty()) value_name = value_name_of(type);
  if (default_text.empty() && !required && type != OptionType::kSwitch) {
    default_text = get().value_or("");
  }
}

void Option::set(const std::string& text) const {
  try {
    if (!choices.empty() && std::find(choices.begin(), choices.end(), text) == choices.end()) {
      throw UsageError(fmt::format("'{}' is not one of {}", text, fmt::join(choices, ", ")));
    }
    parse(text);
  } catch (const UsageError& error) {
    throw UsageError("--" + name + ": " + error.what());
  }
}

std::vector<std::string> input_files(const OptionTable& table) {
  std::vector<std::string> paths;
  for (const Option& option : table) {
    if (!option.is_input) continue;
    if (std::optional<std::string> path = option.get()) paths.push_back(std::move(*path));
  }
  return paths;
}

void detail::add_group(OptionTable& table, std::string_view group, OptionTable rows) {
  for (Option& row : rows) {
    row.group = group;
    table.push_back(std::move(row));
  }
}

void detail::check_ranges(const OptionTable& table) {
  for (const Option& option : table) {
    if (option.type == OptionType::kText || option.type == OptionType::kChoice) continue;
    if (const std::optional<std::string> text = option.get()) option.set(*text);
  }
}

}  // namespace normalign
