#include <gtest/gtest.h>

#include <cstddef>
#include <sstream>
#include <string>
#include <vector>

#include "normalign/error.hpp"
#include "normalign/output.hpp"
#include "normalign/plot.hpp"
#include "report/axis.hpp"
#include "report/heat_map.hpp"
#include "report/paf_reader.hpp"
#include "report/svg.hpp"

namespace normalign::detail {
namespace {

DotPlot parse(const std::string& paf, const Execution& execution = {}) {
  LineReader lines(Input::from_memory(paf, "x.paf"));
  return read_paf(lines, execution);
}

std::string refusal(const std::string& paf) {
  try {
    parse(paf);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST(PafReader, FollowsTheCigarOnBothStrands) {
  const DotPlot plot = parse(
      "q\t100\t10\t35\t+\tt\t200\t50\t72\t18\t27\t60\tcg:Z:10M5I4=1X2D5M\tns:f:0.25\n"
      "q\t100\t10\t35\t-\tt\t200\t50\t70\t20\t25\t60\tcg:Z:10M5I10M\n");
  ASSERT_EQ(plot.traces.size(), 2U);
  EXPECT_EQ(plot.traces[0].points,
            (std::vector<PlotPoint>{{50, 10}, {60, 20}, {60, 25}, {65, 30}, {67, 30}, {72, 35}}));
  EXPECT_EQ(plot.traces[0].normalized_score, 0.25);
  EXPECT_EQ(plot.traces[1].points,
            (std::vector<PlotPoint>{{50, 35}, {60, 25}, {60, 20}, {70, 10}}));
  EXPECT_EQ(plot.traces[1].identity, 80);
}

TEST(PafReader, SkipsCommentsAndUnmappedQueriesButNotNamesWithAHash) {
  const DotPlot plot = parse(
      "# made by some aligner\r\n\r\n"
      "lost\t100\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\r\n"
      "#1\t100\t0\t10\t+\tt\t200\t0\t10\t10\t10\t60");
  ASSERT_EQ(plot.queries.size(), 1U);
  EXPECT_EQ(plot.queries[0].name, "#1");
}

TEST(PafReader, WarnsOfACigarThatDoesNotFit) {
  std::vector<std::string> warnings;
  Execution execution;
  execution.on_warning = [&](const std::string& message) { warnings.push_back(message); };
  const DotPlot plot = parse("q\t99\t0\t10\t+\tt\t99\t0\t40\t9\t10\t0\tcg:Z:5M10N5M\n", execution);
  EXPECT_EQ(plot.traces[0].points, (std::vector<PlotPoint>{{0, 0}, {40, 10}}));
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_EQ(occurrences(warnings[0], "1 alignment(s) straight"), 1U);
}

TEST(PafReader, NamesTheLineAndCause) {
  const std::string good = "q\t100\t0\t10\t+\tt\t200\t0\t10\t10\t10\t60\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {">chr1", "not PAF: expected 12"},
      {"q\t100\t0\t10\t?\tt\t200\t0\t10\t10\t10\t60", "not PAF: column 5"},
      {"q\t100\t-1\t10\t+\tt\t200\t0\t10\t10\t10\t60", "column 3 must"},
      {"q\t100\t0\t10\t+\tt\t99999999999999999999\t0\t10\t10\t10\t60", "column 7 must"},
      {"q\t100\t20\t10\t+\tt\t200\t0\t10\t10\t10\t60", "20-10 is not a stretch of the query"},
      {"q\t100\t0\t10\t+\tt\t200\t0\t201\t10\t10\t60", "0-201 is not a stretch of the target"},
      {"q\t101\t0\t10\t+\tt\t200\t0\t10\t10\t10\t60", "the query's length is 101"},
      {"q\t100\t0\t10\t+\tt\t200\t0\t10\t10\t10\t60\tns:f:nan", "the ns:f tag"}};
  for (const auto& [row, cause] : cases) {
    const std::string message = refusal(good + row);
    EXPECT_TRUE(message.starts_with("x.paf: line 2: " + cause)) << message;
  }
}

TEST(Svg, AnyBytesBecomeText) {
  EXPECT_EQ(escape_xml("<a>&\u00E9\U0001F9EC"), "&lt;a&gt;&amp;\u00E9\U0001F9EC");
  EXPECT_EQ(escape_xml("\x01|\xFF|\xC3"), "\uFFFD|\uFFFD|\uFFFD");
  for (const char* forbidden : {"\xE0\x80\xBC", "\xED\xA0\x80", "\xEF\xBF\xBF"}) {
    EXPECT_EQ(escape_xml(forbidden), "\uFFFD\uFFFD\uFFFD");
  }
  EXPECT_EQ(shorten("\u00E9\u00E9\u00E9\u00E9\u00E9", 10, 22), "\u00E9\u00E9\u2026");
}

struct Inversion {
  Sequences targets{{"t", "ACGTACGTAC", 1000, 90}};
  Sequences queries{{"q", "GTACGTACGTTT"}};
  std::vector<Alignment> alignments{
      {0, 0, Strand::kMinus, 1000, 1010, 0, 10, 10.0, {{Op::kMatch, 10}}, 0.25}};
};

TEST(Plot, AlignmentsAndTheirPafGiveOnePicture) {
  const Inversion pair;
  std::ostringstream paf;
  std::ostringstream direct;
  std::ostringstream from_paf;
  write_alignments(paf, Format::kPaf, pair.alignments, pair.targets, pair.queries);
  plot(direct, pair.alignments, pair.targets, pair.queries);
  write_dot_plot(from_paf, parse(paf.str()), {});
  EXPECT_EQ(direct.str(), from_paf.str());
  EXPECT_EQ(occurrences(direct.str(), "Minus strand"), 1U);
}

TEST(Plot, ACrowdedAxisLeavesOutOnlyAWholeSharedWord) {
  const auto prefix = [](const std::string& one, const std::string& other) {
    return std::string(shared_prefix(std::vector<PlotRecord>{{one}, {other}}));
  };
  EXPECT_EQ(prefix("chrXI", "chrXII"), "chr");
  EXPECT_EQ(prefix("scaffold_10", "scaffold_12"), "scaffold_");
  EXPECT_EQ(prefix("plasmid", "plastid"), "");
  EXPECT_EQ(prefix("chr", "chr1"), "");
}

TEST(Plot, RefusesBadArgumentsAndAFailedStream) {
  const Inversion pair;
  std::ostringstream out;
  EXPECT_THROW(plot(out, pair.alignments, pair.targets, pair.queries, {.width = 5}), UsageError);
  EXPECT_THROW(plot(out, pair.alignments, pair.targets, {}), UsageError);
  EXPECT_THROW(write_report(out, {pair.alignments}, {}, pair.queries, pair.targets), UsageError);
  out.setstate(std::ios::badbit);
  EXPECT_THROW(plot(out, pair.alignments, pair.targets, pair.queries), InputError);
  EXPECT_THROW(write_report(out, {pair.alignments}, {}, pair.targets, pair.queries), InputError);
}

TEST(Report, EmbedsOnlyAlignedResiduesAndNoMarkupFromNames) {
  Inversion pair;
  pair.targets[0].name = "</script><!--\xFF";
  pair.alignments.push_back(pair.alignments[0]);
  std::ostringstream out;
  write_report(out, {pair.alignments}, {}, pair.targets, pair.queries);
  EXPECT_EQ(occurrences(out.str(), "GTACGTACGT"), 1U);
  EXPECT_EQ(occurrences(out.str(), "GTACGTACGTTT"), 0U);
  EXPECT_EQ(occurrences(out.str(), "</script"), 2U);
  EXPECT_EQ(occurrences(out.str(), "<!--"), 0U);
}

TEST(HeatMap, PutsTheTargetAcrossAndTheQueryUp) {
  std::ostringstream out;
  write_heat_map(out, {"t", "ACG"}, {"q", "AG"}, std::vector<double>{0, 0, 0, 0, 0, 1});
  EXPECT_EQ(occurrences(out.str(), R"(<path fill="#101654" d="M2 1h1v1h-1z"/>)"), 1U);
  EXPECT_EQ(occurrences(out.str(), "<path"), 1U);
  EXPECT_THROW(write_heat_map(out, {"t", "ACG"}, {"q", "AG"}, {}), UsageError);
  EXPECT_NO_THROW(write_heat_map(out, {"t", ""}, {"q", "AG"}, {}));
}

TEST(HeatMap, PoolsLongSequencesAndSaysSo) {
  constexpr std::size_t kLength = 1000;
  std::vector<double> probabilities(kLength * kLength);
  probabilities[999 * kLength + 4] = 1;
  const Sequence sequence{"s", std::string(kLength, 'A')};
  std::ostringstream out;
  write_heat_map(out, sequence, sequence, probabilities);
  EXPECT_EQ(occurrences(out.str(), R"(d="M999 3h1v3h-1z")"), 1U);
  EXPECT_EQ(occurrences(out.str(), "greatest of 3 \u00D7 3 pairs"), 1U);
}

}  // namespace
}  // namespace normalign::detail
