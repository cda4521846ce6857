#include "command.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace normalign::cli {
namespace {

std::multimap<int, Command (*)()>& registry() {
  static std::multimap<int, Command (*)()> makers;
  return makers;
}

}  // namespace

void Command::add(OptionTable table) {
  for (Option& option : table) {
    if (std::count(option.not_for.begin(), option.not_for.end(), name) == 0) {
      options.push_back(std::move(option));
    }
  }
}

void Command::add(const std::string& group, OptionTable rows) {
  for (Option& option : rows) option.group = group;
  add(std::move(rows));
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

}  // namespace normalign::cli
