#include <algorithm>

#include "normalign/tune.hpp"
#include "options/tables.hpp"

namespace normalign {

OptionTable options_of(TuneOptions& options) {
  OptionTable table;
  detail::add_group(
      table, "Grid",
      {
          {options.min_match,
           {.name = "min-match",
            .help = "shortest seeds",
            .default_text = "around the default",
            .least = 1}},
          {options.band_width,
           {.name = "band-width",
            .help = "band widths",
            .default_text = "around the default",
            .least = 1}},
          {options.min_weight,
           {.name = "min-weight",
            .help = "seed bases a band needs",
            .default_text = "as for local"}},
          {options.recall,
           {.name = "recall", .help = "what the recommended flags must reach", .most = 1}},
          {options.local.exact,
           {.name = "exact", .help = "judge by the exact search, however long it takes"}},
      });
  for (Option& row : options_of(options.local)) {
    const auto replaces_row = [&row](const Option& own) { return own.name == row.name; };
    if (std::none_of(table.begin(), table.end(), replaces_row)) table.push_back(std::move(row));
  }
  return table;
}

}  // namespace normalign
