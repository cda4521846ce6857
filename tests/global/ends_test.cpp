#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "core/letters.hpp"
#include "core/score_model.hpp"
#include "global/sweep.hpp"
#include "normalign/error.hpp"
#include "normalign/global.hpp"
#include "reference.hpp"
#include "simd/dispatch.hpp"

namespace normalign::global_test {
namespace {

constexpr std::array kFreeEnds = {FreeEnds::kTarget, FreeEnds::kQuery, FreeEnds::kBoth};

/// The score, and the ends in the target and the query.
using Finish = std::tuple<Decimal, std::int64_t, std::int64_t>;

/// Gotoh's recurrence, a row at a time, with zeros on a free border.
Finish plain_free_ends(const Sequence& target, const Sequence& query, const Scoring& scoring,
                       FreeEnds free_ends) {
  const detail::ScoreModel model =
      detail::make_score_model(scoring, detail::Defaults::kClassic, {&target, 1}, {&query, 1});
  const detail::Codes a = detail::encode(target, model);
  const detail::Codes b = detail::encode(query, model);
  const bool frees_target = free_ends != FreeEnds::kQuery;
  const bool frees_query = free_ends != FreeEnds::kTarget;
  constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::min() / 2;
  std::vector<std::int64_t> score(b.size() + 1, kNever);
  std::vector<std::int64_t> deletion(b.size() + 1, kNever);
  std::tuple<std::int64_t, std::int64_t, std::int64_t> best{kNever, 0, 0};
  for (std::int64_t i = 0; i <= std::ssize(a); ++i) {
    std::int64_t diagonal = kNever;
    std::int64_t insertion = kNever;
    for (std::int64_t j = 0; j <= std::ssize(b); ++j) {
      deletion[j] = std::max(deletion[j], score[j] - model.gap_open) - model.gap_extend;
      std::int64_t here = std::max(deletion[j], insertion);
      if (i > 0 && j > 0) here = std::max(here, diagonal + model.pair(a[i - 1], b[j - 1]));
      if (i + j == 0 || (j == 0 && frees_target) || (i == 0 && frees_query)) here = 0;
      diagonal = std::exchange(score[j], here);
      insertion = std::max(insertion, here - model.gap_open) - model.gap_extend;
      if ((j == std::ssize(b) && frees_target) || (i == std::ssize(a) && frees_query)) {
        best = std::max(best, {here, i + j, j});
      }
    }
  }
  const auto [points, residues, column] = best;
  return {model.to_decimal(points), residues - column, column};
}

Sequence aligned_part(const Sequence& sequence, std::int64_t start, std::int64_t end) {
  return {sequence.name, sequence.residues.substr(start, end - start)};
}

void expect_free_ends(const Sequence& target, const Sequence& query, Scoring scoring) {
  scoring.alphabet = Alphabet::kDna;
  for (const FreeEnds free_ends : kFreeEnds) {
    SCOPED_TRACE(static_cast<int>(free_ends));
    const Alignment found =
        global(target, query, {scoring, GlobalMethod::kNw, {}, free_ends}).alignment;
    ASSERT_EQ(Finish(found.score, found.target_end, found.query_end),
              plain_free_ends(target, query, scoring, free_ends));
    ASSERT_EQ(rescore(found.cigar, aligned_part(target, found.target_start, found.target_end),
                      aligned_part(query, found.query_start, found.query_end), scoring),
              found.score);
    EXPECT_TRUE(found.target_start == 0 ||
                (free_ends != FreeEnds::kQuery && found.query_start == 0));
    EXPECT_TRUE(found.query_start == 0 || free_ends != FreeEnds::kTarget);
    for (const Simd simd : detail::available_simd()) {
      const GlobalOptions options{scoring, GlobalMethod::kAuto, {}, free_ends};
      ASSERT_EQ(global(target, query, options, {.threads = 1, .simd = simd}).alignment, found);
    }
  }
}

TEST(FreeEnds, LeaveTheOverhangsOut) {
  const Sequence gene{"t", "TTTTTACGTACGGTCCCC", 100};
  const Alignment found =
      global(gene, {"q", "ACGTACGGT"}, {.free_ends = FreeEnds::kTarget}).alignment;
  EXPECT_EQ(std::tuple(found.target_start, found.target_end, to_string(found.cigar), found.score),
            std::tuple(105, 114, "9=", Decimal(18)));
  EXPECT_EQ(global(gene, {"q", ""}, {.free_ends = FreeEnds::kTarget}).alignment.score, Decimal(0));
  EXPECT_EQ(global(gene, {"q", ""}, {.free_ends = FreeEnds::kQuery}).alignment.score, Decimal(-41));
  EXPECT_THROW(global(gene, gene, {.method = GlobalMethod::kFogsaa, .free_ends = FreeEnds::kBoth}),
               UsageError);
}

TEST(FreeEnds, AgreeWithThePlainRecurrenceOnPairsOfAnyShape) {
  Random random(21);
  for (int trial = 0; trial < 600 && !HasFailure(); ++trial) {
    const std::string_view letters = trial % 3 == 0 ? "AAAC" : "ACGTN";
    const std::size_t longest = trial % 10 == 0 ? 400 : 9;
    SCOPED_TRACE(trial);
    const Sequence target =
        random.sequence(1 + random.up_to(trial % 7 == 0 ? 600 : longest), letters);
    const Sequence query =
        random.sequence(1 + random.up_to(trial % 11 == 0 ? 600 : longest), letters);
    expect_free_ends(target, query, random.scoring());
  }
}

TEST(FreeEnds, PruningKeepsOverlapsAndContainedSequences) {
  Random random(22);
  for (int trial = 0; trial < 64 && !HasFailure(); ++trial) {
    const std::string_view letters = trial % 7 == 0 ? "AAAAAAAC" : "ACGT";
    std::array<Sequence, 2> pair{random.sequence(550 + random.up_to(300), letters)};
    pair[1] = random.relative(pair[0], std::size_t{4} << random.up_to(7), letters);
    for (const bool at_start : {true, false}) {
      std::string& residues = pair[random.up_to(1)].residues;
      residues.insert(at_start ? 0 : residues.size(),
                      random.sequence(random.up_to(1) * random.up_to(900), letters).residues);
    }
    SCOPED_TRACE(trial);
    expect_free_ends(pair[0], pair[1], trial % 3 == 0 ? Scoring() : random.scoring());
  }
}

TEST(FreeEnds, DoNotDependOnThreadsOrCheckpoints) {
  Random random(23);
  const Sequence whole = random.sequence(9000, "ACGT");
  const Sequence target = aligned_part(whole, 0, 7000);
  const Sequence query = random.relative(aligned_part(whole, 2500, 9000), 10, "ACGT");
  const detail::ScoreModel model =
      detail::make_score_model({}, detail::Defaults::kClassic, {&target, 1}, {&query, 1});
  const detail::Codes rows = detail::encode(target, model);
  const detail::Codes columns = detail::encode(query, model);
  const detail::GlobalProblem problem(rows, columns, model, FreeEnds::kBoth);
  const Execution silent;
  detail::Monitor monitor(silent);
  const Simd simd = detail::resolve_simd(Simd::kAuto);
  const Cigar cigar = align_by_sweep(problem, {.simd = simd}, monitor).cigar;
  EXPECT_NEAR(cigar.front().length, 2500, 50);
  EXPECT_EQ(align_by_sweep(problem, {detail::Pruning::kNone, simd, 3, 0, 0}, monitor).cigar, cigar);
}

std::string warnings_of(const std::string& target, const std::string& query) {
  std::string text;
  global({"t", target}, {"q", query}, {},
         {.on_warning = [&](const std::string& message) { text += message; }});
  return text;
}

std::string other_strand(const std::string& bases) {
  std::string reversed(bases.rbegin(), bases.rend());
  std::transform(reversed.begin(), reversed.end(), reversed.begin(), detail::complement);
  return reversed;
}

TEST(Orientation, AWarningGivesTheStrandAndTheOffset) {
  Random random(24);
  for (const std::size_t length : {300, 3000, 20000}) {
    const std::string target = random.sequence(length, "ACGT").residues;
    std::string query = target;
    for (std::size_t edit = 0; edit < length / 8; ++edit) query[random.up_to(length - 1)] = 'A';
    const std::size_t cut = length * 3 / 10;
    const std::string rotated = query.substr(cut) + query.substr(0, cut);
    const std::string move = "move its first " + std::to_string(length - cut) + " bases to its end";
    const std::string pair = "against the target 't', the query 'q' looks ";
    const std::string reversed = "reverse-complemented (it matches on the minus strand)";
    const std::string place = " about " + std::to_string(cut) + " bases into the target); ";

    EXPECT_EQ(warnings_of(target, query), "");
    EXPECT_EQ(warnings_of(target, other_strand(query)),
              pair + reversed + "; reverse-complement it, or use local");
    EXPECT_EQ(warnings_of(target, rotated),
              pair + "rotated (it starts" + place + move + ", or use local");
    EXPECT_EQ(warnings_of(target, other_strand(rotated)),
              pair + reversed + " and rotated (it ends" + place +
                  "reverse-complement it and then " + move + ", or use local");
  }
}

TEST(Orientation, UnrelatedSequencesAndScatteredRepeatsGiveNoWarning) {
  Random random(25);
  const Sequence repeat = random.sequence(150, "ACGT");
  for (int trial = 0; trial < 300; ++trial) {
    std::array<std::string, 2> pair;
    for (std::string& bases : pair) {
      bases = random.sequence(random.up_to(trial < 30 ? 5000 : 400), "ACGT").residues;
      for (int copy = 0; trial < 30 && copy < 8; ++copy) {
        bases.insert(random.up_to(bases.size()), random.relative(repeat, 8, "ACGT").residues);
      }
    }
    EXPECT_EQ(warnings_of(pair[0], pair[1]), "") << trial;
  }
}

}  // namespace
}  // namespace normalign::global_test
