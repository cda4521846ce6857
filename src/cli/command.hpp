#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "normalign/decimal.hpp"

// Commands are plain data, so that one file compiles CLI11, and the help, the man page and the
// shell completion come from one description.
namespace normalign::cli {

struct Option {
  std::string names;       ///< "-o,--output", or "TARGET" for a positional argument.
  std::string value_name;  ///< "FILE", "N", "X"; empty for a switch.
  std::string help;
  std::string default_text;
  /// May throw UsageError; the parser puts the flag's name before the message.
  std::function<void(const std::string&)> set;
  std::vector<std::string> choices;
  bool required = false;
  std::string group;  ///< Its heading in the help.
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<Option> options;
  /// Owns the variables that the options set, by capturing a shared pointer to them.
  std::function<void()> run;

  void add(const std::string& group, std::vector<Option> more);
};

/// Each command's file calls this to initialize a global. The help lists commands by `order`.
bool register_command(int order, Command (*make)());
std::vector<Command> all_commands();
/// Builds no more commands than it must.
std::optional<Command> find_command(const std::string& name);

struct IntegerRange {
  std::int64_t least = 0;
  std::int64_t most = std::numeric_limits<std::int32_t>::max();
};

/// Throws UsageError unless `text` is a whole number in the range.
std::int64_t parse_integer(const std::string& text, IntegerRange range);

Option positional(std::string name, std::string& value, std::string help, bool required = true);
Option switch_option(std::string names, bool& value, std::string help);
Option text_option(std::string names, std::string value_name, std::string& value, std::string help);
/// These show the variable's present value as the default.
Option integer_option(std::string names, std::int64_t& value, IntegerRange range, std::string help);
Option decimal_option(std::string names, Decimal& value, std::string help);
Option integer_option(std::string names, std::optional<std::int64_t>& value, IntegerRange range,
                      std::string help, std::string default_text);
/// Both decimal options refuse a negative value.
Option decimal_option(std::string names, std::optional<Decimal>& value, std::string help,
                      std::string default_text);
Option required(Option option);

template <class Value>
Option choice_option(std::string names, Value& value,
                     const std::vector<std::pair<std::string, Value>>& choices, std::string help) {
  Option option;
  option.names = std::move(names);
  option.value_name = "NAME";
  option.help = std::move(help);
  for (const auto& [name, choice] : choices) {
    option.choices.push_back(name);
    if (choice == value) option.default_text = name;
  }
  option.set = [&value, choices](const std::string& text) {
    for (const auto& [name, choice] : choices) {
      if (name == text) value = choice;
    }
  };
  return option;
}

}  // namespace normalign::cli
