#include "local/search/filters.hpp"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "core/cigar.hpp"

namespace normalign::detail {

void apply_filters(LocalResult& result, const LocalOptions& options, const Execution& execution) {
  const auto leave_out = [&](const std::string& limit, const auto& falls_short) {
    const auto dropped = std::erase_if(result.alignments, [&](const Alignment& alignment) {
      return falls_short(count_columns(alignment.cigar));
    });
    if (dropped > 0 && result.alignments.empty() && execution.on_warning)
      execution.on_warning(
          fmt::format("no alignment reaches {}; {} fell short of it", limit, dropped));
  };
  if (options.min_length) {
    leave_out(fmt::format("--min-length {}", *options.min_length),
              [&](const ColumnCounts& counts) { return counts.columns() < *options.min_length; });
  }
  if (options.min_identity) {
    leave_out("--min-identity " + options.min_identity->to_string(),
              [&](const ColumnCounts& counts) {
                return counts.matches * Decimal::kMillion <
                       counts.columns() * options.min_identity->millionths();
              });
  }
}

}  // namespace normalign::detail
