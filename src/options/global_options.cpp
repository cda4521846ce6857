#include "global/align_pair.hpp"
#include "options/tables.hpp"

namespace normalign {

OptionTable options_of(GlobalOptions& options) {
  OptionTable table;
  detail::add_scores(table, options.scoring, detail::Defaults::kClassic);
  detail::add_group(
      table, "Search",
      {
          {options.method,
           {{"auto", GlobalMethod::kAuto},
            {"nw", GlobalMethod::kNw},
            {"fogsaa", GlobalMethod::kFogsaa}},
           {.name = "method", .help = "exact algorithm"}},
          {options.free_ends,
           {{"none", FreeEnds::kNone},
            {"target", FreeEnds::kTarget},
            {"query", FreeEnds::kQuery},
            {"both", FreeEnds::kBoth}},
           {.name = "free-ends", .help = "whose overhangs cost nothing, and are left out"}},
          {options.min_similarity,
           {.name = "min-similarity",
            .help = "with fogsaa, settle for an approximate alignment of a pair less "
                    "similar than this (0 to 1)",
            .default_text = "off",
            .most = 1}},
      });
  return table;
}

void validate(const GlobalOptions& options) { detail::check_options(options); }

}  // namespace normalign
