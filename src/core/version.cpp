#include "normalign/execution.hpp"

namespace normalign {

std::string_view version() { return NORMALIGN_VERSION; }

}  // namespace normalign
