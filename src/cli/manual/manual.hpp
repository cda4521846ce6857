#pragma once

#include <string>
#include <vector>

#include "command.hpp"

namespace normalign::cli {

/// normalign(1), as roff.
std::string man_page(const std::vector<Command>& commands);

std::string bash_completion(const std::vector<Command>& commands);

}  // namespace normalign::cli
