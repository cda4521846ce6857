#include <gtest/gtest.h>

#include <string>

#include "io/rearranged.hpp"
#include "normalign/summary.hpp"

namespace normalign {
namespace {

using test::Rearranged;

std::string info_value(const std::string& info, const std::string& key) {
  const std::size_t found = info.find(key + '=');
  if (found == std::string::npos) return "";
  const std::size_t start = found + key.size() + 1;
  return info.substr(start, info.find(';', start) - start);
}

/// "DEL-500@3000 ". Left-alignment moves an indel by a few bases, so its place is rounded.
std::string calls_on_one_strand(Rearranged& genome) {
  std::string text;
  for (const auto& record : test::vcf_records(genome.vcf())) {
    const std::string type = info_value(record[7], "SVTYPE");
    const bool is_exact = type == "INV" || type == "BND" || type.empty();
    const std::string place =
        is_exact ? record[1] : std::to_string((std::stoi(record[1]) + 10) / 20 * 20);
    std::string alt = record[4];
    std::ranges::replace_if(alt, detail::is_known_base, 'N');
    text += type.empty() ? "small" : type + (type == "BND" ? alt : info_value(record[7], "SVLEN"));
    text += '@' + place + ' ';
  }
  return text;
}

std::string structural_calls(Rearranged genome) {
  const std::string calls = calls_on_one_strand(genome);
  genome.reverse_queries();
  EXPECT_EQ(calls_on_one_strand(genome), calls);
  return calls;
}

Rearranged left_flank() { return Rearranged().copy(0, 3000); }

TEST(Structural, NamesWhatLiesBetweenNeighbours) {
  EXPECT_EQ(structural_calls(left_flank().copy(3500, 9000)), "DEL-500@3000 ");
  EXPECT_EQ(structural_calls(left_flank().copy(3050, 9000)), "DEL-50@3000 ");
  EXPECT_EQ(structural_calls(left_flank().novel(700).copy(3000, 9000)), "INS700@3000 ");
  EXPECT_EQ(structural_calls(left_flank().novel(700).copy(3500, 9000)), "CPX200@3000 ");
  EXPECT_EQ(structural_calls(left_flank().unaligned(2400, 3000).copy(3000, 9000)), "DUP600@2400 ");
  EXPECT_EQ(structural_calls(left_flank().unaligned(1000, 1600).copy(3000, 9000)), "INS600@3000 ");
  EXPECT_TRUE(test::vcf_records(left_flank().copy(3500, 9000).vcf(false)).empty());
}

TEST(Structural, KnowsADuplicateThatHasDiverged) {
  Rearranged genome = left_flank().unaligned(2000, 3000).copy(3000, 9000);
  std::string& query = genome.queries[0].residues;
  for (std::size_t at = 3999; at > 3000; at -= 20) query[at] = detail::complement(query[at]);
  EXPECT_EQ(structural_calls(genome), "DUP1000@3000 ");
}

TEST(Structural, FindsInversionsOfAnyWeight) {
  EXPECT_EQ(structural_calls(left_flank().copy(3200, 3000).copy(3200, 9000)), "INV200@3000 ");
  EXPECT_EQ(structural_calls(left_flank().copy(25000, 3000).copy(25000, 27000)), "INV22000@3000 ");
  EXPECT_EQ(structural_calls(left_flank().copy(5000, 3000).copy(5400, 9000)),
            "INV2000@3000 DEL-400@5000 ");
  EXPECT_EQ(
      structural_calls(
          left_flank().copy(12000, 9000).copy(7000, 9000).copy(7000, 3000).copy(12000, 15000)),
      "INV9000@3000 INV2000@7000 ");
  const std::string unaligned =
      structural_calls(left_flank().unaligned(3000, 3080, true).copy(3080, 9000));
  EXPECT_TRUE(unaligned.starts_with("INV")) << unaligned;
}

TEST(Structural, TakesLongGapsInsideAnAlignment) {
  Rearranged genome = left_flank().unaligned(3600, 6000).unaligned(5000, 9000);
  Alignment& all = genome.result.alignments[0];
  all.target_end = 9000;
  all.query_end = 9400;
  all.cigar = {{Op::kMatch, 3000},
               {Op::kDeletion, 600},
               {Op::kMatch, 2400},
               {Op::kInsertion, 1000},
               {Op::kMatch, 3000}};
  EXPECT_EQ(structural_calls(genome), "DEL-600@3000 DUP1000@5000 ");
  EXPECT_EQ(genome.vcf(false).find("SVTYPE"), std::string::npos);
  const Summary summary = summarize(genome.result, genome.targets, genome.queries);
  EXPECT_EQ(summary.target_aligned, 8400);
  EXPECT_EQ(summary.query_aligned, 8400);
}

TEST(Structural, KeepsASubstitutionApartFromTheBreakpointBesideIt) {
  Rearranged genome = left_flank().unaligned(3000, 3020).copy(3520, 9000);
  char& base = genome.queries[0].residues[3000];
  base = detail::complement(base);
  EXPECT_EQ(structural_calls(genome), "small@3001 DEL-500@3020 ");
}

TEST(Structural, JoinsDistantPlacesByBreakends) {
  EXPECT_EQ(structural_calls(left_flank().copy(5000, 8000, 1)),
            "BNDN[b:5001[@3000 BND]a:3000]N@5001 ");
  EXPECT_EQ(structural_calls(left_flank().copy(8000, 5000, 1)),
            "BNDN]b:8000]@3000 BNDN]a:3000]@8000 ");
  // A stretch that has moved is neither deleted nor inserted.
  EXPECT_EQ(structural_calls(left_flank().copy(5000, 15000).copy(3000, 5000).copy(15000, 20000)),
            "BNDN[a:5001[@3000 BND]a:15000]N@3001 BNDN[a:15001[@5000 BND]a:3000]N@5001 "
            "BNDN[a:3001[@15000 BND]a:5000]N@15001 ");
}

TEST(Structural, KeepsAGapOfWhichOnlyAPartIsAlignedElsewhere) {
  Rearranged genome = left_flank().copy(9000, 20000).copy(4000, 5500).copy(20000, 25000);
  char& base = genome.queries[0].residues[14700];
  base = detail::complement(base);
  EXPECT_EQ(structural_calls(genome), "DEL-6000@3000 INS1500@20000 ");
}

TEST(Structural, IsNotSplitByAChanceMatch) {
  EXPECT_EQ(structural_calls(left_flank().novel(300).copy(3400, 3425).novel(300).copy(4000, 9000)),
            "CPX-375@3000 ");
}

TEST(Structural, NeverComesFromTheAssembly) {
  const std::string gap(100, 'N');
  EXPECT_EQ(structural_calls(left_flank().add(gap).copy(3500, 9000)), "");
  EXPECT_EQ(structural_calls(left_flank().add(gap).copy(5000, 8000, 1)), "");
  EXPECT_EQ(structural_calls(left_flank().novel(500).next_record().copy(3500, 9000)), "");
  // A circle that was cut elsewhere, and two contigs of the target that the query joins.
  EXPECT_EQ(structural_calls(Rearranged().copy(12000, 30000).copy(0, 12000)), "");
  EXPECT_EQ(structural_calls(Rearranged().copy(12000, 29800).copy(7000, 2000, 1)), "");
  Rearranged filled = left_flank().novel(400).copy(3100, 9000);
  filled.targets[0].residues.replace(3000, 100, gap);
  EXPECT_EQ(structural_calls(filled), "");
}

TEST(Structural, NeverRestsOnAWeakAlignment) {
  EXPECT_EQ(structural_calls(Rearranged().copy(1000, 1051).copy(29000, 29022)), "");
  EXPECT_EQ(structural_calls(left_flank().copy(25000, 25300)), "");
  EXPECT_EQ(structural_calls(left_flank().copy(5000, 5300, 1)), "");
  EXPECT_EQ(structural_calls(left_flank().copy(3049, 9000)), "");
  for (const std::size_t target : {0, 1}) {
    Rearranged repeat = left_flank().copy(6000, 8000, target);
    repeat.result.alignments[1].mapping_quality = 3;
    EXPECT_EQ(structural_calls(repeat), "");
  }
}

/// The target, with every record applied that has bases for its alleles.
std::string with_records_applied(Rearranged& genome) {
  const std::string& target = genome.targets[0].residues;
  std::string rebuilt;
  std::size_t used = 0;
  for (const auto& record : test::vcf_records(genome.vcf())) {
    if (record[4].find_first_of("<[]") != std::string::npos) continue;
    const std::size_t position = std::stoul(record[1]) - 1;
    EXPECT_EQ(target.substr(position, record[3].size()), record[3]);
    EXPECT_GE(position + 1, used);
    rebuilt +=
        position < used ? record[4].substr(1) : target.substr(used, position - used) + record[4];
    used = position + record[3].size();
  }
  return rebuilt + target.substr(used);
}

TEST(Structural, RebuildsTheQuery) {
  std::mt19937 random(3);
  for (int round = 0; round < 100; ++round) {
    Rearranged genome;
    std::int64_t at = 0;
    for (; at < 25000; at += random() % 2 == 0 ? 0 : 50 + random() % 900) {
      const std::int64_t end = at + 200 + random() % 2000;
      genome.copy(at, end);
      at = end;
      const std::size_t size = 50 + random() % 150;
      const unsigned kind = random() % 3;
      if (kind == 0) genome.novel(size);
      if (kind == 1) genome.unaligned(end - size, end);
      if (kind == 2) at += static_cast<std::int64_t>(size);
    }
    genome.copy(at, 30000);
    const std::string query = genome.queries[0].residues;
    if (round % 2 == 1) genome.reverse_queries();
    ASSERT_TRUE(with_records_applied(genome) == query) << round;
  }
}

TEST(Structural, StaysSortedAndCountedWhateverTheOrder) {
  std::mt19937 random(4);
  for (int round = 0; round < 300; ++round) {
    std::vector<std::pair<std::int64_t, std::int64_t>> stretches;
    for (std::int64_t at = 0, end = 0; at < 27000; at = end + (random() % 2) * (random() % 400)) {
      end = at + 20 + random() % (random() % 2 == 0 ? 2500 : 200);
      stretches.emplace_back(at, end);
    }
    for (unsigned left = random() % 6; left > 0; --left) {
      const std::size_t first = random() % stretches.size();
      const auto moved =
          std::span(stretches).subspan(first, 1 + random() % (stretches.size() - first));
      if (random() % 2 == 0) {
        std::rotate(moved.begin(), moved.begin() + random() % moved.size(), moved.end());
        continue;
      }
      std::ranges::reverse(moved);
      for (auto& [from, to] : moved) std::swap(from, to);
    }
    Rearranged genome;
    for (const auto& [from, to] : stretches) {
      genome.copy(from, to).novel(random() % 4 == 0 ? random() % 600 : 0);
    }
    const auto records = test::vcf_records(genome.vcf());
    ASSERT_TRUE(std::ranges::is_sorted(records, {}, [](auto& each) { return std::stoi(each[1]); }));
    with_records_applied(genome);
    const Differences counts =
        *summarize(genome.result, genome.targets, genome.queries).differences;
    ASSERT_EQ(counts.substitutions + counts.small_indels + counts.deletions + counts.insertions +
                  counts.duplications + counts.inversions + counts.replacements +
                  2 * counts.translocations,
              std::ssize(records));
  }
}

TEST(Summaries, LeaveOutUnknownBasesAndCountOverlapsOnce) {
  Rearranged genome = left_flank().novel(1000);
  std::string& query = genome.queries[0].residues;
  query.replace(100, 1000, 1000, 'N');
  query[2000] = detail::complement(query[2000]);
  genome.alignments();
  const Summary summary = summarize(genome.result, genome.targets, genome.queries);
  EXPECT_DOUBLE_EQ(*summary.ani(), 99.95);
  EXPECT_DOUBLE_EQ(summary.target_percent_aligned(), 7.5);
  EXPECT_DOUBLE_EQ(summary.query_percent_aligned(), 75);
  EXPECT_EQ(summary.differences->substitutions, 1);

  genome.copy(2000, 4000).alignments();
  const Summary twice = summarize(genome.result, genome.targets, genome.queries);
  EXPECT_EQ(twice.target_aligned, 4000);
  EXPECT_FALSE(twice.differences);
  EXPECT_FALSE(summarize({}, genome.targets, genome.queries).ani());
}

}  // namespace
}  // namespace normalign
