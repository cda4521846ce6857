#pragma once

#include <string>
#include <vector>

namespace normalign::cli {

/// "; did you mean 'NAME'?" for the name that `typed` is most likely a slip for; else nothing.
std::string did_you_mean(const std::string& typed, const std::vector<std::string>& names);

}  // namespace normalign::cli
