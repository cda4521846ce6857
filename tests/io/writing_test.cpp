#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <limits>
#include <sstream>

#include "io/bytes/output_file.hpp"
#include "io/write/alignment_writer.hpp"
#include "io/write/cigar_text.hpp"
#include "normalign/error.hpp"

namespace normalign {
namespace {

namespace fs = std::filesystem;

// Regions, with an alignment that is off-centre on the minus strand.
const Sequences kTargets{{"t", "GGACNTTCAGG", 100, 9}};
const Sequences kQueries{{"q", "CTGCANGTAAA", 20, 5}, {"unaligned", "acgu"}};

Alignment inversion() {
  return {.strand = Strand::kMinus,
          .target_start = 102,
          .target_end = 109,
          .query_start = 21,
          .query_end = 28,
          .score = Decimal(1.5),
          .cigar = {{Op::kMatch, 2},
                    {Op::kMismatch, 1},
                    {Op::kDeletion, 1},
                    {Op::kMatch, 1},
                    {Op::kInsertion, 1},
                    {Op::kMatch, 2}},
          .normalized_score = 0.25};
}

Alignment identical(std::int64_t start, std::uint32_t length) {
  return {0,
          0,
          Strand::kPlus,
          start,
          start + length,
          start,
          start + length,
          Decimal(1),
          {{Op::kMatch, length}}};
}

std::string written(Format format, const std::vector<Alignment>& alignments,
                    const Sequences& targets = kTargets, const Sequences& queries = kQueries,
                    const Extras& extras = {}) {
  std::ostringstream out;
  const auto writer = detail::make_writer(out, format, targets, queries);
  for (const Alignment& alignment : alignments) writer->write(alignment, extras);
  writer->finish();
  return out.str();
}

std::string with_extras(Format format) {
  return written(
      format, {inversion()}, kTargets, kQueries,
      {{{"layer", "ly", std::int64_t{2}}, {"safe", "sf", true}}, {{"block", "**    **"}}});
}

void expect_part(const std::string& text, const std::string& part) {
  EXPECT_NE(text.find(part), std::string::npos) << text << "\nlacks: " << part;
}

TEST(Writers, Paf) {
  EXPECT_EQ(with_extras(Format::kPaf),
            "q\t36\t21\t28\t-\tt\t120\t102\t109\t5\t8\t255\tns:f:0.250000\tsc:f:1.5\tNM:i:3\t"
            "ly:i:2\tsf:i:1\tcg:Z:2=1X1D1=1I2=\tAS:i:2\ttp:A:P\ts2:i:0\n");
}

TEST(Writers, Sam) {
  EXPECT_EQ(with_extras(Format::kSam),
            "@HD\tVN:1.6\tSO:unsorted\n@SQ\tSN:t\tLN:120\n@PG\tID:normalign\tPN:normalign\tVN:" +
                std::string(version()) +
                "\nq\t16\tt\t103\t255\t8H2=1X1D1=1I2=21H\t*\t0\t0\tACNTGCA\t*\t"
                "ns:f:0.250000\tsc:f:1.5\tNM:i:3\tly:i:2\tsf:i:1\tAS:i:2\ttp:A:P\n"
                "unaligned\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\n");
}

TEST(Writers, Maf) {
  EXPECT_EQ(with_extras(Format::kMaf),
            "##maf version=1\n# normalized_score=0.250000 layer=2 safe=true\na score=1.5\n"
            "s t 102 7 + 120 ACNTT-CA\n"
            "s q 8 7 - 36    ACN-TGCA\n\n");
}

TEST(Writers, Tsv) {
  EXPECT_EQ(
      with_extras(Format::kTsv),
      "target\ttarget_start\ttarget_end\tquery\tquery_start\tquery_end\tstrand\tscore\t"
      "normalized_score\tpercent_identity\tcolumns\tmatches\tmismatches\tgaps\tcigar\tlayer\t"
      "safe\nt\t102\t109\tq\t21\t28\t-\t1.5\t0.250000\t62.50\t8\t5\t1\t2\t2=1X1D1=1I2=\t2\ttrue\n");
}

TEST(Writers, Json) {
  EXPECT_EQ(with_extras(Format::kJson),
            R"({"target":"t","query":"q","strand":"-","target_start":102,"target_end":109,)"
            R"("query_start":21,"query_end":28,"target_length":120,"query_length":36,"score":1.5,)"
            R"("normalized_score":0.25,"layer":2,"safe":true,"cigar":"2=1X1D1=1I2=",)"
            R"("target_row":"ACNTT-CA","query_row":"ACN-TGCA","block":"**    **"})"
            "\n");
  expect_part(written(Format::kJson, {inversion()}, kTargets, kQueries,
                      {{{"x", "xx", std::numeric_limits<double>::infinity()}}, {}}),
              R"("x":null)");
}

TEST(Writers, Text) {
  EXPECT_EQ(with_extras(Format::kText),
            R"(Alignment 1: score 1.5, normalized score 0.250000, layer 2, safe true
Target   t 103-109 of 120
Query    q 22-28 of 36, minus strand
Identity 5/8 (62.5%), gaps 2

target 103 ACNTT-CA 109
           ||. | ||
query   28 ACN-TGCA 22
block      **    **
)");
}

TEST(Writers, BedAndChain) {
  EXPECT_EQ(with_extras(Format::kBed), "t\t102\t109\tq:22-28\t625\t-\n");
  EXPECT_EQ(with_extras(Format::kChain),
            "chain 2 t 120 + 102 109 q 36 - 8 15 1\n3\t1\t0\n1\t0\t1\n2\n\n");
}

TEST(Writers, ChainsJoinCollinearRowsAndDropEndGaps) {
  const Sequences one{{"s", std::string(40, 'A')}};
  std::vector rows{identical(30, 2), identical(10, 4), identical(0, 4), identical(4, 2),
                   identical(20, 3)};
  for (Alignment& row : std::span(rows).subspan(1)) row.chain = 7;
  rows[0].cigar = {{Op::kInsertion, 1}, {Op::kMatch, 1}, {Op::kDeletion, 1}};
  rows[4].query_start = 7;
  rows[4].query_end = 10;
  EXPECT_EQ(written(Format::kChain, rows, one, one),
            "chain 3 s 40 + 0 14 s 40 + 0 14 1\n6\t4\t4\n4\n\n"
            "chain 1 s 40 + 20 23 s 40 + 7 10 2\n3\n\n"
            "chain 1 s 40 + 30 31 s 40 + 31 32 3\n1\n\n");
}

TEST(Writers, OptionalFieldsComeLast) {
  std::vector rows{inversion(), inversion()};
  rows[1].chain = 3;
  const auto text = [&](Format format) {
    std::ostringstream out;
    write_alignments(out, format, rows, kTargets, kQueries);
    return out.str();
  };
  expect_part(text(Format::kPaf), "\ttp:A:S\tch:i:3\n");
  expect_part(text(Format::kSam), "\ttp:A:S\tch:i:3\n");
  expect_part(text(Format::kJson), "\",\"chain\":3}\n");
  expect_part(text(Format::kMaf), " chain=3\n");
  expect_part(text(Format::kText), ", chain 3\n");
  for (const char* end : {"\tcigar\tchain\n", "2=\t\n", "2=\t3\n"}) {
    expect_part(text(Format::kTsv), end);
  }
}

TEST(Writers, GiveMappingQualitiesAndRivals) {
  const Sequences one{{"s", "AACCGGTTAC"}};
  std::vector rows{identical(0, 4), identical(5, 5), identical(1, 3), identical(0, 3)};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].normalized_score = 0.5;
    rows[i].score = Decimal(9.0 - static_cast<double>(i));
    rows[i].mapping_quality = 10 * i;
  }
  const auto text = [&](Format format) {
    std::ostringstream out;
    write_alignments(out, format, rows, one, one);
    return out.str();
  };
  for (const char* part : {"\t4\t4\t0\tns", "\t5\t5\t10\tns", "AS:i:9\ttp:A:P\ts2:i:7\n",
                           "AS:i:8\ttp:A:P\ts2:i:0\n", "AS:i:7\ttp:A:S\n"}) {
    expect_part(text(Format::kPaf), part);
  }
  expect_part(text(Format::kSam), "s\t2048\ts\t6\t10\t5H5=\t");
  expect_part(text(Format::kSam), "\tSA:Z:s,6,+,5S5M,10,0;\n");
  expect_part(text(Format::kTsv), "\tcigar\tmapping_quality\n");
  expect_part(text(Format::kJson), ",\"mapping_quality\":30}\n");
}

