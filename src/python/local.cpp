#include "normalign/local.hpp"

#include <deque>
#include <utility>

#include "bridge.hpp"
#include "keywords.hpp"
#include "normalign/bands.hpp"
#include "normalign/files.hpp"
#include "normalign/genomes.hpp"
#include "normalign/tune.hpp"

namespace normalign::python {
namespace {

nb::bytes bytes_of(const std::string& text) { return nb::bytes(text.data(), text.size()); }

nb::list source_list(const std::vector<std::string>& sources) {
  nb::list list;
  for (const std::string& source : sources) list.append(bytes_of(source));
  return list;
}

/// The arguments of Records.add_record() for each.
nb::list records_of(const IndexedRecords& target) {
  nb::list list;
  for (const Sequence& record : target.index.targets()) {
    list.append(nb::make_tuple(bytes_of(record.name), bytes_of(record.residues),
                               record.residues_before, record.residues_after, record.circular));
  }
  return list;
}

/// Each as a tuple, in the order of the TSV's columns.
nb::list summary_rows(const std::vector<Summary>& summaries) {
  nb::list rows;
  for (const Summary& each : summaries) {
    nb::list row;
    row.append(to_python(each.genome));
    row.append(each.ani() ? nb::cast(*each.ani()) : nb::none());
    row.append(each.target_percent_aligned());
    row.append(each.query_percent_aligned());
    const Differences counts = each.differences.value_or(Differences());
    for (const std::int64_t count :
         {counts.substitutions, counts.small_indels, counts.deletions, counts.insertions,
          counts.duplications, counts.inversions, counts.replacements, counts.translocations}) {
      row.append(each.differences ? nb::cast(count) : nb::none());
    }
    for (const std::int64_t count :
         {each.alignments, each.target_length, each.query_length, each.target_aligned,
          each.query_aligned, each.matches, each.mismatches}) {
      row.append(count);
    }
    rows.append(row);
  }
  return rows;
}

/// With no query, the target is compared with itself.
nb::tuple search(const IndexedRecords& target, const Records* query, nb::dict given) {
  Keywords keywords(std::move(given),
                    sources_of(target.origin, query != nullptr ? *query : target.origin));
  LocalOptions options;
  keywords.take(options, options.scoring);
  LocalOutputs outputs;
  outputs.keep_summaries = true;
  keywords.take(options_of(outputs));
  const auto only_file = [](const Records& records) {
    return records.sources.size() == 1 ? records.sources.front() : "";
  };
  outputs.target_source = only_file(target.origin);
  outputs.query_source = only_file(query != nullptr ? *query : target.origin);
  const Sequences& targets = target.index.targets();
  const Sequences& queries = query != nullptr ? query->sequences : targets;

  LocalResult result;
  std::vector<Summary> summaries;
  run_job(keywords.finish(), [&](const Execution& run) {
    LocalWriter writer(outputs, options, keywords.inputs());
    writer.prepare(targets, run);
    Scoring checked = options.scoring;
    checked.soft_mask |= options.preset == Preset::kGenome ||
                         options.preset == Preset::kDuplications ||
                         options.seed_mask != SeedMask::kNone;
    check_inputs(checked, targets, queries, run);  // With no hint about a mask that is heeded.
    result = query != nullptr ? local(target.index, queries, options, run)
                              : local_self(target.index, options, run);
    writer.write(result, targets, queries, run);
    summaries = writer.summaries();
  });
  nb::list alignments;
  for (const Alignment& one : result.alignments) {
    alignments.append(fields_of(one, targets[one.target], queries[one.query]));
  }
  return nb::make_tuple(alignments, stats_of(result), source_list(keywords.inputs()),
                        summary_rows(summaries));
}

/// The queries of a call, each a path or Records.
struct QueryGenomes {
  explicit QueryGenomes(const nb::list& queries) {
    for (const nb::handle query : queries) {
      Records* const records = nb::isinstance<Records>(query) ? nb::cast<Records*>(query) : nullptr;
      in_memory.push_back(records);
      if (records != nullptr) {
        sources.insert(sources.end(), records->sources.begin(), records->sources.end());
      } else {
        sources.push_back(lasting_path(paths.emplace_back(path_of(query))));
      }
    }
  }

