// The jobs that align one record with one record. The package checks that there is one of each.

#include <optional>
#include <utility>

#include "io/bytes/output_file.hpp"
#include "normalign/blocks.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/global.hpp"
#include "normalign/subopt.hpp"
#include "python/bridge.hpp"
#include "python/keywords.hpp"
#include "report/heat_map.hpp"
#include "runtime/memory.hpp"

namespace normalign::python {
namespace {

const Sequence& only(const Records& records) { return records.sequences.at(0); }

nb::list to_list(const std::vector<double>& values) {
  nb::list list;
  for (const double value : values) list.append(value);
  return list;
}

/// The keywords that subopt and ensemble share.
template <class Options>
void take_trace_options(Keywords& keywords, Options& options) {
  keywords.take("max_distance", options.max_distance);
  keywords.take("all", options.all);
  keywords.take("max_alignments", options.max_alignments);
  std::optional<std::string> target_row;
  std::optional<std::string> query_row;
  keywords.take("target_row", target_row);
  keywords.take("query_row", query_row);
  if (target_row && query_row) options.initial = AlignedRows{*target_row, *query_row};
}

nb::dict align_globally(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  GlobalOptions options{keywords.take_scoring()};
  keywords.take("method", options.method,
                {{"auto", GlobalMethod::kAuto},
                 {"nw", GlobalMethod::kNw},
                 {"fogsaa", GlobalMethod::kFogsaa}});
  keywords.take("min_similarity", options.min_similarity);
  GlobalResult result;
  run_job(keywords.finish(),
          [&](const Execution& run) { result = global(only(target), only(query), options, run); });
  nb::dict stats;
  stats["method"] = to_python(result.stats.method);
  stats["simd"] = to_python(result.stats.simd);
  stats["threads"] = result.stats.threads;
  stats["cells"] = result.stats.cells;
  stats["nodes"] = result.stats.nodes;
  stats["seconds"] = result.stats.seconds;
  nb::dict fields = fields_of(result.alignment, only(target), only(query));
  fields["approximate"] = result.approximate;
  fields["stats"] = stats;
  return fields;
}

/// A pair, edited if asked, and the three questions about its optimal alignments.
class Cooptimal {
 public:
  Cooptimal(const Records& target, const Records& query, nb::dict given)
      : pair_{only(target), only(query)} {
    Keywords keywords(std::move(given));
    options_.scoring = keywords.take_scoring();
    keywords.take("local", options_.local);
    bool edit = false;
    keywords.take("edit_homopolymers", edit);
    execution_ = keywords.finish();
    if (!edit) return;
    run_job(execution_, [&](const Execution& run) {
      pair_ = edit_homopolymers(only(target), only(query), options_, run);
    });
  }

  [[nodiscard]] nb::list edits() const {
    nb::list list;
    for (const HomopolymerEdit& edit : pair_.edits) {
      list.append(nb::make_tuple(edit.in_query ? "query" : "target", edit.start,
                                 to_python({&edit.letter, 1}), edit.old_length, edit.new_length));
    }
    return list;
  }

  [[nodiscard]] nb::object best() const {
    std::optional<Alignment> alignment;
    run_job(execution_, [&](const Execution& run) {
      alignment = cooptimal(pair_.target, pair_.query, options_, run);
    });
    return fields_or_none(alignment);
  }

  [[nodiscard]] nb::str count() const {
    std::string digits;
    run_job(execution_, [&](const Execution& run) {
      digits = count_cooptimal(pair_.target, pair_.query, options_, run);
    });
    return to_python(digits);
  }

  void start_listing() {
    run_job(execution_, [&](const Execution& run) {
      listing_.emplace(pair_.target, pair_.query, options_, run);
    });
  }

  nb::object next() { return fields_or_none(listing_.value().next()); }

 private:
  [[nodiscard]] nb::object fields_or_none(const std::optional<Alignment>& alignment) const {
    if (!alignment) return nb::none();
    return fields_of(*alignment, pair_.target, pair_.query);
  }

