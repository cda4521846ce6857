#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/write/format_writer.hpp"

namespace normalign::detail {

/// Each record's name in SAM. One that samtools would refuse or misread is changed, and kept
/// distinct by its number. Both warn of names that the specification forbids.
std::vector<std::string> sam_target_names(const Document& document);
std::vector<std::string> sam_query_names(const Document& document);

/// The warning for targets alone, since VCF has SAM's rule for its contigs.
void warn_of_target_names(const Document& document, std::string_view format);

}  // namespace normalign::detail
