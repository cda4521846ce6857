#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "normalign/options.hpp"

// Commands are plain data, so that one file compiles CLI11, and the help, the man page and the
// shell completion come from one description.
namespace normalign::cli {

using Paths = std::vector<std::string>;

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  /// One whose name is in capitals, such as TARGET, is a positional argument.
  OptionTable options;
  /// Is given the files that the options name as inputs. Owns the variables that the options set,
  /// by capturing a shared pointer to them.
  std::function<void(const Paths& input_paths)> run;
  /// If set, the last positional argument may be repeated, and its later values go here.
  Paths* more_inputs = nullptr;

  /// Adds those rows of a library table that are for this command.
  void add(OptionTable table);
  /// Adds rows of the command's own, under a heading of the help.
  void add(const std::string& group, OptionTable rows);
};

/// Each command's file calls this to initialize a global. The help lists commands by `order`.
bool register_command(int order, Command (*make)());
std::vector<Command> all_commands();
/// Builds no more commands than it must.
std::optional<Command> find_command(const std::string& name);

}  // namespace normalign::cli
