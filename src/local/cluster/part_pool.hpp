#pragma once

#include <optional>
#include <string>
#include <vector>

#include "local/search/search.hpp"

namespace normalign::detail {

/// Pools the candidates of part files. Throws InputError unless they are this search's, and
/// between them hold each of its shards once. Gives nothing, and warns, if they were made for
/// another last tier.
std::optional<Candidates> join_parts(Search& search, const std::vector<std::string>& paths);

}  // namespace normalign::detail
