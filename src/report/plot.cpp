#include "normalign/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "normalign/error.hpp"
#include "report/bounds.hpp"
#include "report/conservation_plot.hpp"
#include "report/dot_plot.hpp"
#include "report/genomes.hpp"
#include "report/paf_reader.hpp"
#include "report/report.hpp"
#include "report/synteny_plot.hpp"

namespace normalign {
namespace {

void check_plot_options(const PlotOptions& options) {
  const auto check = [](std::string_view flag, std::optional<std::int64_t> side) {
    if (side && (*side < detail::kLeastPlotSide || *side > detail::kMostPlotSide)) {
      throw UsageError(fmt::format("{} must be from {} to {}", flag, detail::kLeastPlotSide,
                                   detail::kMostPlotSide));
    }
  };
  check("--width", options.width);
  check("--height", options.height);
  if (options.min_length.value_or(0) < 0) throw UsageError("--min-length must not be negative");
  if (!(options.conserved_from >= 50 && options.conserved_from <= 100)) {
    throw UsageError("--conserved-from must be from 50 to 100");
  }
  if (options.color != PlotColor::kAuto && options.kind != PlotKind::kDots) {
    throw UsageError("--color is only for the dot plot; leave out --color or --kind");
  }
}

bool needs_cigars(const PlotOptions& options) { return options.kind == PlotKind::kConservation; }

/// The file's name, less ".paf" and ".gz"; with its folder, if another file has that name too.
std::string genome_named_by(const std::string& path, std::span<const std::string> all) {
  std::filesystem::path name = std::filesystem::path(path).filename();
  const auto is_namesake = [&](const std::string& other) {
    return std::filesystem::path(other).filename() == name;
  };
  if (std::ranges::count_if(all, is_namesake) > 1) name = path;
  for (const char* ending : {".gz", ".paf"}) {
    if (name.extension() == ending) name.replace_extension();
  }
  return name.string();
}

void write_picture(std::ostream& out, std::vector<detail::PlotGenome> files,
                   const PlotOptions& options, const detail::Annotation& annotation,
                   const Execution& execution) {
  if (options.kind == PlotKind::kDots) {
    detail::name_queries_by_genome(files.front().plot);
    detail::write_dot_plot(out, std::move(files.front().plot), options, annotation, execution);
    return;
  }
  std::vector<detail::PlotGenome> genomes;
  for (detail::PlotGenome& file : files) detail::add_genomes(genomes, std::move(file));
  const auto write = options.kind == PlotKind::kSynteny ? detail::write_synteny_plot
                                                        : detail::write_conservation_plot;
  write(out, detail::select_genomes(std::move(genomes), options, annotation), options, annotation,
        execution);
}

void write_picture(std::ostream& out, detail::DotPlot plot, const PlotOptions& options,
                   const Execution& execution) {
  check_plot_options(options);
  std::vector<detail::PlotGenome> files;
  files.push_back({"", "the list", std::move(plot)});
  write_picture(out, std::move(files), options,
                detail::read_annotation(options.annotation, execution), execution);
}

}  // namespace

void plot(std::ostream& out, const std::string& paf_path, const PlotOptions& options,
          const Execution& execution) {
  plot_paf_files(out, {&paf_path, 1}, options, execution);
}

void plot_paf_files(std::ostream& out, std::span<const std::string> paf_paths,
                    const PlotOptions& options, const Execution& execution) {
  check_plot_options(options);
  if (paf_paths.empty()) throw UsageError("PAF is required");
  if (paf_paths.size() > 1 && options.kind == PlotKind::kDots) {
    throw UsageError("a dot plot shows one PAF file; for several, add --kind synteny");
  }
  const auto piped = std::ranges::count(paf_paths, "-");
  if (piped > 1) throw UsageError("only one PAF file can be standard input");
  if (piped > 0 && options.annotation == "-") {
    throw UsageError("PAF and --annotation cannot both be standard input");
  }
  const auto annotation = detail::read_annotation(options.annotation, execution);
  std::vector<detail::PlotGenome> files;
  for (const std::string& path : paf_paths) {
    detail::LineReader lines(path);
    files.push_back({genome_named_by(path, paf_paths), lines.name(),
                     detail::read_paf(lines, execution, needs_cigars(options))});
  }
  write_picture(out, std::move(files), options, annotation, execution);
}

void plot_paf_text(std::ostream& out, const std::string& paf, const PlotOptions& options,
                   const Execution& execution) {
  detail::LineReader lines(detail::Input::from_memory(paf, "the list"));
  write_picture(out, detail::read_paf(lines, execution, needs_cigars(options)), options, execution);
}

void plot(std::ostream& out, std::span<const Alignment> alignments, const Sequences& targets,
          const Sequences& queries, const PlotOptions& options, const Execution& execution) {
  detail::check_within(alignments, targets, queries);
  write_picture(out, detail::dot_plot_of(alignments, targets, queries, needs_cigars(options)),
                options, execution);
}

void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries) {
  write_report(out, result, bands, targets, queries, {});
}

void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                  const Execution& execution) {
  detail::write_page(out, result, bands, targets, queries, options,
                     detail::read_annotation(options.annotation, targets, execution));
}

}  // namespace normalign
