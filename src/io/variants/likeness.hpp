#pragma once

#include <string_view>

namespace normalign::detail {

/// Whether most of `bases` is found in `source`, at some 90% identity or more. Both are upper case.
bool is_copied_from(std::string_view bases, std::string_view source);

}  // namespace normalign::detail