TEST(Writers, SpellCsAlongTheTarget) {
  for (const Format format : {Format::kPaf, Format::kSam}) {
    std::ostringstream out;
    write_alignments(out, format, std::vector{inversion()}, kTargets, kQueries, {.cs = true});
    expect_part(out.str(), "\tcs:Z::2*nn-t:1+g:2\n");
  }
}

TEST(Writers, SamPadsARegionWhoseRecordListsOtherParts) {
  const Sequences targets{{"t", "AACCGGTTAC"}};
  const Sequences region{{"q", "CCGGTT", 2, 2}};
  expect_part(written(Format::kSam, {identical(2, 3), identical(5, 3)}, targets, region),
              "q\t0\tt\t3\t255\t2S3=5S\t*\t0\t0\tNNCCGGTTNN\t");
}

TEST(Writers, ReportTheirProgressAndCanBeStopped) {
  for (const Format format : {Format::kPaf, Format::kChain, Format::kVcf}) {
    std::ostringstream out;
    std::string stage;
    const Execution execution{.on_progress = [&](std::string_view name, double) { stage = name; },
                              .should_stop = [] { return true; }};
    EXPECT_THROW(
        write_alignments(out, format, std::vector{inversion()}, kTargets, kQueries, {}, execution),
        Cancelled);
    EXPECT_EQ(stage, "writing");
  }
}

