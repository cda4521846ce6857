#pragma once

#include <optional>

#include "local/cluster/job_file.hpp"
#include "local/search/search.hpp"

// Whether a file belongs to a search.
namespace normalign::detail {

/// Released parts, which have no division, summed a map's sequences in another way.
std::int64_t checksum_of_sequences(const Search& search, bool is_released);
std::int64_t checksum_of_options(const Search& search);
/// Of the axes that the upper rounds leave, if those are not the whole ones.
std::optional<std::int64_t> remainder_checksum(Search& search);
JobHeader header_of(const Search& search);

/// Whether the box lies in one pair of records. A hit may lie in the half of a self-comparison that
/// is not searched.
bool fits(const LocalProblem& problem, const Box& box);
bool fits(const LocalProblem& problem, const Anchor& anchor);

}  // namespace normalign::detail