  EditedPair pair_;
  CooptimalOptions options_;
  Execution execution_;
  std::optional<CooptimalAlignments> listing_;
};

nb::list layers(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  BlocksOptions options{keywords.take_scoring()};
  keywords.take("slack", options.slack);
  keywords.take_signed("tau", options.tau);
  keywords.take("psi", options.psi);
  BlocksResult result;
  run_job(keywords.finish(),
          [&](const Execution& run) { result = blocks(only(target), only(query), options, run); });
  nb::list list;
  for (const Layer& layer : result.layers) {
    std::string marks;
    for (const Block& block : layer.blocks) marks.append(block.length, block.kind);
    nb::dict fields = fields_of(layer.alignment, only(target), only(query));
    fields["layer"] = layer.layer.to_double();
    fields["omega"] = layer.omega;
    fields["count"] = to_python(layer.count);
    fields["winner"] = &layer == &result.layers[result.winner];
    fields["blocks"] = to_python(marks);
    list.append(fields);
  }
  return list;
}

nb::list k_alignments(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  SuboptOptions options{keywords.take_scoring()};
  take_trace_options(keywords, options);
  keywords.take("local", options.local);
  std::vector<KAlignment> result;
  run_job(keywords.finish(),
          [&](const Execution& run) { result = subopt(only(target), only(query), options, run); });
  nb::list list;
  for (const KAlignment& each : result) {
    nb::dict fields = fields_of(each.alignment, only(target), only(query));
    fields["k"] = each.k;
    list.append(fields);
  }
  return list;
}

void draw_heat_map(detail::OutputFile& file, const Sequence& target, const Sequence& query,
                   const std::vector<PairProbability>& pairs) {
  const std::size_t width = query.residues.size();
  detail::require_memory(static_cast<double>(target.residues.size() * width) * sizeof(double),
                         "the heat map");
  std::vector<double> probabilities(target.residues.size() * width);
  for (const PairProbability& pair : pairs) {
    probabilities[(pair.target_position - target.residues_before) * width +
                  (pair.query_position - query.residues_before)] = pair.probability;
  }
  detail::write_heat_map(file.stream(), target, query, probabilities);
  file.commit();
}

nb::dict describe_ensemble(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  EnsembleOptions options{keywords.take_scoring()};
  take_trace_options(keywords, options);
  keywords.take("temperature", options.temperature);
  keywords.take(
      "source", options.source,
      {{"boltzmann", EnsembleSource::kBoltzmann}, {"k-alignments", EnsembleSource::kKAlignments}});
  keywords.take("min_probability", options.min_probability);
  keywords.take("samples", options.samples);
  keywords.take("seed", options.seed);
  std::optional<std::string> heat_map;
  keywords.take("heat_map", heat_map);

  EnsembleResult result;
  run_job(keywords.finish(), [&](const Execution& run) {
    std::optional<detail::OutputFile> file;
    if (heat_map) file.emplace(*heat_map, sources_of(target, query));
    result = ensemble(only(target), only(query), options, run);
    if (file) draw_heat_map(*file, only(target), only(query), result.pairs);
  });
  nb::list pairs;
  for (const PairProbability& pair : result.pairs) {
    pairs.append(nb::make_tuple(pair.target_position, pair.query_position, pair.probability));
  }
  nb::list samples;
  for (const Alignment& sample : result.samples) {
    samples.append(fields_of(sample, only(target), only(query)));
  }
  nb::dict fields;
  fields["optimal"] = fields_of(result.optimal, only(target), only(query));
  fields["samples"] = samples;
  fields["pairs"] = pairs;
  fields["column_probabilities"] = to_list(result.column_probabilities);
  fields["target_entropy"] = to_list(result.target_entropy);
  fields["query_entropy"] = to_list(result.query_entropy);
  fields["density"] = to_list(result.density);
  fields["diversity"] = result.diversity;
  fields["log_partition"] = result.log_partition;
  fields["temperature"] = options.temperature.to_double();
  return fields;
}

}  // namespace

void bind_pairwise(nb::module_& module) {
  module.def("global_", align_globally);
  nb::class_<Cooptimal>(module, "Cooptimal")
      .def(nb::init<const Records&, const Records&, nb::dict>())
      .def("edits", &Cooptimal::edits)
      .def("best", &Cooptimal::best)
      .def("count", &Cooptimal::count)
      .def("start_listing", &Cooptimal::start_listing)
      .def("next", &Cooptimal::next);
  module.def("blocks", layers);
  module.def("subopt", k_alignments);
  module.def("ensemble", describe_ensemble);
}

}  // namespace normalign::python
