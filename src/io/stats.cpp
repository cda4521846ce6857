// The JSON of --stats, which is also the Python package's `stats`.

#include <nlohmann/json.hpp>
#include <ostream>

#include "normalign/global.hpp"
#include "normalign/local.hpp"

namespace normalign {
namespace {

void write_json(std::ostream& out, const nlohmann::ordered_json& json) {
  out << json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
}

}  // namespace

void write_stats(std::ostream& out, const LocalResult& result) {
  const LocalStats& stats = result.stats;
  nlohmann::ordered_json json;
  json["version"] = 1;
  json["search"] = stats.search;
  json["simd"] = stats.simd;
  json["threshold"] = stats.threshold.to_double();
  json["length_offset"] = stats.length_offset;
  json["threads"] = stats.threads;
  json["min_match"] = stats.min_match;
  json["band_width"] = stats.band_width;
  json["min_weight"] = stats.min_weight;
  json["max_occurrences"] = stats.max_occurrences;
  json["seeds"] = stats.seeds;
  json["skipped_seeds"] = stats.skipped_seeds;
  json["bands"] = stats.bands;
  json["cells"] = stats.cells;
  json["dinkelbach_iterations"] = stats.dinkelbach_iterations;
  json["alignments"] = result.alignments.size();
  for (const auto& [stage, seconds] : stats.seconds) json["seconds"][stage] = seconds;
  if (!stats.flags.empty()) json["flags"] = stats.flags;
  for (const RoundStats& round : stats.rounds) {
    json["rounds"].push_back({{"name", round.name},
                              {"threshold", round.threshold},
                              {"runs", round.runs},
                              {"seeds", round.seeds},
                              {"alignments", round.alignments},
                              {"seconds", round.seconds}});
  }
  write_json(out, json);
}

void write_stats(std::ostream& out, const GlobalStats& stats) {
  write_json(out, {{"method", stats.method},
                   {"simd", stats.simd},
                   {"threads", stats.threads},
                   {"pairs", stats.pairs},
                   {"cells", stats.cells},
                   {"nodes", stats.nodes},
                   {"seconds", stats.seconds}});
}

}  // namespace normalign
