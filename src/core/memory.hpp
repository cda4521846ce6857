#pragma once

#include <string_view>

namespace normalign::detail {

/// Throws InputError, giving both sizes, if `job` needs more bytes than the process may have:
/// the least of physical memory, the cgroup limit and the address-space limit.
void require_memory(double bytes, std::string_view job);

}  // namespace normalign::detail