TEST(Writers, SpellRunsOfEveryLength) {
  Cigar cigar;
  for (std::uint32_t length = 1; length < 1200; ++length) cigar.push_back({Op::kMatch, length});
  fmt::memory_buffer text;
  detail::append_cigar(text, cigar, false);
  EXPECT_EQ(fmt::to_string(text), to_string(cigar));
}

TEST(Writers, SplitRunsThatBamCannotHold) {
  const Cigar cigar{{Op::kMatch, (1 << 28) - 1}, {Op::kMismatch, 1}, {Op::kDeletion, 1 << 28}};
  for (const bool uses_m : {false, true}) {
    fmt::memory_buffer text;
    detail::append_cigar(text, cigar, uses_m);
    EXPECT_EQ(fmt::to_string(text),
              uses_m ? "268435455M1M268435455D1D" : "268435455=1X268435455D1D");
  }
}

TEST(Writers, TellTheFormatFromAName) {
  EXPECT_EQ(format_of_path("a.b/out.vcf.gz"), Format::kVcf);
  EXPECT_EQ(format_of_path("OUT.SAM"), Format::kSam);
  for (const char* path : {"", "-", "sam", "a.sam/b", "a.sam.txt", "a.gz", "a.tsv"}) {
    EXPECT_EQ(format_of_path(path), std::nullopt) << path;
  }
  EXPECT_THROW(format_of_path("a.bam"), UsageError);
}

TEST(Writers, CopeWithEmptyAlignments) {
  const Sequences one{{"s", "ACGT"}};
  const auto of_empty = [&](Format format) { return written(format, {Alignment{}}, one, one); };
  expect_part(of_empty(Format::kPaf), "\t0\t0\t255\tsc:f:0\tNM:i:0\tcg:Z:\tAS:i:0\ttp:A:P\n");
  expect_part(of_empty(Format::kTsv), "\t+\t0\t\t0.00\t0");
  expect_part(of_empty(Format::kJson), R"("cigar":"","target_row":"")");
  expect_part(of_empty(Format::kText), "s none of 4");
  expect_part(of_empty(Format::kSam), "\ns\t4\t*");
  EXPECT_EQ(of_empty(Format::kMaf), "##maf version=1\n");
  EXPECT_EQ(of_empty(Format::kBed), "");
  EXPECT_EQ(of_empty(Format::kChain), "");
  EXPECT_TRUE(of_empty(Format::kVcf).ends_with("\tFORMAT\tquery\n"));
  EXPECT_EQ(written(Format::kPaf, {}), "");
  expect_part(written(Format::kTsv, {}), "\tcigar\n");
}

TEST(Writers, NamesStayText) {
  const auto named = [](Format format, const std::string& name) {
    const Sequences one{{name, "ACGT"}};
    return written(format, {identical(0, 4)}, one, one);
  };
  expect_part(named(Format::kJson, "a\"\\\t\xff"), "\"a\\\"\\\\\\t\ufffd\"");
  expect_part(named(Format::kPaf, "a\tb\n"), "a_b_\t4\t");
  for (const std::string name : {"=1+1", "+a", "-a", "@SUM(A1)", "\"=1\""}) {
    expect_part(named(Format::kTsv, name), "\n'" + name + "\t0\t4\t'" + name + "\t");
  }
  expect_part(named(Format::kSam, "@a"), "\n_a~1\t0\t@a\t");
  expect_part(named(Format::kSam, "*"), "\n_~1\t0\t_~1\t");
  expect_part(named(Format::kSam, std::string(255, 'n')), "\n" + std::string(200, 'n') + "~1\t");
}

