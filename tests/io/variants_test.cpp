#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "core/cigar.hpp"
#include "core/letters.hpp"
#include "normalign/error.hpp"
#include "normalign/output.hpp"

namespace normalign {
namespace {

struct VcfRow {
  std::size_t position = 0;  ///< 0-based.
  std::string ref;
  std::string alt;
  std::string info;
};

/// One target, and a query record for each alignment.
struct VcfCase {
  Sequences targets{{"t", ""}};
  Sequences queries;
  std::vector<Alignment> alignments;
  std::string haplotype;
  std::vector<std::string> warnings;

  void add_unaligned(const std::string& bases) {
    targets[0].residues += bases;
    haplotype += bases;
  }

  void add(const std::string& target_row, const std::string& query_row,
           Strand strand = Strand::kPlus) {
    std::string& target = targets[0].residues;
    Alignment alignment{
        .query = queries.size(), .strand = strand, .target_start = std::ssize(target)};
    std::string query;
    for (std::size_t i = 0; i < target_row.size(); ++i) {
      Op op = target_row[i] == query_row[i] ? Op::kMatch : Op::kMismatch;
      if (target_row[i] == '-') op = Op::kInsertion;
      if (query_row[i] == '-') op = Op::kDeletion;
      detail::append(alignment.cigar, op);
      if (op != Op::kInsertion) target += target_row[i];
      if (op != Op::kDeletion) query += query_row[i];
    }
    haplotype += query;
    if (strand == Strand::kMinus) {
      std::ranges::reverse(query);
      for (char& base : query) base = detail::complement(base);
    }
    alignment.target_end = std::ssize(target);
    alignment.query_end = std::ssize(query);
    queries.push_back({std::to_string(queries.size()), query});
    alignments.insert(alignments.begin(), alignment);
  }

