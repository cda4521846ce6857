#pragma once

#include <string>
#include <vector>

#include "command.hpp"

namespace normalign::cli {

enum class Request { kRun, kHelp };

/// Sets the command's options from the words after its name. Throws UsageError.
Request parse_arguments(const Command& command, const std::vector<std::string>& words);

}  // namespace normalign::cli