  /// Both take the sequences out of the Records.
  std::vector<Genome> one_each() {
    std::vector<Genome> genomes = genomes_of_files(paths);
    for (std::size_t i = 0; i < in_memory.size(); ++i) {
      Records* const records = in_memory[i];
      if (records == nullptr) continue;
      Genome genome{"query" + std::to_string(i + 1),
                    [records](const Execution&) { return std::move(records->sequences); }};
      for (const Sequence& each : records->sequences) genome.size += std::ssize(each.residues);
      genomes.insert(genomes.begin() + static_cast<std::ptrdiff_t>(i), std::move(genome));
    }
    return genomes;
  }

  std::vector<Genome> by_name(const Execution& execution) {
    Sequences all;
    for (Records* const records : in_memory) {
      if (records == nullptr) continue;
      for (Sequence& each : records->sequences) all.push_back(std::move(each));
    }
    return genomes_by_name(paths, std::move(all), execution);
  }

  std::vector<Records*> in_memory;  ///< Null for a path.
  std::vector<std::string> paths;
  std::vector<std::string> sources;
};

/// Like search(), with a list of statistics.
nb::tuple search_genomes(const IndexedRecords& target, const nb::list& queries, nb::dict given) {
  QueryGenomes sources(queries);
  Keywords keywords(std::move(given), sources_of(target.origin, {{}, sources.sources}));
  LocalOptions options;
  keywords.take(options, options.scoring);
  LocalOutputs outputs;
  outputs.keep_summaries = true;
  keywords.take(options_of(outputs));
  bool per_genome = false;
  keywords.take({{per_genome, {.name = "per-genome"}}});
  const Sequences& targets = target.index.targets();

  struct Finished {
    std::string name;
    Sequences records;
    LocalResult result;
  };
  std::deque<Finished> finished;
  std::vector<Summary> summaries;
  run_job(keywords.finish(), [&](const Execution& run) {
    LocalWriter writer(outputs, options, keywords.inputs());
    writer.begin_genomes(targets, run);
    const auto keep = [&](const Genome& genome, const Sequences& records, LocalResult& result) {
      writer.write_genome(genome.name, result, records);
      finished.push_back({genome.name, records, std::move(result)});
    };
    local_each(target.index, per_genome ? sources.by_name(run) : sources.one_each(), options, keep,
               run);
    writer.finish_genomes();
    summaries = writer.summaries();
  });
  nb::list alignments;
  nb::list stats;
  for (; !finished.empty(); finished.pop_front()) {
    const auto& [name, records, result] = finished.front();
    for (const Alignment& one : result.alignments) {
      alignments.append(
          fields_of(one, targets[one.target], records[one.query], {{{"genome", "", name}}}));
    }
    const nb::object own = stats_of(result);
    own["genome"] = to_python(name);
    stats.append(own);
  }
  return nb::make_tuple(alignments, stats, source_list(keywords.inputs()), summary_rows(summaries));
}

/// Each band or match as a tuple, in the order of the command's columns.
nb::list seeds(const IndexedRecords& target, const Records& query, nb::dict given) {
  Keywords keywords(std::move(given));
  LocalOptions options;
  keywords.take(options, options.scoring);
  bool wants_matches = false;
  keywords.take({{wants_matches, {.name = "matches"}}});
  const Sequences& targets = target.index.targets();
  std::vector<Match> matches;
  std::vector<Band> bands;
  run_job(keywords.finish(), [&](const Execution& run) {
    check_inputs(options.scoring, targets, query.sequences, run);
    if (wants_matches) {
      matches = find_matches(target.index, query.sequences, options, run);
    } else {
      bands = find_bands(target.index, query.sequences, options, run);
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
  keywords.take(options, options.local.scoring);
  TuneResult result;
  run_job(keywords.finish(), [&](const Execution& run) {
    check_inputs(options.local.scoring, target.index.targets(), query.sequences, run);
    result = tune(target.index, query.sequences, options, run);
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
  nb::class_<IndexedRecords>(module, "Index")
      .def(nb::init<Records&>())
      .def("records", records_of)
      .def("sources",
           [](const IndexedRecords& target) { return source_list(target.origin.sources); });
  module.def("local", search, nb::arg("target"), nb::arg("query").none(), nb::arg("keywords"));
  module.def("local_each", search_genomes);
  module.def("bands", seeds);
  module.def("tune", trials);
}

}  // namespace normalign::python
