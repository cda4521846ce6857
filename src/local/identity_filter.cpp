#include "local/identity_filter.hpp"

#include <fmt/format.h>

#include <vector>

#include "core/cigar.hpp"

namespace normalign::detail {

void filter_by_identity(LocalResult& result, const LocalOptions& options,
                        const Execution& execution) {
  if (!options.min_identity) return;
  const auto dropped = std::erase_if(result.alignments, [&](const Alignment& alignment) {
    const ColumnCounts counts = count_columns(alignment.cigar);
    return counts.matches * Decimal::kMillion <
           counts.columns() * options.min_identity->millionths();
  });
  if (dropped > 0 && result.alignments.empty() && execution.on_warning) {
    execution.on_warning(fmt::format("no alignment reaches --min-identity {}; {} fell short of it",
                                     options.min_identity->to_string(), dropped));
  }
}

}  // namespace normalign::detail
