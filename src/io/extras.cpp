#include "normalign/extras.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/cigar.hpp"
#include "normalign/blocks.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/global.hpp"
#include "normalign/subopt.hpp"

namespace normalign {
namespace {

/// The text format shortens a double, but prints a Decimal in full.
Field omega_field(double omega) {
  constexpr double kLargestDecimal = 9e12;
  if (omega >= kLargestDecimal || omega != std::floor(omega)) return {"omega", "om", omega};
  return {"omega", "om",
          Decimal::from_millionths(static_cast<std::int64_t>(omega) * Decimal::kMillion)};
}

}  // namespace

std::string describe_edits(const std::vector<HomopolymerEdit>& edits) {
  std::string list;
  for (const HomopolymerEdit& edit : edits) {
    list += fmt::format(";{}:{}:{}{}>{}", edit.in_query ? "query" : "target", edit.start + 1,
                        edit.letter, edit.old_length, edit.new_length);
  }
  return list.empty() ? "none" : list.substr(1);
}

Extras extras_of(const GlobalResult& result, const GlobalOptions& options) {
  if (!options.min_similarity) return {};
  return {{{"approximate", "ap", result.approximate}}};
}

Extras extras_of(const Alignment& cooptimal, const EditedPair* edited) {
  const std::int64_t runs = std::count_if(cooptimal.cigar.begin(), cooptimal.cigar.end(),
                                          [](const CigarRun& run) { return run.op == Op::kMatch; });
  Extras extras{{{"identical_pairs", "ip", detail::count_columns(cooptimal.cigar).matches},
                 {"runs", "ru", runs}}};
  if (edited != nullptr) extras.fields.push_back({"edits", "ed", describe_edits(edited->edits)});
  return extras;
}

Extras extras_of(const BlocksResult& result, std::size_t index) {
  const Layer& layer = result.layers.at(index);
  std::string marks;
  for (const Block& block : layer.blocks) marks.append(block.length, block.kind);
  return {{{"layer", "ly", layer.layer},
           omega_field(layer.omega),
           {"count", "ct", layer.count},
           {"winner", "wn", index == result.winner}},
          {{"blocks", marks}}};
}

Extras extras_of(const KAlignment& alignment) { return {{{"k", "td", alignment.k}}}; }

Extras extras_of(const EnsembleResult& result, const EnsembleOptions& options, std::size_t sample) {
  const Alignment& alignment = sample == 0 ? result.optimal : result.samples.at(sample - 1);
  const double log_weight = alignment.score.to_double() / options.temperature.to_double();
  return {{{"sample", "sm", static_cast<std::int64_t>(sample)},
           {"log_probability", "lp", std::min(log_weight - result.log_partition, 0.0)},
           {"log_partition", "lz", result.log_partition},
           {"diversity", "di", result.diversity}}};
}

}  // namespace normalign
