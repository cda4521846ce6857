#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <utility>

#include "io/files.hpp"
#include "io/read/aligned_fasta.hpp"
#include "io/read/matrix_file.hpp"

namespace normalign::test {
namespace {

using namespace std::string_literals;
using Cases = std::vector<std::pair<std::string, std::string>>;

/// "name=residues" for each record, then each warning in brackets; or else the error.
std::string outcome(const std::string& content, std::optional<std::string> selector = {}) {
  std::string warnings;
  Execution execution;
  execution.on_warning = [&](const std::string& message) { warnings += " [" + message + "]"; };
  try {
    std::string text;
    for (const Sequence& record : parse(content, std::move(selector), execution)) {
      text += (text.empty() ? "" : " ") + record.name + "=" + record.residues;
    }
    return text + warnings;
  } catch (const InputError& error) {
    return "error: "s + error.what();
  }
}

void expect_records(const Cases& cases) {
  for (const auto& [content, expected] : cases) EXPECT_EQ(outcome(content), expected) << content;
}

void expect_error(const std::string& result, const std::string& part) {
  EXPECT_TRUE(result.starts_with("error: input: ") && result.find(part) != std::string::npos)
      << result << "\nlacks: " << part;
}

void expect_errors(const Cases& cases) {
  for (const auto& [content, part] : cases) expect_error(outcome(content), part);
}

const std::string kClean = ">a one\nACGTAC\nGT\n>b\nTTGA\n";

TEST(Fasta, UntidyFilesReadAsTheCleanOne) {
  for (const std::string& content : std::vector<std::string>{
           kClean,
           ">a one\r\nACGTAC\r\nGT\r\n>b\r\nTTGA\r\n\x1a",
           ">a one\rACGTAC\rGT\r>b\rTTGA",
           "\xef\xbb\xbf>a\nACGTACGT\n\xef\xbb\xbf>b\nTTGA\n",
           "\n\n>a\n\nACGTAC\n  \nGT\n\n>b\nTTGA\n\n",
           ">a\tone\n  1 ACG TAC 6\n7GT\t\n  >b\nTT\u00a0GA",
           "My sequences (2024)\n\n> a one\n;note\nACGTAC ; ends here\n#x\n!y\nGT\n>  b\nTTGA*\n",
           "##gff-version 3\na\t.\tgene\t1\t8\t.\t+\t.\tID=g\n##FASTA\n" + kClean,
           utf16(u"\ufeff>a\r\nACGTACGT\r\n>b\r\nTTGA", false),
           utf16(u"\ufeff>a\nACGTACGT\n>b\nTTGA", true),
           utf16(u">a\nACGTACGT\n>b\nTTGA", false),
           gzip(kClean),
           gzip(gzip(kClean)),
           gzip(kClean) + std::string(100, '\0'),
           gzip(">a\nACG") + gzip("") + gzip("TACGT\n>b\nTTGA"),
           gzip(kClean, true) + gzip("", true),
       }) {
    EXPECT_EQ(outcome(content), "a=ACGTACGT b=TTGA") << content;
  }
}

TEST(Fasta, KeepsWhatMatters) {
  const std::string long_name(100'000, 'n');
  std::string spaced = ">a\nA";
  for (int i = 0; i < 50'000; ++i) spaced += "\u200bA";
  expect_records({
      {">a\nacguRYNn\n", "a=acguRYNn"},
      {">p\nMK*\nVL*\n>q\nE", "p=MK*VL q=E"},
      {">p\nGAGAGGGAGGAG\nPEELFIQ", "p=GAGAGGGAGGAGPEELFIQ"},
      {">g\u00e8ne\nAC", "g\u00e8ne=AC"},
      {utf16(u"\ufeff>\U0001f9ec\u57fa\nAC", true), "\U0001f9ec\u57fa=AC"},
      {">" + long_name + " x\nAC", long_name + "=AC"},
      {spaced, "a=" + std::string(50'001, 'A')},
  });
}

TEST(Fasta, WarnsOfWhatItChanges) {
  expect_records({
      {">a\n>b\nAC", "b=AC [input: line 1: skipping the empty record 'a']"},
      {"MKV\n>b\nE",
       "b=E [input: taking the letters above the first header as a title, not as a sequence]"},
      {">\nAC", "unnamed_1=AC [input: line 1: a record has no name; calling it 'unnamed_1']"},
      {">\xe9\nAC",
       "\u00e9=AC [input: line 1: a name is not UTF-8; reading it as Latin-1, '\u00e9']"},
      {">a\nM-K.V*--\n>b\n~E",
       "a=MKV b=E [input: line 2: ignoring alignment gaps; positions count residues alone]"},
  });
  EXPECT_TRUE(outcome(">1\n>2\n>3\n>4\n>5\n>6\n>7\n>8\nA").ends_with("'5'] [input: and 2 more]"));
}

TEST(Fasta, RefusesWhatItWouldMisread) {
  expect_errors({
      {"", "the file is empty"},
      {" \n\n", "holds no sequence"},
      {">a\n", "line 1: every record is empty"},
      {">a x\nAC\n>a y\nGT", "line 3: duplicate record name 'a', first used on line 1"},
      {">a\nAC>b\nGT", "line 2: '>' within a line"},
      {">a\nAC?GT", "line 2: '?' is not a residue"},
      {">a\nAC;GT", "line 2: ';' is not a residue"},
      {">a\nT0123", "line 2: the digit '0'"},
      {">a\nACGTACGT\nsecond sequence\nACGT", "line 3: 'second sequence' is not DNA"},
      {"ACGTACGTACGT\n>b\nAC", "line 1: a sequence stands above the first header"},
      {">P1;CRAB\nalpha crystallin\nMDIT*", "line 1: this is a PIR header"},
      {">a\nAC\nG\0T"s, "line 3: binary data"},
      {">a\nAC\1", "line 2: binary data"},
      {"@HD\tVN:1.6\n", "samtools fasta"},
      {utf16(u"\ufeff>a\nAC", false) + "G", "line 2: the UTF-16 text ends within a character"},
      {utf16(u"\ufeff>a\nAC\xdc00", false), "line 2: the UTF-16 text holds an invalid"},
  });
}

TEST(Compression, NoCutOrDamageGivesAPartialResult) {
  for (const std::string& whole :
       {gzip(kClean), gzip(">a\nAC\n", true) + gzip(">b\nGT\n", true) + gzip("", true)}) {
    for (std::size_t size = 2; size < whole.size(); ++size) {
      expect_error(outcome(whole.substr(0, size)), "truncated");
    }
  }
  // The bad residue comes long before the checksum that explains it.
  std::string damaged = gzip(">a\n?\n" + std::string(200'000, 'A'));
  damaged[damaged.size() - 6] ^= 1;
  expect_errors({{damaged, "the gzip data is corrupt"}, {gzip(kClean) + ">c\nAC\n", "corrupt"}});
}

TEST(Compression, OtherKindsComeWithTheirCommand) {
  expect_errors({{"BZh91AY&SY", "bzip2 -dc FILE |"},
                 {"\3757zXZ\0\0"s, "xz -dc FILE |"},
                 {"\x28\xb5\x2f\xfd", "zstd -dc FILE |"},
                 {gzip(std::string(257, '\0') + "ustar  \0"s), "tar -xOf FILE |"}});
}

TEST(BareText, IsOneRecordUnlessItIsProse) {
  expect_records({{"ACGT\nacgt", "input=ACGTacgt"},
                  {"ORIGIN\n  1 acg tac\n//\n", "input=acgtac"},
                  {"MKVLAEQPFI MKV*", "input=MKVLAEQPFIMKV"}});
  expect_errors({{"hello world", "line 1: not FASTA"},
                 {"Insulin\nACGTACGT", "put '>' before it"},
                 {"CLUSTAL W\n\nhuman ACGT\nmouse ACGT", "line 1: not FASTA"},
                 {"ACGT\n//\nACGT", "line 3"},
                 {"<html>", "'<' is not a residue"}});
}

TEST(Fastq, QualitiesAreCountedNotRecognized) {
  expect_records(
      {{"@a x\nAC\nG.\n+a x\n@I\n+>\n\n@b\nT\n+\n@", "a=ACGN b=T"},
       {"@e\n\n+\n\n@b\nT\n+\nI", "b=T [input: line 1: skipping the empty record 'e']"}});
  expect_errors({{"@a\nACGT\n", "line 2: the FASTQ record is truncated"},
                 {"@a\nACGT\n+\nII", "line 4: the qualities do not match the 4 bases"},
                 {"@a\nAC\n+\nIII", "line 4: the qualities"},
                 {"@a\nAC\n@b\nAC\n+\nII", "line 3"},
                 {"@a\nAC\n+\nII\n>b\nAC", "line 5: expected a FASTQ header"}});
}

TEST(FlatFiles, AreNamedByVersionedAccession) {
  expect_records({
      {"release notes\nLOCUS  L 4 bp\nACCESSION X1 X2\nVERSION X1.2 GI:3\nORIGIN\n 1 ac gt\n//\n\n"
       "LOCUS  pUC 2 bp\nACCESSION unknown\nVERSION\nORIGIN  EcoRI site\n 1 tt",
       "X1.2=acgt pUC=tt"},
      {"ID   X1; SV 2; linear; 4 BP.\nSQ   Sequence 4 BP;\n  acgt  4\n//\n"
       "ID   OLD standard; 2 BP.\nSV   X3.1\nSQ\n tt\n//",
       "X1.2=acgt X3.1=tt"},
      {"LOCUS a 5 bp\nORIGIN\n 1 acgt\n//",
       "a=acgt [input: line 1: the GenBank record 'a' has 4 residues, but states 5]"},
  });
}

TEST(FlatFiles, RefuseMissingSequence) {
  const std::string good = "LOCUS a 2 bp\nORIGIN\n 1 ac\n//";
  const std::string contig = "\nLOCUS b 9 bp\nCONTIG join(X1:1..9)\n//";
  expect_errors({{good + contig, "line 5: the GenBank record 'b' has no sequence"},
                 {"LOCUS a 9 bp\nORIGIN\n//", "has no sequence"},
                 {"ID   a; 9 BP.\nCO   join(X1:1..9)\n//", "the EMBL record 'a' has no sequence"},
                 {"LOCUS a 9 bp\nORIGIN\n 1 acgt", "line 3: the GenBank record 'a' is truncated"},
                 {good + "\nLOCUS b 9 bp\nFEATURES", "line 6: the record is truncated"},
                 {good + good, "line 4: text after '//'"},
                 {good + "\n>b\nAC", "line 5: a sequence outside"}});
  EXPECT_EQ(outcome(good + contig, "a"), "a=ac");
}

TEST(TwoBit, ReadsThePublishedLayoutAndRefusesEveryCut) {
  const std::string file =
      "\x43\x27\x41\x1a\0\0\0\0\1\0\0\0\0\0\0\0"  // Magic, version, one record.
      "\1s\x16\0\0\0\6\0\0\0"                     // Name, offset, length.
      "\1\0\0\0\4\0\0\0\1\0\0\0"                  // N at 4.
      "\1\0\0\0\1\0\0\0\2\0\0\0\0\0\0\0"          // Lower case at 1 and 2.
      "\x1b\x30"s;
  EXPECT_EQ(outcome(file), "s=TcaGNG");
  EXPECT_EQ(outcome(gzip(file)), "s=TcaGNG");
  for (std::size_t size = 4; size < file.size(); ++size) {
    expect_error(outcome(file.substr(0, size)), "the 2bit data is truncated");
  }
  expect_error(outcome(file + file), "cannot be joined");
}

TEST(FlatFiles, ASubmissionToEnaIsNamedByItsAcLine) {
  const auto entry = [](const std::string& id, const std::string& name) {
    return "ID   " + id + "; linear; genomic DNA; XXX; XXX; 4 BP.\nXX\nAC   XXX;\nXX\nAC * _" +
           name + "\nXX\nSQ   Sequence 4 BP;\n     acgt        4\n//\n";
  };
  expect_records({{entry("XXX; XXX", "one") + entry("XXX; SV 1", "two"), "one=acgt two=acgt"},
                  {entry("; XXX", "_a"), "_a=acgt"},
                  {entry("X56734; SV 2", "one"), "X56734.2=acgt"}});
}

TEST(FlatFiles, AWholeRecordMayBeCircular) {
  const auto genbank = [](const std::string& name, const std::string& shape) {
    return "LOCUS       " + name + " 4 bp DNA " + shape + " SYN\nORIGIN\n 1 acgt\n//\n";
  };
  const std::string file = genbank("ring", "circular") + genbank("circular", "linear");
  EXPECT_TRUE(parse(file)[0].circular);
  EXPECT_FALSE(parse(file)[1].circular);
  EXPECT_TRUE(parse(file, "ring:1-4")[0].circular);
  EXPECT_FALSE(parse(file, "ring:2-4")[0].circular);
  EXPECT_FALSE(parse(file, "ring:1-3")[0].circular);
  EXPECT_TRUE(parse("ID   A1; SV 1; circular; DNA; 4 BP.\nSQ\n acgt\n//\n")[0].circular);
  EXPECT_TRUE(parse("ID   A1 standard; circular DNA; 4 BP.\nSQ\n acgt\n//\n")[0].circular);
}

TEST(Regions, TakeSuffixesAndExponents) {
  const std::string file = ">a\n" + std::string(3000, 'A');
  using Range = std::pair<std::int64_t, std::int64_t>;
  for (const auto& [selector, range] :
       std::vector<std::pair<std::string, Range>>{{"a:1k-2k", {1000, 2000}},
                                                  {"a:.5K-1.2345k", {500, 1234}},
                                                  {"a:1e3-2.5E+3", {1000, 2500}},
                                                  {"a:0.001M-1g", {1000, 3000}},
                                                  {"a:+5- 9e99", {5, 3000}},
                                                  {"a:2k", {2000, 3000}},
                                                  {"a:", {1, 3000}}}) {
    const Sequence region = parse(file, selector).front();
    EXPECT_EQ(Range(region.residues_before + 1, 3000 - region.residues_after), range) << selector;
  }
  for (const char* selector : {"a:1kb-2kb", "a:k-2k", "a:1e-2", "a:1.2.3k", "a:1.000-2.000"}) {
    expect_error(outcome(file, selector), "no record is named");
  }
}

TEST(Regions, FollowSamtools) {
  const std::string file = ">a\nACGTACGTAC\n>x:y\nGGCC\n>a:1-2\nTTT\n>d\nA\n>d\nC\n>e\n";
  for (const auto& [selector, expected] :
       Cases{{"a", "a=ACGTACGTAC"},
             {"a:2-4", "a=CGT"},
             {"a:9", "a=AC"},
             {"a:9-", "a=AC"},
             {"a:-2", "a=AC"},
             {"a:1,0-1,0", "a=C"},
             {"x:y", "x:y=GGCC"},
             {"x:y:2-3", "x:y=GC"},
             {"{a}:1-2", "a=AC"},
             {"{a:1-2}", "a:1-2=TTT"},
             {"a:9-11", "a=AC [input: the region 'a:9-11' is cut at the record's end, 10]"}}) {
    EXPECT_EQ(outcome(file, selector), expected);
  }
  for (const auto& [selector, part] : Cases{{"a:0-3", "count from 1"},
                                            {"a:5-4", "ends before it starts"},
                                            {"a:11", "starts past the record's end, 10"},
                                            {"a:99999999999999999999999", "starts past"},
                                            {"a:1-2", "put the name in braces"},
                                            {"a:1-x", "no record is named 'a:1-x'"},
                                            {"b:1-2", "no record is named 'b' (the first is 'a')"},
                                            {"d", "duplicate"},
                                            {"e", "the record 'e' is empty"}}) {
    expect_error(outcome(file, selector), part);
  }
}

TEST(Regions, AreCheckedAsTheWholeRecordIs) {
  expect_error(outcome(">a\nNNNN\nACGTACGT\nsome note\nACGTACGT", "a:22-23"), "is not DNA");
  EXPECT_EQ(outcome(">p\nMKVHHWACGT\nPEEL", "p:7"), "p=ACGTPEEL");
  EXPECT_EQ(outcome("titloteTacgtNN\n 11 LE*", "input:8"), "input=TacgtNNLE");
}

TEST(Files, PathsMayHoldColonsAndRowsKeepTheirGaps) {
  const std::string path = testing::TempDir() + "normalign:" + std::to_string(getpid()) + ".fa";
  std::ofstream(path) << ">a\nAc-.G*\n>a\n------\n";
  EXPECT_EQ(read_sequences(path + ":a:2-3")[0].residues, "cG");
  const Sequences rows = detail::read_aligned_fasta(path);
  EXPECT_EQ(rows.at(0).residues, "Ac--G*");
  EXPECT_EQ(rows.at(1).residues, "------");
  std::remove(path.c_str());
}

TEST(Files, ReadingCanBeCancelled) {
  Execution execution;
  execution.should_stop = [] { return true; };
  EXPECT_THROW(parse(kClean, {}, execution), Cancelled);
}

std::string matrix_outcome(const std::string& content) {
  try {
    detail::LineReader lines(detail::Input::from_memory(content));
    const SubstitutionMatrix matrix = detail::parse_matrix(lines);
    std::string text = matrix.letters;
    for (const Decimal score : matrix.scores) text += " " + score.to_string();
    return text;
  } catch (const InputError& error) {
    return "error: "s + error.what();
  }
}

TEST(Matrix, UntidyFilesReadAsTheCleanOne) {
  for (const char* content :
       {"# note\n   A  C\nA  1 -2\nC -3 4.5\n", "My matrix\r\n\r\na\tc\r\nc -3 4.5 # x\r\na +1 -2",
        "A C\n1 -2\n-3 4.5", "\"\",\"A\",\"C\"\n\"A\",1,\u22122\n\"C\",-3,4.5\n,,\n"}) {
    EXPECT_EQ(matrix_outcome(content), "AC 1 -2 -3 4.5") << content;
  }
}

TEST(Matrix, FaultsAreNamed) {
  for (const auto& [content, part] :
       Cases{{">a\nACGT", "not a matrix"},
             {"A a\n", "line 1: two columns are headed 'a'"},
             {"A C\nA 1 2", "no row for 'C'"},
             {"A C\nA 1\nC 1 2", "line 2: expected 2 scores, found 1"},
             {"A C\nA 1 2\nA 1 2", "line 3: a second row 'A'"},
             {"A C\nG 1 2", "the row 'G' has no column"},
             {"A C\nA 1 2\n1 2", "line 3: the row starts with '1'"},
             {"A\nA 1\nA 1", "line 3: text after the last row"},
             {";A;C\nA;1,5;2", "'1,5' is not a number"},
             {"A\nA 1e99", "line 2"}}) {
    expect_error(matrix_outcome(content), part);
  }
  EXPECT_THROW(load_matrix("BLOSUM63"), InputError);
  EXPECT_EQ(load_matrix("blosum62").name, "BLOSUM62");
}

}  // namespace
}  // namespace normalign::test
