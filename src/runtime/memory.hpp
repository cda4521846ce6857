#pragma once

#include <cstddef>
#include <string_view>

namespace normalign::detail {

/// Throws InputError, giving both sizes, if `job` needs more bytes than the process may have:
/// the least of physical memory, the cgroup limit and the address-space limit.
void require_memory(double bytes, std::string_view job);

/// The same for bytes beyond those that the process holds already.
void require_more_memory(double bytes, std::string_view job);

/// In bytes, as `ulimit -v` sets it; infinite if it does not.
double address_space_limit();
double address_space_in_use();

/// Hands freed pages back to the system, where the allocator would keep them.
void release_freed_memory();

/// For a large array that will be read at random; call it before the array is filled.
void prefer_huge_pages(void* data, std::size_t bytes);

}  // namespace normalign::detail
