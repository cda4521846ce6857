#include "local/hints.hpp"

#include <algorithm>
#include <string>

namespace normalign::detail {

void hint_if_same(const Sequences& targets, const Sequences& queries, const Execution& execution) {
  const auto same = [](const Sequence& a, const Sequence& b) {
    return a.name == b.name && a.residues_before == b.residues_before && a.residues == b.residues;
  };
  if (!execution.on_warning || targets.empty() ||
      !std::equal(targets.begin(), targets.end(), queries.begin(), queries.end(), same)) {
    return;
  }
  execution.on_warning(
      "the target and the query are the same, so each record's match with itself hides its "
      "repeats; to compare a file with itself, give one input: `normalign local FILE`");
}

void hint_if_empty(const LocalResult& result, const LocalOptions& options,
                   const Execution& execution) {
  if (!execution.on_warning || !result.alignments.empty() || options.max_alignments == 0) return;
  std::string advice = "no alignment is above the threshold of " +
                       result.stats.threshold.to_string() +
                       "; to widen the search, lower --threshold or --length-offset";
  if (result.stats.search != "exact") advice += ", or use --exact or a lower --min-match";
  if (options.scoring.soft_mask) advice += ", or leave out --soft-mask";
  if (options.strand != Strands::kBoth) advice += ", or use --strand both";
  execution.on_warning(options.best ? advice : advice + "; --best shows the best there is");
}

}  // namespace normalign::detail
