#include <gtest/gtest.h>

#include <set>
#include <string>

#include "io/bytes/spool.hpp"
#include "io/rearranged.hpp"
#include "io/write/alignment_writer.hpp"

namespace normalign {
namespace {

using test::Rearranged;

std::vector<std::vector<std::string>> cohort_records(std::vector<Rearranged>& genomes) {
  std::ostringstream text;
  const auto writer =
      detail::make_writer(text, Format::kVcf, genomes[0].targets, {}, {.structural = true});
  for (Rearranged& genome : genomes) {
    writer->write_genome(std::to_string(&genome - genomes.data()), genome.queries,
                         genome.alignments());
  }
  writer->finish();
  return test::vcf_records(text.str());
}

/// For each record, the genotypes without tabs.
std::string cohort_genotypes(std::vector<Rearranged> genomes) {
  std::string text;
  for (const auto& record : cohort_records(genomes)) {
    for (const std::string& genotype : std::span(record).subspan(9)) text += genotype;
    text += ' ';
  }
  return text;
}

Rearranged whole_but_for(std::size_t position, char base) {
  Rearranged genome = Rearranged().copy(0, 30000);
  genome.queries[0].residues[position] = base;
  return genome;
}

TEST(Cohorts, GiveTheReferenceOnlyWhereItWasSeen) {
  const char other = detail::complement(Rearranged().targets[0].residues[5000]);
  const Rearranged deleted = Rearranged().copy(0, 4000).copy(6000, 30000);
  const Rearranged inverted = Rearranged().copy(0, 4500).copy(7000, 4500).copy(7000, 30000);
  const Rearranged broken = Rearranged().copy(0, 4200).next_record().copy(5001, 30000);
  EXPECT_EQ(cohort_genotypes({deleted, inverted, whole_but_for(5000, other),
                              whole_but_for(5000, 'N'), broken, Rearranged(), deleted}),
            "1000..1 .100... .01.... ");
  const Rearranged inserted = Rearranged().copy(0, 4000).novel(300).copy(4000, 30000);
  const Rearranged otherwise = Rearranged().copy(0, 4000).novel(500).copy(4000, 30000);
  const Rearranged cut = Rearranged().copy(0, 3990).next_record().copy(4001, 30000);
  EXPECT_EQ(cohort_genotypes({inserted, otherwise, cut, whole_but_for(5000, 'N')}), "1..0 .1.0 ");
}

TEST(Cohorts, HoldEachGenomesOwnBases) {
  std::mt19937 random(5);
  std::vector<Rearranged> genomes(6);
  const std::string target = genomes[0].targets[0].residues;
  std::vector<std::string> seen(genomes.size(), std::string(target.size(), 'N'));
  std::set<std::size_t> sites;
  for (std::size_t i = 0; i < genomes.size(); ++i) {
    for (std::size_t at = random() % 50; at < 27000; at += random() % 2 * (random() % 300)) {
      const std::size_t end = at + 1 + random() % 2000;
      std::string& query = genomes[i].next_record().copy(at, end).queries.back().residues;
      for (char& base : query) base = random() % 5 == 0 ? "ACGTN"[random() % 5] : base;
      seen[i].replace(at, query.size(), query);
      for (; at < end; ++at) {
        if (seen[i][at] != 'N' && seen[i][at] != target[at]) sites.insert(at);
      }
    }
    if (i % 2 == 1) genomes[i].reverse_queries();
  }
  const auto records = cohort_records(genomes);
  ASSERT_EQ(records.size(), sites.size());
  auto site = sites.begin();
  for (const auto& record : records) {
    ASSERT_EQ(std::stoul(record[1]) - 1, *site);
    const std::string alleles = record[3] + ',' + record[4];
    for (std::size_t i = 0; i < genomes.size(); ++i) {
      const std::string& genotype = record[9 + i];
      ASSERT_EQ(genotype == "." ? 'N' : alleles.at(2 * std::stoul(genotype)), seen[i][*site]);
    }
    ++site;
  }
}

TEST(Spools, GiveBackAnyPartFromMemoryOrFile) {
  std::mt19937 random(6);
  detail::Spool spool(100);
  std::string all;
  for (int round = 0; round < 200; ++round) {
    const std::string more = test::random_bases(random, 1 + random() % 70);
    spool.append(more);
    all += more;
    const std::size_t start = random() % all.size();
    const std::size_t count = round % 2 == 0 ? all.size() - start : random() % (all.size() - start);
    ASSERT_EQ(spool.read(start, count), all.substr(start, count));
  }
}

}  // namespace
}  // namespace normalign
