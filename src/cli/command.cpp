#include "cli/command.hpp"

#include <charconv>
#include <map>

#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

std::multimap<int, Command (*)()>& registry() {
  static std::multimap<int, Command (*)()> makers;
  return makers;
}

Decimal parse_non_negative(const std::string& text) {
  const Decimal value = Decimal::parse(text);
  if (value < Decimal()) throw UsageError("must not be negative, but is " + text);
  return value;
}

}  // namespace

void Command::add(const std::string& group, std::vector<Option> more) {
  for (Option& option : more) {
    option.group = group;
    options.push_back(std::move(option));
  }
}

bool register_command(int order, Command (*make)()) {
  registry().emplace(order, make);
  return true;
}

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  for (const auto& [order, make] : registry()) commands.push_back(make());
  return commands;
}

std::optional<Command> find_command(const std::string& name) {
  for (const auto& [order, make] : registry()) {
    if (Command command = make(); command.name == name) return command;
  }
  return std::nullopt;
}

std::int64_t parse_integer(const std::string& text, IntegerRange range) {
  std::int64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || value < range.least || value > range.most) {
    throw UsageError("'" + text + "' is not a whole number from " + std::to_string(range.least) +
                     " to " + std::to_string(range.most));
  }
  return value;
}

Option positional(std::string name, std::string& value, std::string help, bool required) {
  Option option = text_option(std::move(name), "FILE", value, std::move(help));
  option.required = required;
  return option;
}

Option switch_option(std::string names, bool& value, std::string help) {
  return {std::move(names), "", std::move(help), "",
          [&value](const std::string&) { value = true; }};
}

Option text_option(std::string names, std::string value_name, std::string& value,
                   std::string help) {
  return {std::move(names), std::move(value_name), std::move(help), value,
          [&value](const std::string& text) {
            // An unset shell variable must not pass for an argument that was left out.
            if (text.empty()) throw UsageError("must not be empty");
            value = text;
          }};
}

Option integer_option(std::string names, std::int64_t& value, IntegerRange range,
                      std::string help) {
  return {std::move(names), "N", std::move(help), std::to_string(value),
          [&value, range](const std::string& text) { value = parse_integer(text, range); }};
}

Option integer_option(std::string names, std::optional<std::int64_t>& value, IntegerRange range,
                      std::string help, std::string default_text) {
  return {std::move(names), "N", std::move(help), std::move(default_text),
          [&value, range](const std::string& text) { value = parse_integer(text, range); }};
}

Option decimal_option(std::string names, Decimal& value, std::string help) {
  return {std::move(names), "X", std::move(help), value.to_string(),
          [&value](const std::string& text) { value = parse_non_negative(text); }};
}

Option decimal_option(std::string names, std::optional<Decimal>& value, std::string help,
                      std::string default_text) {
  return {std::move(names), "X", std::move(help), std::move(default_text),
          [&value](const std::string& text) { value = parse_non_negative(text); }};
}

Option required(Option option) {
  option.required = true;
  option.default_text.clear();
  return option;
}

}  // namespace normalign::cli
