#include "normalign/local.hpp"

#include <optional>
#include <utility>

#include "io/bytes/output_file.hpp"
#include "local/search.hpp"
#include "normalign/bands.hpp"
#include "normalign/output.hpp"
#include "normalign/plot.hpp"
#include "normalign/tune.hpp"
#include "python/bridge.hpp"
#include "python/keywords.hpp"
#include "runtime/threads.hpp"

namespace normalign::python {
namespace {

/// The target of every search. It takes the records' sequences, and keeps their sources.
struct IndexedRecords {
  explicit IndexedRecords(Records& records)
      : index(std::move(records.sequences)), origin{{}, records.sources} {}

  Index index;
  Records origin;
};

LocalOptions take_local_options(Keywords& keywords) {
  LocalOptions options;
  options.scoring = keywords.take_scoring();
  keywords.take("length_offset", options.length_offset);
  keywords.take("threshold", options.threshold);
  keywords.take("strand", options.strand,
                {{"both", Strands::kBoth}, {"plus", Strands::kPlus}, {"minus", Strands::kMinus}});
  keywords.take("mask", options.mask, {{"box", Mask::kBox}, {"residues", Mask::kResidues}});
  keywords.take("exact", options.exact);
  keywords.take("fixed_bands", options.fixed_bands);
  keywords.take("min_match", options.min_match);
  keywords.take("band_width", options.band_width);
  keywords.take("min_weight", options.min_weight);
  keywords.take("max_occurrences", options.max_occurrences);
  keywords.take("best", options.best);
  keywords.take("max_alignments", options.max_alignments);
  return options;
}

nb::dict to_dict(const LocalStats& stats) {
  nb::dict seconds;
  for (const auto& [stage, time] : stats.seconds) seconds[stage.c_str()] = time;
  nb::dict fields;
  fields["search"] = to_python(stats.search);
  fields["simd"] = to_python(stats.simd);
  fields["threads"] = stats.threads;
  fields["length_offset"] = stats.length_offset;
  fields["threshold"] = stats.threshold.to_double();
  fields["min_match"] = stats.min_match;
  fields["band_width"] = stats.band_width;
  fields["min_weight"] = stats.min_weight;
  fields["max_occurrences"] = stats.max_occurrences;
  fields["seeds"] = stats.seeds;
  fields["skipped_seeds"] = stats.skipped_seeds;
  fields["bands"] = stats.bands;
  fields["cells"] = stats.cells;
  fields["dinkelbach_iterations"] = stats.dinkelbach_iterations;
  fields["seconds"] = seconds;
  return fields;
}

/// Unlike find_bands(), this knows of self-comparison, and does not repeat the search's warnings.
std::vector<Band> bands_searched(const detail::Comparison& comparison, const LocalOptions& options,
                                 Execution execution) {
  execution.on_warning = nullptr;
  std::vector<Band> bands;
  detail::run_on_threads(execution,
                         [&] { bands = detail::Search(comparison, options, execution).bands(); });
  return bands;
}

/// With no query, the target is compared with itself.
nb::tuple search(const IndexedRecords& target, const Records* query, nb::dict given) {
  Keywords keywords(std::move(given));
  const LocalOptions options = take_local_options(keywords);
  Format format = Format::kPaf;
  keywords.take("format", format,
                {{"paf", Format::kPaf},
                 {"sam", Format::kSam},
                 {"maf", Format::kMaf},
                 {"tsv", Format::kTsv},
                 {"json", Format::kJson},
                 {"text", Format::kText}});
  std::optional<std::string> output_path;
  std::optional<std::string> report_path;
  keywords.take("output", output_path);
  keywords.take("report", report_path);
  const Sequences& targets = target.index.targets();
  const Sequences& queries = query != nullptr ? query->sequences : targets;
  const auto sources = sources_of(target.origin, query != nullptr ? *query : target.origin);

  LocalResult result;
  run_job(keywords.finish(), [&](const Execution& run) {
    std::optional<detail::OutputFile> output;
    std::optional<detail::OutputFile> report;
    if (output_path) output.emplace(*output_path, sources);
    if (report_path) report.emplace(*report_path, sources);
    result = query != nullptr ? local(target.index, queries, options, run)
                              : local_self(targets, options, run);
    if (output) {
      write_alignments(output->stream(), format, result.alignments, targets, queries);
      output->commit();
    }
    if (report) {
      std::vector<Band> bands;
      if (result.stats.search != "exact") {
        bands = bands_searched({targets, queries, query == nullptr}, options, run);
      }
      write_report(report->stream(), result, bands, targets, queries);
      report->commit();
    }
  });
  nb::list alignments;
  for (const Alignment& one : result.alignments) {
    alignments.append(fields_of(one, targets[one.target], queries[one.query]));
  }
  return nb::make_tuple(alignments, to_dict(result.stats));
}

/// Each band or match as a tuple, in the order of the command's columns.
nb::list seeds(const IndexedRecords& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  const LocalOptions options = take_local_options(keywords);
  bool wants_matches = false;
  keywords.take("matches", wants_matches);
  const Sequences& targets = target.index.targets();
  std::vector<Match> matches;
  std::vector<Band> bands;
  run_job(keywords.finish(), [&](const Execution& run) {
    if (wants_matches) {
      matches = find_matches(targets, query.sequences, options, run);
    } else {
      bands = find_bands(targets, query.sequences, options, run);
    }
  });
  nb::list rows;
  const auto append = [&](const auto& one, auto... numbers) {
    rows.append(nb::make_tuple(to_python(targets[one.target].name),
                               to_python(query.sequences[one.query].name),
                               one.strand == Strand::kPlus ? "+" : "-", numbers...));
  };
  for (const Match& match : matches) {
    append(match, match.target_start, match.target_start + match.length, match.query_start,
           match.query_start + match.length, match.length);
  }
  for (const Band& band : bands) {
    append(band, band.target_start, band.target_end, band.query_start, band.query_end,
           band.first_diagonal, band.last_diagonal, band.weight);
  }
  return rows;
}

nb::tuple trials(const IndexedRecords& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  TuneOptions options;
  keywords.take("min_match", options.min_match);
  keywords.take("band_width", options.band_width);
  keywords.take("min_weight", options.min_weight);
  Decimal recall = options.recall;
  keywords.take("recall", recall);
  options.recall = recall.to_double();
  options.local = take_local_options(keywords);
  TuneResult result;
  run_job(keywords.finish(), [&](const Execution& run) {
    result = tune(target.index.targets(), query.sequences, options, run);
  });
  nb::list rows;
  for (std::size_t index = 0; index < result.trials.size(); ++index) {
    const Trial& trial = result.trials[index];
    rows.append(nb::make_tuple(trial.min_match, trial.band_width, trial.min_weight, trial.bands,
                               trial.cells, trial.seconds, trial.alignments, trial.recall,
                               to_python(result.reference), result.recommended == index));
  }
  return nb::make_tuple(rows, result.reference_alignments);
}

}  // namespace

void bind_local(nb::module_& module) {
  nb::class_<IndexedRecords>(module, "Index").def(nb::init<Records&>());
  module.def("local", search, nb::arg("target"), nb::arg("query").none(), nb::arg("keywords"));
  module.def("bands", seeds);
  module.def("tune", trials);
}

}  // namespace normalign::python