TEST(Writers, SamHoldsTheWholeQueryOnce) {
  const Sequences one{{"s", "AACCGGTTAC"}};
  const std::string sam = written(
      Format::kSam, {identical(0, 4), identical(3, 4), identical(2, 4), identical(7, 3)}, one, one);
  expect_part(sam, "s\t0\ts\t1\t255\t4=6S\t*\t0\t0\tAACCGGTTAC\t");
  expect_part(sam, "s\t2048\ts\t4\t255\t3H4=3H\t*\t0\t0\tCGGT\t");
  expect_part(sam, "s\t256\ts\t3\t255\t2H4=4H\t*\t0\t0\tCCGG\t");
  expect_part(sam, "\ttp:A:P\tSA:Z:s,4,+,3S4M3S,255,0;s,8,+,7S3M,255,0;\n");
  expect_part(sam, "\ttp:A:P\tSA:Z:s,1,+,4M6S,255,0;s,8,+,7S3M,255,0;\n");
  expect_part(sam, "\ttp:A:S\n");
  expect_part(sam, "s\t2048\ts\t8\t255\t7H3=\t*\t0\t0\tTAC\t");
}

TEST(Writers, SamLeavesOutProtein) {
  const Sequences one{{"p", "MEFL"}};
  expect_part(written(Format::kSam, {identical(0, 4)}, one, one),
              "4=\t*\t0\t0\t*\t*\tsc:f:1\tNM:i:0");
}

TEST(Writers, RefuseAFailedStreamAndAForeignAlignment) {
  std::ostream failed(nullptr);
  EXPECT_THROW(write_alignments(failed, Format::kPaf, {}, kTargets, kQueries), InputError);
  EXPECT_THROW(written(Format::kSam, {identical(0, 4)}), InputError);
  EXPECT_THROW(written(Format::kPaf, {inversion()}, {}, {}), InputError);
}

class OutputFileTest : public testing::Test {
 protected:
  void SetUp() override {
    fs::create_directory(folder_);
    std::ofstream(path_) << "old";
  }
  void TearDown() override { fs::remove_all(folder_); }

  [[nodiscard]] std::string content() const {
    return (std::ostringstream() << std::ifstream(path_).rdbuf()).str();
  }
  [[nodiscard]] std::ptrdiff_t file_count() const {
    return std::distance(fs::directory_iterator(folder_), {});
  }

  std::string folder_ = testing::TempDir() + "normalign-output-" + std::to_string(getpid());
  std::string path_ = folder_ + "/out";
};

TEST_F(OutputFileTest, ChangesNothingUntilCommitted) {
  {
    detail::OutputFile file(path_);
    file.stream() << std::string(200'000, 'x') << std::flush;
    EXPECT_EQ(content(), "old");
  }
  EXPECT_EQ(content(), "old");
  EXPECT_EQ(file_count(), 1);
}

TEST_F(OutputFileTest, KeepsLinksAndModes) {
  const auto mode = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path_, mode);
  fs::create_symlink("out", folder_ + "/link");
  detail::OutputFile file(folder_ + "/link");
  file.stream() << "new";
  file.commit();
  EXPECT_EQ(content(), "new");
  EXPECT_EQ(fs::status(path_).permissions(), mode);
  EXPECT_EQ(file_count(), 2);
}

TEST_F(OutputFileTest, CompressesByName) {
  std::string bases;
  for (unsigned state = 1; bases.size() < 300'000; state = state * 1664525 + 1013904223) {
    bases += "ACGT"[state >> 30];
  }
  detail::OutputFile file(path_ + ".gz");
  file.stream() << ">a\n" << std::flush << std::flush << bases;
  file.commit();
  EXPECT_LT(fs::file_size(path_ + ".gz"), bases.size() / 2);
  EXPECT_TRUE(read_sequences(path_ + ".gz")[0].residues == bases);
}

TEST_F(OutputFileTest, RefusesInputsAndUnwritablePaths) {
  fs::create_hard_link(path_, folder_ + "/same");
  EXPECT_THROW(detail::OutputFile(folder_ + "/same", {"", path_}), InputError);
  EXPECT_THROW(detail::OutputFile(path_, {path_ + ":chr1:1-5"}), InputError);
  EXPECT_THROW(detail::OutputFile{folder_}, InputError);
  EXPECT_THROW(detail::OutputFile{folder_ + "/missing/out"}, InputError);
}

TEST(OutputFile, AFullDiskIsAnError) {
  if (!fs::exists("/dev/full")) GTEST_SKIP() << "no /dev/full";
  detail::OutputFile file("/dev/full");
  file.stream() << "x";
  EXPECT_THROW(file.commit(), InputError);
  EXPECT_THROW(file.commit(), InputError);
}

}  // namespace
}  // namespace normalign
