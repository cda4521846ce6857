#include <gtest/gtest.h>

#include <cstddef>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "normalign/error.hpp"
#include "normalign/output.hpp"
#include "normalign/plot.hpp"
#include "report/axis.hpp"
#include "report/covered.hpp"
#include "report/dot_plot.hpp"
#include "report/heat_map.hpp"
#include "report/paf_reader.hpp"
#include "report/page_data.hpp"
#include "report/record_order.hpp"
#include "report/report.hpp"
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

TEST(Report, ACompactCigarImpliesOnlyLoneMismatchesBeforeALetter) {
  using enum Op;
  EXPECT_EQ(compact_cigar({{kMatch, 3},
                           {kMismatch, 1},
                           {kMatch, 1},
                           {kMismatch, 2},
                           {kMatch, 2},
                           {kInsertion, 1},
                           {kMismatch, 1},
                           {kMatch, 4},
                           {kMismatch, 1},
                           {kMatch, 500},
                           {kMatch, 2},
                           {kMismatch, 1}}),
            "ca2XbIXdX500=2=X");
  EXPECT_EQ(kMatchLetters.find_first_of("0123456789=XID<\"\\"), std::string_view::npos);
}

TEST(Report, LeavesOutTheResiduesThatDoNotFitButNoAlignment) {
  const Sequences records{{"r", std::string(300'000, 'A')}};
  LocalResult result;
  for (const auto& [start, end] : std::vector<std::pair<std::uint32_t, std::uint32_t>>{
           {0, 60'000}, {60'000, 270'000}, {270'000, 300'000}, {0, 50'000}}) {
    result.alignments.push_back(
        {0, 0, Strand::kPlus, start, end, start, end, 1.0, {{Op::kMatch, end - start}}});
  }
  const auto page = [&](std::size_t most_bytes) {
    std::ostringstream out;
    write_page(out, result, {}, records, records, {.figures = {{"ANI", "99%"}}}, {}, most_bytes);
    return out.str();
  };
  const std::string whole = page(kMostPageBytes);
  EXPECT_EQ(occurrences(whole, R"("hasResidues":"1111")"), 1U);
  EXPECT_EQ(occurrences(whole, R"("figures":[["ANI","99%"]])"), 1U);
  const std::size_t limit = whole.size() - 100'000;
  const std::string cut = page(limit);
  EXPECT_LE(cut.size(), limit);
  EXPECT_EQ(occurrences(cut, R"("hasResidues":"1011")"), 1U);
  EXPECT_EQ(occurrences(cut, "210000="), 1U);

  std::ostringstream with_bands;
  write_page(with_bands, result, std::vector<Band>(20'000), records, records, {}, {},
             whole.size() + 150'000);
  EXPECT_EQ(occurrences(with_bands.str(), "[0,0,1,0,0,0,0,0,0]"), 5000U);
  EXPECT_EQ(occurrences(with_bands.str(), R"("hasResidues":"1111")"), 1U);
}

TEST(CoveredPositions, GivesWhatAPlainArrayHasFree) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    CoveredPositions covered;
    std::string taken(60, '.');
    for (int turn = 0; turn < 12; ++turn) {
      const std::size_t start = random() % 50;
      const std::size_t length = 1 + random() % 10;
      std::string found = taken;
      const auto first = static_cast<std::int64_t>(start);
      for (const auto& [from, to] :
           covered.take(first, first + static_cast<std::int64_t>(length))) {
        for (std::int64_t at = from; at < to; ++at) found[at] = found[at] == '.' ? '#' : '!';
      }
      ASSERT_EQ(found, taken.replace(start, length, length, '#'));
    }
  }
}

TEST(Plot, ChromosomesGoByNumberAndTheRestByLength) {
  using Order = std::vector<std::size_t>;
  EXPECT_EQ(karyotype_order({{"chrX", 5}, {"chrM", 9}, {"chrIX", 1}, {"chrV", 2}}),
            (Order{3, 2, 0, 1}));
  EXPECT_EQ(karyotype_order({{"Y", 5}, {"X", 9}, {"a#1#10", 1}, {"2R", 3}, {"2L", 2}}),
            (Order{4, 3, 2, 1, 0}));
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
