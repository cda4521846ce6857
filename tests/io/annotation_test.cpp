#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "io/annotation/placement.hpp"
#include "io/annotation/readers.hpp"
#include "io/files.hpp"

namespace normalign::test {
namespace {

using detail::Annotation;
using detail::Feature;
using Lines = std::vector<std::string>;

struct HeardWarnings {
  Lines heard;
  Execution execution{.on_warning = [this](const std::string& text) { heard.push_back(text); }};
};

Annotation annotation_in(const std::string& text, const Execution& execution = {}) {
  detail::LineReader lines(detail::Input::from_memory(text, "x"));
  return detail::read_features(lines, execution);
}

/// "record start-end strand name/alias e:exon... c:coding..."
Lines features_in(const std::string& text) {
  Lines described;
  for (const Feature& one : annotation_in(text).features) {
    std::string line = fmt::format("{} {}-{} {} {}", one.record, one.start, one.end,
                                   one.strand ? static_cast<char>(*one.strand) : '.', one.name);
    if (!one.alias.empty()) line += "/" + one.alias;
    for (const auto& [start, end] : one.exons) line += fmt::format(" e:{}-{}", start, end);
    for (const auto& [start, end] : one.coding) line += fmt::format(" c:{}-{}", start, end);
    described.push_back(line);
  }
  return described;
}

std::string replaced_all(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// A row of GFF from "type start end strand".
std::string gff(const std::string& middle, const std::string& attributes) {
  const std::string cells = replaced_all(middle, " ", "\t");
  return "c\tsrc\t" + cells.substr(0, cells.size() - 1) + ".\t" + cells.back() + "\t.\t" +
         attributes + "\n";
}

/// Two transcripts, which share their first exon.
const Lines kTwoTranscripts{
    "c 100-900 - ABC e:100-200 e:400-500 e:700-900 c:150-200 c:400-500 c:700-750"};

Lines two_transcripts_gff3() {
  return {gff("gene 101 900 -", "ID=g;Name=ABC"),  gff("mRNA 101 900 -", "ID=t1;Parent=g"),
          gff("mRNA 401 900 -", "ID=t2;Parent=g"), gff("exon 101 200 -", "Parent=t1"),
          gff("exon 401 500 -", "Parent=t2"),      gff("exon 701 900 -", "Parent=t1,t2"),
          gff("CDS 151 200 -", "ID=p;Parent=t1"),  gff("CDS 401 500 -", "Parent=t2"),
          gff("CDS 701 750 -", "ID=p;Parent=t1"),  gff("intron 201 700 -", "Parent=t1"),
          gff("chromosome 1 5000 .", "ID=chrom:c")};
}

TEST(Annotation, Gff3RowsMayComeInAnyOrder) {
  std::mt19937 random(1);
  Lines rows = two_transcripts_gff3();
  for (int round = 0; round < 100; ++round) {
    std::string text = "##gff-version 3\n";
    for (const std::string& row : rows) text += row;
    EXPECT_EQ(features_in(text), Lines{replaced_all(kTwoTranscripts[0], "ABC", "ABC/g")}) << text;
    std::shuffle(rows.begin(), rows.end(), random);
  }
}

TEST(Annotation, EveryFormatGivesTheSameGene) {
  const auto ids = [](const std::string& transcript) {
    return "gene_id \"ABC\"; transcript_id \"" + transcript + "\";";
  };
  const std::string gtf = gff("exon 101 200 -", ids("1")) + gff("exon 701 900 -", ids("1")) +
                          gff("CDS 154 200 -", ids("1")) + gff("stop_codon 151 153 -", ids("1")) +
                          gff("CDS 401 500 -", ids("2")) + gff("CDS 701 750 -", ids("2"));
  EXPECT_EQ(features_in(gtf), kTwoTranscripts);
  EXPECT_EQ(features_in("c\t100\t900\tABC\t0\t-\t150\t750\t0\t2\t100,200,\t0,600,\n"
                        "c\t400\t900\tABC\t0\t-\t400\t750\t0\t2\t100,200\t0,300\n"),
            kTwoTranscripts);
  const std::string table =
      "     source          1..5000\n"
      "     gene            complement(<101..>900)\n"
      "                     /gene=\"ABC\"\n"
      "     mRNA            complement(join(101..200,401..500,\n"
      "                     701..900))\n"
      "                     /note=\"a note that goes on\n"
      "                     /gene=wrong\"\n"
      "                     /gene=\"ABC\"\n"
      "     CDS             join(complement(701..750),complement(401..500),X1.1:1..9,\n"
      "                     complement(151..200))\n"
      "                     /gene=\"ABC\"\n";
  EXPECT_EQ(features_in("LOCUS c 5000 bp\nFEATURES\n" + table + "ORIGIN\n 1 acgt\n//\n"),
            kTwoTranscripts);
  EXPECT_EQ(
      features_in("ID   c; 5000 BP.\nFT" + replaced_all(table, "\n  ", "\nFT").substr(2) + "//"),
      kTwoTranscripts);
}

TEST(Annotation, ReadsWhatPeopleSave) {
  const Lines expected{"c 1000-100000 + a e:1000-100000"};
  for (const std::string& text :
       Lines{"browser position c:1-9\ntrack name=\"my genes\"\n\nc\t1000\t100000\ta\t0\t+\t\t\r\n",
             "c  1000  100000  a  0  +", "\"c\" 1000 1e+05 \"a\" 0 \"+\"",
             "c,1000,100000.0,a,0,+\n,,,", "c\t\"1,000\"\t100,000\ta\t0\t+",
             "c\t1000\t100000\ta\t0\t+\t5.3\t-1\t2.5\t40",
             "c\t1000\t100000\ta\t0\t+\t1000\t100000\t255,0,0", gzip("c\t1000\t100000\ta\t0\t+\n"),
             "c src gene 1001 100000 . + . gene_id \"a\"; note \"x; y\"",
             gff("gene 1001 100000 +", R"("gene_id ""a""; note ""x"";")"),
             gff("gene 1001 100000 +", "a") + "##FASTA\n>c\nACGT\n",
             ("GBVRL1.SEQ  Genetic Sequence Data Bank\n  October 15 2003\n\nLOCUS c\nFEATURES\n"
              "\tgene\t1001..100000\n\t\t/gene=a\n//"),
             gff("tRNA 1001 100000 +", " Name = %61 ;")}) {
    EXPECT_EQ(features_in(text), expected) << text;
  }
}

TEST(Annotation, WarnsOfWhatItCannotShow) {
  HeardWarnings warnings;
  EXPECT_EQ(annotation_in("chrom\tstart\tend\nc\t1\t2\n", warnings.execution).features.size(), 1U);
  annotation_in("##gff-version 3\n", warnings.execution);
  annotation_in("c 1 2 \xe9", warnings.execution);
  EXPECT_EQ(
      warnings.heard,
      (Lines{"x: line 1: skipped 1 line(s) before the features, from 'chrom\\x09start\\x09end'",
             "x holds no feature",
             "x: the name '\\xe9' is not UTF-8, so it will not show properly; save the file as "
             "UTF-8"}));
}

TEST(Annotation, KeepsApartWhatOnlySharesAName) {
  const Lines two{"c 0-10 + a e:0-10", "c 90-99 + a e:90-99"};
  EXPECT_EQ(features_in("c 0 10 a 0 +\nc 90 99 a 0 +"), two);
  EXPECT_EQ(features_in(gff("gene 1 10 +", "ID=a") + gff("gene 91 99 +", "ID=a")), two);
  EXPECT_EQ(features_in(gff("gene 1 10 +", "gene_id a") + gff("gene 91 99 +", "gene_id a")), two);
  EXPECT_EQ(features_in(gff("operon 1 99 +", "ID=o") + gff("gene 1 10 +", "ID=a;Parent=o")),
            (Lines{two[0], "c 0-99 + o"}));
}

TEST(Annotation, AnUnsplicedTranscriptIsNoExon) {
  for (const std::string key : {"precursor_RNA  ", "prim_transcript"}) {
    const std::string precursor = "LOCUS c 999 bp\nFEATURES\n     " + key + " 101..900\n";
    const std::string name = "                     /gene=\"a\"\n";
    const std::string spliced = "     mRNA            join(101..200,701..900)\n" + name + "//";
    EXPECT_EQ(features_in(precursor + name + spliced), Lines{"c 100-900 + a e:100-200 e:700-900"});
    EXPECT_EQ(features_in(precursor + spliced),
              (Lines{"c 100-900 + ", "c 100-900 + a e:100-200 e:700-900"}));
  }
  EXPECT_EQ(features_in(gff("primary_transcript 1 90 +", "ID=p")), Lines{"c 0-90 + p"});
}

TEST(Annotation, PartsWithoutAParentJoinTheWholeWhoseNameTheyShare) {
  const std::string ids = R"(transcript_id "g1.t1"; gene_id "g1";)";
  std::mt19937 random(2);
  // The attributes of a gene, its transcript, and their parts.
  for (const Lines& names :
       std::vector<Lines>{{"locus_tag=g1", "locus_tag=g1", "locus_tag=g1;exon_number=1"},
                          {"ID=x:g1;locus_tag=g1", "ID=x:t;Parent=x:g1", "gbkey=mRNA;locus_tag=g1"},
                          {"ID=7;Name=g1", "ID=8;Name=g1", "Name=g1"},
                          {"gene=g1", "gene=g1;transcript_id=NM_1", "gene=g1"},
                          {"g1", "g1.t1", ids},
                          {"ID=g1", "ID=g1.t1;Parent=g1", ids},
                          {"g1", "g1.t1", "g1.t1"},
                          {"Sequence \"g1\"; name \"g1\"", "Sequence \"g1\"", "Sequence \"g1\""}}) {
    Lines rows{gff("gene 1 90 +", names[0]), gff("mRNA 1 90 +", names[1]),
               gff("exon 1 20 +", names[2]), gff("CDS 11 20 +", names[2]),
               gff("exon 61 90 +", names[2])};
    for (int round = 0; round < 10; ++round) {
      const std::string text = rows[0] + rows[1] + rows[2] + rows[3] + rows[4];
      const Lines found = features_in(text);
      ASSERT_EQ(found.size(), 1U) << text;
      EXPECT_TRUE(found[0].starts_with("c 0-90 + g1")) << found[0];
      EXPECT_TRUE(found[0].ends_with(" e:0-20 e:60-90 c:10-20")) << found[0];
      std::shuffle(rows.begin(), rows.end(), random);
    }
  }
}

TEST(Annotation, ASharedNameLinksNothingAtAnotherLocusOrOnTheOtherStrand) {
  EXPECT_EQ(features_in(gff("gene 1 50 +", "gene=a") + gff("exon 11 20 -", "gene=a") +
                        gff("gene 71 99 +", "gene=a") + gff("exon 81 90 +", "gene=a")),
            (Lines{"c 0-50 + a e:0-50", "c 10-20 - a e:10-20", "c 70-99 + a e:80-90"}));
}

TEST(Annotation, SurvivesMissingAndCircularParents) {
  EXPECT_EQ(features_in(gff("CDS 1 9 +", "Parent=t") + gff("CDS 21 29 +", "Parent=t")),
            Lines{"c 0-29 + t e:0-9 e:20-29 c:0-9 c:20-29"});
  EXPECT_EQ(features_in(gff("mRNA 1 9 +", "ID=a;Parent=b") + gff("mRNA 1 9 +", "ID=b;Parent=a")),
            Lines{"c 0-9 + b e:0-9"});
}

TEST(Annotation, CutsAFeatureAtTheOriginOfACircle) {
  const Lines expected{"p 0-30 - ", "p 90-100 - "};
  for (const std::string location : {"join(91..100,1..30)", "91..30"}) {
    EXPECT_EQ(features_in("LOCUS p 100 bp\nFEATURES\n     rep_origin      complement(" + location +
                          ")\n//"),
              expected);
  }
}

TEST(Annotation, NamesTheLineAndCause) {
  const std::string table = "LOCUS c 9 bp\nFEATURES\n     gene            ";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {">c\nACGT", "line 1: this is FASTA"},
           {"#\nsome text\nmore", "line 2: 'some text' is not GFF3"},
           {"c\tNaN\t2\nc\t1\t2", "line 1: 'c\\x09NaN\\x092' is not GFF3"},
           {"c 1 2\nc 5", "line 2: a row of BED needs 3"},
           {"c 1 2\nc 9 5", "line 2: the start, 9, is past the end, 5"},
           {"c 1 2\nc -1 5", "line 2: column 2, the start, must"},
           {"c 1 2\nc 1 2.000", "line 2: column 3, the end, must"},
           {"c 0 9 a 0 + 0 9 0 2 3 0", "line 1: columns 11 and 12 must each list 2"},
           {"c 5 9 a 0 + 5 9 0 1 4 5", "line 1: block 1 runs past"},
           {gff("gene 1 9 +", "") + "c\tsrc\tgene\t1", "line 2: a row of GFF or GTF needs 9"},
           {gff("gene 9 1 +", ""), "line 1: the start, 9, is past"},
           {table + "join(1..2,\n//", "line 3: 'join(1..2,' is not a location"},
           {table + "1..9\n", "line 3: the record is truncated"}}) {
    try {
      annotation_in(text);
      ADD_FAILURE() << "accepted: " << text;
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("x: " + message)) << error.what();
    }
  }
}

