#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "command.hpp"

namespace normalign::cli {

constexpr std::string_view kProgramSummary =
    "normalized local, global and near-optimal pairwise sequence alignment";

std::string program_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);

// The pieces that the help shares with the man page and the shell completion.

std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::vector<std::string> split(const std::string& text, char separator);
/// The short name, if there is one, comes first.
std::vector<std::string> names_of(const Option& option);
/// "--no-NAME", for a negatable switch.
std::string negation_of(const Option& option);
bool is_positional(const Option& option);
/// "normalign subopt TARGET QUERY --max-distance N [options]"
std::string synopsis(const Command& command);
/// "-o, --output FILE"
std::string heading(const Option& option);
/// The help with its choices and default.
std::string description(const Option& option);

}  // namespace normalign::cli
