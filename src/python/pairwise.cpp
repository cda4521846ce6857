// The jobs that align one record with one record. The package checks that there is one of each.

#include <optional>
#include <utility>

#include "bridge.hpp"
#include "keywords.hpp"
#include "normalign/blocks.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/files.hpp"
#include "normalign/global.hpp"
#include "normalign/subopt.hpp"

namespace normalign::python {
namespace {

const Sequence& only(const Records& records) { return records.sequences.at(0); }

nb::list to_list(const std::vector<double>& values) {
  nb::list list;
  for (const double value : values) list.append(value);
  return list;
}

/// run_job(), after the hints about its input.
void run_pair_job(const Records& target, const Records& query, const Scoring& scoring,
                  const Execution& execution, const std::function<void(const Execution&)>& job) {
  run_job(execution, [&](const Execution& run) {
    check_inputs(scoring, target.sequences, query.sequences, run);
    job(run);
  });
}

/// The keywords of subopt or ensemble. It starts from `initial_rows`, or the file `initial`.
template <class Options>
Options take_trace_options(Keywords& keywords, const Records& target, const Records& query) {
  Options options;
  keywords.take(options, options.scoring);
  if (const nb::object rows = keywords.pop("initial_rows"); !rows.is_none()) {
    options.initial = AlignedRows{path_of(rows[0]), path_of(rows[1])};
  }
  std::string path;
  keywords.take({{path, {.name = "initial", .is_input = true}}});
  if (!path.empty()) {
    options.initial = read_initial_rows(path, only(target), only(query), options.scoring);
  }
  return options;
}

nb::dict align_globally(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  GlobalOptions options;
  keywords.take(options, options.scoring);
  GlobalResult result;
  run_pair_job(target, query, options.scoring, keywords.finish(), [&](const Execution& run) {
    const auto keep = [&result](const GlobalResult& found) { result = found; };
    global_all(target.sequences, query.sequences, keep, options, run);
  });
  nb::dict fields = fields_of(result.alignment, only(target), only(query));
  fields["approximate"] = result.approximate;
  fields["stats"] = stats_of(result.stats);
  return fields;
}

/// A pair, edited if asked, and the three questions about its optimal alignments.
class Cooptimal {
 public:
  Cooptimal(const Records& target, const Records& query, nb::dict given)
      : pair_{only(target), only(query)} {
    Keywords keywords(std::move(given));
    keywords.take(options_, options_.scoring);
    keywords.take({{is_edited_, {.name = "edit-homopolymers"}}});
    execution_ = keywords.finish();
    run_pair_job(target, query, options_.scoring, execution_, [&](const Execution& run) {
      if (is_edited_) pair_ = edit_homopolymers(only(target), only(query), options_, run);
    });
  }

  /// Empty if there are none.
  [[nodiscard]] nb::str edits() const {
    return to_python(pair_.edits.empty() ? "" : describe_edits(pair_.edits));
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
    return fields_of(*alignment, pair_.target, pair_.query,
                     extras_of(*alignment, is_edited_ ? &pair_ : nullptr));
  }

  EditedPair pair_;
  bool is_edited_ = false;
  CooptimalOptions options_;
  Execution execution_;
  std::optional<CooptimalAlignments> listing_;
};

nb::list layers(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  BlocksOptions options;
  keywords.take(options, options.scoring);
  BlocksResult result;
  run_pair_job(target, query, options.scoring, keywords.finish(), [&](const Execution& run) {
    result = blocks(only(target), only(query), options, run);
  });
  nb::list list;
  for (std::size_t layer = 0; layer < result.layers.size(); ++layer) {
    list.append(fields_of(result.layers[layer].alignment, only(target), only(query),
                          extras_of(result, layer)));
  }
  return list;
}

nb::list k_alignments(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  const auto options = take_trace_options<SuboptOptions>(keywords, target, query);
  std::vector<KAlignment> result;
  run_pair_job(target, query, options.scoring, keywords.finish(), [&](const Execution& run) {
    result = subopt(only(target), only(query), options, run);
  });
  nb::list list;
  for (const KAlignment& each : result) {
    list.append(fields_of(each.alignment, only(target), only(query), extras_of(each)));
  }
  return list;
}

nb::dict describe_ensemble(const Records& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given), sources_of(target, query));
  const auto options = take_trace_options<EnsembleOptions>(keywords, target, query);
  std::string heat_map;
  keywords.take({{heat_map, {.name = "heat-map"}}});

  EnsembleResult result;
  run_pair_job(target, query, options.scoring, keywords.finish(), [&](const Execution& run) {
    OutputFiles files(keywords.inputs());
    std::ostream* const svg = heat_map.empty() ? nullptr : &files.open("--heat-map", heat_map);
    if (svg != nullptr) check_heat_map_fits(only(target), only(query));
    result = ensemble(only(target), only(query), options, run);
    if (svg == nullptr) return;
    write_heat_map(*svg, only(target), only(query), result);
    files.commit(*svg);
  });
  nb::list pairs;
  for (const PairProbability& pair : result.pairs) {
    pairs.append(nb::make_tuple(pair.target_position, pair.query_position, pair.probability));
  }
  nb::list alignments;
  for (std::size_t sample = 0; sample <= result.samples.size(); ++sample) {
    alignments.append(fields_of(sample == 0 ? result.optimal : result.samples[sample - 1],
                                only(target), only(query), extras_of(result, options, sample)));
  }
  nb::dict fields;
  fields["alignments"] = alignments;
  fields["pairs"] = pairs;
  fields["column_probabilities"] = to_list(result.column_probabilities);
  fields["target_entropy"] = to_list(result.target_entropy);
  fields["query_entropy"] = to_list(result.query_entropy);
  fields["density"] = to_list(result.density);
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