/// For each record, the record named by the feature that it was given, or "".
Lines placed_on(const Lines& names, const Lines& annotated, const Execution& execution = {}) {
  Annotation annotation{"x"};
  for (const std::string& name : annotated) annotation.features.push_back({name, 0, 10});
  std::vector<detail::AnnotatedRecord> records;
  for (const std::string& name : names) records.push_back({name, name == "short" ? 9 : 10});
  Lines found;
  for (const auto& features : detail::place_features(annotation, records, execution)) {
    found.push_back(features.empty() ? "" : features.front()->record);
  }
  return found;
}

TEST(Annotation, MatchesOtherSpellingsOfARecordOnlyWithoutDoubt) {
  const Lines spelt{"1", "MT", "X1", "NC_5.1"};
  EXPECT_EQ(placed_on({"chr1", "chrM", "X1.2", "gi|7|ref|NC_5.1|"}, spelt), spelt);
  EXPECT_EQ(placed_on({"1", "chr1", "X1.2", "X2"}, {"1", "X1.1", "X2.1", "X2.2"}),
            (Lines{"1", "", "", ""}));
}

TEST(Annotation, WarnsIfItDoesNotFitTheTarget) {
  HeardWarnings warnings;
  placed_on({"a"}, {"a", "b"}, warnings.execution);
  placed_on({"a"}, {"b"}, warnings.execution);
  placed_on({"short"}, {"short"}, warnings.execution);
  ASSERT_EQ(warnings.heard.size(), 2U);
  EXPECT_TRUE(warnings.heard[0].ends_with("it has names like 'b', and the target like 'a'"));
  EXPECT_TRUE(warnings.heard[1].starts_with("x: 1 feature(s) run past their record's end"));
}

}  // namespace
}  // namespace normalign::test
