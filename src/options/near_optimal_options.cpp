#include "normalign/blocks.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/subopt.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

Option substrings_row(bool& local) {
  return {local, {.name = "local", .help = "align substrings"}};
}

Option most_ties_row(std::int64_t& max_alignments) {
  return {max_alignments,
          {.name = "max-alignments",
           .help = "the most ties that --all takes for each k",
           .least = 1,
           .most = detail::kUnbounded,
           .needs = "all"}};
}

}  // namespace

OptionTable options_of(CooptimalOptions& options) {
  OptionTable table;
  detail::add_group(table, "Search", {substrings_row(options.local)});
  detail::add_scores(table, options.scoring, detail::Defaults::kClassic);
  return table;
}

OptionTable options_of(BlocksOptions& options) {
  OptionTable table;
  detail::add_group(
      table, "Search",
      {
          {options.slack,
           {.name = "slack", .help = "how far below the optimum a score may be", .required = true}},
          {options.tau,
           {.name = "tau",
            .help = "the column score that separates the kinds of block; may be negative",
            .least = -detail::kUnbounded,
            .value_name = "SCORE"}},
          {options.psi,
           {.name = "psi", .help = "omega is the sum of the block lengths to this power"}},
      });
  detail::add_scores(table, options.scoring, detail::Defaults::kClassic);
  return table;
}

OptionTable options_of(SuboptOptions& options) {
  OptionTable table;
  detail::add_group(table, "Search",
                    {
                        {options.max_distance,
                         {.name = "max-distance",
                          .help = "the greatest k: pairs in one alignment and not the other",
                          .most = detail::kUnbounded,
                          .required = true}},
                        substrings_row(options.local),
                        {options.all, {.name = "all", .help = "list every tie for each k"}},
                        most_ties_row(options.max_alignments),
                    });
  detail::add_scores(table, options.scoring, detail::Defaults::kClassic);
  return table;
}

OptionTable options_of(EnsembleOptions& options) {
  OptionTable table;
  detail::add_group(
      table, "Ensemble",
      {
          {options.temperature,
           {.name = "temperature", .help = "an alignment weighs exp(score / temperature)"}},
          {options.samples, {.name = "samples", .help = "draw this many alignments by weight"}},
          {options.seed,
           {.name = "seed", .help = "the seed of the draws", .most = detail::kUnbounded}},
          {options.source,
           {{"boltzmann", EnsembleSource::kBoltzmann},
            {"k-alignments", EnsembleSource::kKAlignments}},
           {.name = "source", .help = "what probabilities, entropy and diversity are taken over"}},
          {options.min_probability,
           {.name = "min-probability",
            .help = "leave less likely pairs out of --pairs and --heat-map",
            .most = 1}},
      });
  detail::add_group(table, "Trace distance",
                    {
                        {options.max_distance,
                         {.name = "max-distance",
                          .help = "the greatest k, for --density and for the k-alignments",
                          .most = detail::kUnbounded}},
                        {options.all, {.name = "all", .help = "use every tie for each k"}},
                        most_ties_row(options.max_alignments),
                    });
  detail::add_scores(table, options.scoring, detail::Defaults::kClassic);
  return table;
}

}  // namespace normalign