  std::vector<VcfRow> rows() {
    std::stringstream text;
    write_alignments(text, Format::kVcf, alignments, targets, queries, {},
                     {.on_warning = [&](const std::string& each) { warnings.push_back(each); }});
    std::vector<VcfRow> found;
    for (std::string line, other; std::getline(text, line);) {
      if (line[0] == '#') continue;
      VcfRow& row = found.emplace_back();
      std::istringstream(line) >> other >> row.position >> other >> row.ref >> row.alt >> other >>
          other >> row.info;
      --row.position;
    }
    return found;
  }
};

std::string calls_of(const std::string& target_row, const std::string& query_row) {
  VcfCase one;
  one.add(target_row, query_row);
  std::string text;
  for (const VcfRow& row : one.rows()) {
    text += std::to_string(row.position + 1) + row.ref + '>' + row.alt + ' ';
  }
  return text + (one.warnings.empty() ? "" : "warned");
}

TEST(Variants, MoveLeft) {
  EXPECT_EQ(calls_of("GCACACAT", "GCACA--T"), "1GCA>G ");
  EXPECT_EQ(calls_of("GAAA-T", "GAAAAT"), "1G>GA ");
  EXPECT_EQ(calls_of("GAAAAT", "GACA-T"), "1GA>G 4A>C ");
  EXPECT_EQ(calls_of("TGAAT", "TCA-T"), "2G>C 2GA>G ");
  EXPECT_EQ(calls_of("GAAAAAT", "G-AAA-T"), "1GAA>G ");
  EXPECT_EQ(calls_of("AAAC", "AA-C"), "1AA>A ");
  EXPECT_EQ(calls_of("GAC--T", "G--TGT"), "2AC>TG ");
}

TEST(Variants, NeverComeFromUnknownBasesOrCase) {
  EXPECT_EQ(calls_of("GacgNARu", "GACGANAT"), "");
  EXPECT_EQ(calls_of("GCNNNTA", "GCN--TC"), "7A>C warned");
  EXPECT_EQ(calls_of("GC---TA", "GCANATA"), "warned");
  EXPECT_EQ(calls_of("GCTAGCA", "GC--NNA"), "warned");
  EXPECT_EQ(calls_of("GCTCGCA", "G--CNNA"), "warned");
  EXPECT_EQ(calls_of("GCTAGCA", "G--ANNA"), "1GCT>G ");
}

TEST(Variants, NeedOneToOneDna) {
  VcfCase twice;
  twice.add("ACGT", "ACGT");
  twice.add("ACGT", "ACGT");
  twice.alignments[0].query = 0;
  EXPECT_THROW(twice.rows(), UsageError);
  twice.alignments[0] = twice.alignments[1];
  twice.alignments[0].query = 1;
  EXPECT_THROW(twice.rows(), UsageError);
  EXPECT_THROW(calls_of("MEFL", "MEFL"), UsageError);
}

/// Two letters and many gaps, so that indels slide into each other and out of their alignments.
VcfCase crowded_case(std::mt19937& random) {
  const auto base = [&] { return "AC"[random() % 2]; };
  VcfCase made;
  for (unsigned left = 1 + random() % 3; left > 0; --left) {
    const char unaligned = base();
    made.add_unaligned(std::string(random() % 3, unaligned));
    std::string target;
    std::string query;
    const unsigned columns = 1 + random() % 14;
    const unsigned paired = random() % columns;
    for (unsigned column = 0; column < columns; ++column) {
      const unsigned kind = column == paired ? 2 : random() % 8;
      const char shared = base();
      target += kind == 0 ? '-' : shared;
      query += kind == 1 ? '-' : (kind == 2 ? base() : shared);
    }
    made.add(target, query, random() % 2 == 0 ? Strand::kPlus : Strand::kMinus);
  }
  return made;
}

bool is_normalized(const VcfRow& row) {
  const bool is_trimmable = row.ref.size() > 1 && row.alt.size() > 1;
  if (row.ref.back() == row.alt.back() && (is_trimmable || row.position > 0)) return false;
  return row.ref != row.alt && !(is_trimmable && row.ref[0] == row.alt[0]);
}

TEST(Variants, AreNormalizedAndRebuildTheQuery) {
  std::mt19937 random(1);
  for (int round = 0; round < 20000; ++round) {
    VcfCase made = crowded_case(random);
    const std::string& target = made.targets[0].residues;
    SCOPED_TRACE(target + " " + made.haplotype);
    std::string rebuilt;
    std::size_t used = 0;
    bool follows_substitution = false;
    for (const VcfRow& row : made.rows()) {
      ASSERT_EQ(target.substr(row.position, row.ref.size()), row.ref);
      ASSERT_TRUE(is_normalized(row)) << row.position << row.ref << '>' << row.alt;
      if (row.position < used) {
        ASSERT_TRUE(follows_substitution && row.position + 1 == used && row.ref[0] == row.alt[0]);
        rebuilt += row.alt.substr(1);
      } else {
        rebuilt += target.substr(used, row.position - used) + row.alt;
      }
      used = row.position + row.ref.size();
      follows_substitution = row.ref.size() == 1 && row.alt.size() == 1;
    }
    ASSERT_EQ(rebuilt + target.substr(used), made.haplotype);
  }
}

TEST(Variants, GiveTheirPlaceInTheQuery) {
  VcfCase made;
  made.add("GC--NTAGC", "GCNNNTCGC");
  made.add("ACGTAC", "AAGT-C", Strand::kMinus);
  made.add_unaligned("GA");
  made.add("AAT", "A-T");
  made.queries[0].name = "a;b=c";
  std::vector<std::string> places;
  for (const VcfRow& row : made.rows()) places.push_back(row.info);
  EXPECT_EQ(places, (std::vector<std::string>{"QNAME=a%3Bb%3Dc;QSTART=7;QSTRAND=+",
                                              "QNAME=1;QSTART=4;QSTRAND=-",
                                              "QNAME=1;QSTART=2;QSTRAND=-", "."}));
}

}  // namespace
}  // namespace normalign
