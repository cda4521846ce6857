// The readers, for content that the caller holds.

#include "io/read/sequence_formats.hpp"

namespace normalign {

Sequences parse_sequences(std::string_view content, const std::string& name,
                          const Execution& execution) {
  detail::RecordCollector records(name, std::nullopt, execution);
  return detail::read_records(detail::Input::from_memory(content, name), records);
}

}  // namespace normalign
