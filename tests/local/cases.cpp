#include "local/cases.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

#include "core/letters.hpp"
#include "core/score_model.hpp"

namespace normalign::cases {

std::string Generator::residues(int length) {
  std::string text(length, ' ');
  for (char& letter : text) letter = letters_[random_() % letters_.size()];
  return text;
}

std::string Generator::mutated(const std::string& original, int per_thousand) {
  std::string copy;
  for (std::size_t at = 0; at < original.size(); ++at) {
    const int roll = between(0, 9999);
    if (roll < per_thousand) {
      at += between(0, 5);
    } else if (roll < 2 * per_thousand) {
      copy += residues(between(1, 6)) + original[at];
    } else {
      copy += roll < 12 * per_thousand ? residues(1) : std::string(1, original[at]);
    }
  }
  return copy;
}

std::string Generator::substituted(std::string original, int per_thousand) {
  for (char& letter : original) {
    if (between(0, 999) >= per_thousand) continue;
    for (const char old = letter; letter == old;) letter = residues(1)[0];
  }
  return original;
}

std::string lower_case(std::string letters) {
  std::transform(letters.begin(), letters.end(), letters.begin(), detail::to_lower);
  return letters;
}

Columns columns_of(const std::vector<Alignment>& alignments) {
  Columns all;
  for (const Alignment& alignment : alignments) {
    for (const CigarRun& run : alignment.cigar) {
      if (run.op == Op::kMatch || run.op == Op::kMismatch) {
        (run.op == Op::kMatch ? all.matches : all.mismatches) += run.length;
      } else {
        all.gaps.push_back(run.op == Op::kInsertion ? std::int64_t{run.length}
                                                    : -std::int64_t{run.length});
      }
    }
  }
  return all;
}

unsigned case_count(unsigned usual) {
  const char* const rounds = std::getenv("NORMALIGN_TEST_ROUNDS");
  return rounds == nullptr ? usual : usual * std::stoi(rounds);
}

std::string reverse_complement(const std::string& bases) {
  std::string other(bases.rbegin(), bases.rend());
  std::transform(other.begin(), other.end(), other.begin(), detail::complement);
  return other;
}

Sequences Generator::records(const std::string& prefix, int length,
                             const std::vector<std::string>& motifs) {
  const bool is_dna = letters_.size() == 4;
  Sequences all(between(1, 3));
  for (std::size_t index = 0; index < all.size(); ++index) {
    all[index].name = prefix + std::to_string(index);
    std::string& text = all[index].residues;
    while (text.size() * all.size() < static_cast<std::size_t>(length)) {
      if (!one_in(3)) text += residues(between(0, length / 8));
      std::string copy = mutated(motifs[between(0, 2)], pick({0, 20, 80, 150}));
      if (one_in(4))
        copy.insert(copy.size() / 2, one_in(2)
                                         ? residues(between(1, length / 4))
                                         : std::string(between(1, length / 4), is_dna ? 'N' : 'X'));
      if (is_dna && one_in(4)) copy = reverse_complement(copy);
      if (one_in(6))
        std::transform(copy.begin(), copy.begin() + std::ssize(copy) / 2, copy.begin(),
                       [](char c) { return static_cast<char>(c | 32); });
      text += copy;
    }
  }
  return all;
}

Generator::Pair Generator::related_records(int length) {
  std::vector<std::string> motifs{residues(between(20, length / 2)),
                                  residues(between(15, length / 4)), ""};
  const std::string unit = residues(between(1, 12));
  while (std::ssize(motifs[2]) < length / 10) motifs[2] += unit;
  return {records("t", length, motifs), records("q", length, motifs)};
}

LocalOptions Generator::options() {
  LocalOptions options;
  const double match = pick({1.0, 1.0, 2.0, 0.003, 1.237, 999.000001});
  const auto times_match = [&](std::initializer_list<double> factors) {
    return Decimal(match * pick(factors));
  };
  options.scoring = {match, times_match({1, 1, 1.5, 3, 100}), times_match({6, 6, 0, 1, 2.5, 100}),
                     times_match({0.2, 0.2, 0, 1, 3, 100})};
  if (options.scoring.gap_open->to_double() + options.scoring.gap_extend->to_double() < 2 * match) {
    options.scoring.gap_extend = 2 * match;
  }
  options.scoring.alphabet = Alphabet::kDna;
  options.scoring.soft_mask = one_in(3);
  options.length_offset = pick({100, 300, 300, 2000});
  options.threshold = match * between(9, 20) / static_cast<double>(*options.length_offset);
  options.mask = one_in(3) ? Mask::kResidues : Mask::kBox;
  options.strand = pick({Strands::kBoth, Strands::kBoth, Strands::kPlus, Strands::kMinus});
  return options;
}

std::vector<Alignment> genome_map(const Sequences& targets, const Sequences& queries,
                                  LocalOptions options) {
  options.preset = Preset::kGenome;
  return local(targets, queries, options).alignments;
}

std::vector<Alignment> genome_map(const std::string& target, const std::string& query,
                                  const LocalOptions& options) {
  return genome_map(Sequences{{"t", target}}, Sequences{{"q", query}}, options);
}

std::vector<Alignment> map_between_flanks(Generator& generate, const std::string& in_target,
                                          const std::string& in_query, bool exact) {
  const int flank = exact ? 5000 : 15'000;
  const std::string left = generate.residues(flank);
  const std::string right = generate.residues(flank);
  return genome_map(left + in_target + right, left + in_query + right, {.exact = exact});
}

std::string outline(const std::vector<Alignment>& alignments) {
  std::string text;
  for (const Alignment& a : alignments) {
    text +=
        fmt::format("t{} {}-{} q{}{} {}-{} {}\n", a.target, a.target_start, a.target_end, a.query,
                    static_cast<char>(a.strand), a.query_start, a.query_end, a.score.to_string());
  }
  return text;
}

namespace {

bool holds_pair(const Alignment& a, std::int64_t target_position, std::int64_t query_position) {
  return a.target_start <= target_position && target_position < a.target_end &&
         a.query_start <= query_position && query_position < a.query_end;
}

void expect_rescored(const Alignment& a, const detail::Codes& rows, const detail::Codes& columns,
                     const detail::ScoreModel& model,
                     const std::vector<const Alignment*>& earlier_boxes) {
  const bool is_plus = a.strand == Strand::kPlus;
  const std::int64_t length = std::ssize(columns);
  std::int64_t row = a.target_start;
  std::int64_t column = is_plus ? a.query_start : length - a.query_end;
  std::int64_t score = 0;
  for (const CigarRun& run : a.cigar) {
    if (run.op == Op::kInsertion || run.op == Op::kDeletion) {
      score -= model.gap_open + model.gap_extend * run.length;
      (run.op == Op::kInsertion ? column : row) += run.length;
      continue;
    }
    for (std::uint32_t k = 0; k < run.length; ++k, ++row, ++column) {
      score += model.pair(rows.at(row), columns.at(column));
      ASSERT_EQ(run.op == Op::kMatch, model.identical(rows[row], columns[column]));
      for (const Alignment* earlier : earlier_boxes)
        ASSERT_FALSE(holds_pair(*earlier, row, is_plus ? column : length - 1 - column));
    }
  }
  EXPECT_EQ(row, a.target_end);
  EXPECT_EQ(column, is_plus ? a.query_end : length - a.query_start);
  EXPECT_EQ(model.to_decimal(score), a.score);
}

}  // namespace

void expect_sound(const std::vector<Alignment>& alignments, const Sequences& targets,
                  const Sequences& queries, const LocalOptions& options) {
  const auto model = detail::make_score_model(options.scoring, detail::Defaults::kNormalizedLocal,
                                              targets, queries);
  for (auto a = alignments.begin(); a != alignments.end(); ++a) {
    std::vector<const Alignment*> earlier_boxes;
    for (auto earlier = alignments.begin(); earlier != a; ++earlier) {
      const bool shares_rows = earlier->target == a->target &&
                               earlier->target_start < a->target_end &&
                               a->target_start < earlier->target_end;
      const bool shares_columns = earlier->query == a->query &&
                                  earlier->query_start < a->query_end &&
                                  a->query_start < earlier->query_end;
      ASSERT_FALSE(shares_rows &&
                   (options.mask == Mask::kResidues || options.mask == Mask::kTarget));
      ASSERT_FALSE(shares_columns &&
                   (options.mask == Mask::kResidues || options.mask == Mask::kQuery));
      if (shares_rows && shares_columns && earlier->strand == a->strand)
        earlier_boxes.push_back(&*earlier);
    }
    expect_rescored(*a, encode(targets[a->target], model),
                    encode(queries[a->query], model, a->strand), model, earlier_boxes);
    const std::int64_t length = a->target_end - a->target_start + a->query_end - a->query_start +
                                options.length_offset.value_or(2000);
    EXPECT_DOUBLE_EQ(*a->normalized_score, a->score.to_double() / static_cast<double>(length));
    EXPECT_GT(a->score.millionths(), options.threshold.value_or(0.035).millionths() * length);
    EXPECT_LE(*a->normalized_score,
              a == alignments.begin() ? 1e18 : *(a - 1)->normalized_score * (1 + 1e-12));
  }
}

}  // namespace normalign::cases
