#include <gtest/gtest.h>

#include <array>
#include <random>

#include "fuzz/targets.hpp"

namespace normalign::test {
namespace {

std::string mutated(std::string text, std::mt19937& random) {
  for (std::size_t edits = 1 + random() % 3; edits > 0 && !text.empty(); --edits) {
    const std::size_t place = random() % text.size();
    switch (random() % 4) {
      case 0: text[place] = static_cast<char>(random()); break;
      case 1: text.erase(place, 1 + random() % 4); break;
      case 2: text.insert(place, text.substr(random() % text.size(), 1 + random() % 8)); break;
      default: text[place] = text[random() % text.size()];
    }
  }
  return text;
}

TEST(Parsers, KeepTheirPromisesOnMutatedInput) {
  std::mt19937 random(1);
  for (const FuzzTarget& target : fuzz_targets()) {
    int accepted = 0;
    for (int round = 0; round < 1000; ++round) {
      const std::string input = mutated(target.seeds[round % target.seeds.size()], random);
      try {
        target.check(input);
        ++accepted;
      } catch (const Error&) {
        // Refusing bad input is right.
      } catch (const std::exception& finding) {
        FAIL() << target.name << ": " << finding.what() << ": " << testing::PrintToString(input);
      }
    }
    EXPECT_GT(accepted, 0) << target.name;
  }
}

std::string random_text(std::string_view letters, std::size_t size, std::mt19937& random) {
  std::string text;
  while (text.size() < size) text.append(1 + random() % 9, letters[random() % letters.size()]);
  text.resize(size);
  return text;
}

TEST(LineReader, AgreesWithAPlainSplitAtEveryBufferSize) {
  std::mt19937 random(2);
  for (int round = 0; round < 300; ++round) {
    std::vector<std::string> lines(1 + random() % 6);
    const char* const line_end = std::array{"\n", "\r\n", "\r"}[round % 3];
    std::string text;
    for (std::string& line : lines) {
      line = random_text("ab \xc3\xa9", random() % 30, random);
      text.append(line).append(line_end);
    }
    EXPECT_EQ(lines_of(text, 1 + random() % 40), lines);
  }
}

TEST(Regions, EqualTheSubstringInEveryFormat) {
  std::mt19937 random(3);
  const std::string bases = random_text("ACGTacgtNn", 200'001, random);
  std::string wrapped = ">first\nAC\n>chr\n";
  for (std::size_t i = 0; i < bases.size(); i += 61) wrapped += bases.substr(i, 61) + "\r\n";
  const Sequences records{{"first", "AC"}, {"chr", bases}};
  for (const std::string& file :
       {wrapped, gzip(wrapped), ">chr\n" + bases, two_bit(records), two_bit(records, true, 1),
        "@chr\n" + bases + "\n+\n" + std::string(bases.size(), '@'),
        "LOCUS chr 200001 bp\nORIGIN\n 1 " + bases + "\n//"}) {
    EXPECT_TRUE(parse(file).back().residues == bases);
    for (int round = 0; round < 5; ++round) {
      const std::size_t start = random() % bases.size();
      const std::size_t size = 1 + random() % (bases.size() - start);
      const Sequence region =
          parse(file, "chr:" + std::to_string(start + 1) + "-" + std::to_string(start + size))[0];
      EXPECT_TRUE(region.residues == bases.substr(start, size));
      EXPECT_EQ(region.residues_before, start);
      EXPECT_EQ(region.record_length(), bases.size());
    }
  }
}

TEST(ResidueBuffer, JoinsItsBlocksAndCanBeReused) {
  std::mt19937 random(4);
  const std::string unit = random_text("ACGT", 1'000'003, random);
  detail::ResidueBuffer buffer;
  for (const int copies : {9, 0, 1}) {
    std::string expected;
    for (int i = 0; i < copies; ++i) {
      buffer.append(unit);
      expected += unit;
    }
    EXPECT_TRUE(buffer.take() == expected);
  }
}

}  // namespace
}  // namespace normalign::test
