#include <gtest/gtest.h>

#include "core/builtin_matrices.hpp"
#include "core/cigar.hpp"
#include "core/score_model.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr const char* kDna = "ACGTTGCAAGGCTTAC";
constexpr const char* kProtein = "MKVLEEQPWFHI";

ScoreModel model_of(const std::string& target, const std::string& query,
                    const Scoring& scoring = {}, Defaults defaults = Defaults::kClassic) {
  return make_score_model(scoring, defaults, Sequences{{"t", target}}, Sequences{{"q", query}});
}

Code code(const ScoreModel& model, char letter) { return encode({"", {letter}}, model).front(); }

double score(const ScoreModel& model, char target, char query) {
  return model.to_decimal(model.pair(code(model, target), code(model, query))).to_double();
}

bool identical(const ScoreModel& model, char target, char query) {
  return model.identical(code(model, target), code(model, query));
}

std::vector<std::int64_t> scalars(const ScoreModel& model) {
  return {model.unit, model.match, model.mismatch, model.gap_open, model.gap_extend};
}

TEST(ScoreModel, DefaultsAreTheSmallestIntegers) {
  using Values = std::vector<std::int64_t>;
  EXPECT_EQ(scalars(model_of(kDna, kDna, {}, Defaults::kNormalizedLocal)),
            (Values{200'000, 5, 5, 30, 1}));
  EXPECT_EQ(scalars(model_of(kDna, kDna)), (Values{1'000'000, 2, 3, 5, 2}));
  EXPECT_EQ(scalars(model_of(kProtein, kProtein)), (Values{1'000'000, 0, 0, 11, 1}));
  EXPECT_EQ(scalars(model_of(kDna, kDna, {0, 0, 0, 0})), (Values{1'000'000, 0, 0, 0, 0}));
}

TEST(ScoreModel, DetectsTheAlphabet) {
  EXPECT_EQ(model_of("acgu", "ACGTRYN").alphabet, Alphabet::kDna);
  EXPECT_EQ(model_of("NNNN", "").alphabet, Alphabet::kDna);
  EXPECT_EQ(model_of(std::string(100'000, 'N') + kDna, kDna).alphabet, Alphabet::kDna);
  EXPECT_EQ(model_of("HEAGAWGHEE", "PAWHEAE").alphabet, Alphabet::kProtein);
  EXPECT_EQ(model_of("GATTACA", kProtein).alphabet, Alphabet::kProtein);
  EXPECT_EQ(model_of("MKVW", "MRVW").alphabet, Alphabet::kProtein);
  EXPECT_THROW(model_of(kDna, kProtein), InputError);
  EXPECT_TRUE(model_of(kDna, kProtein, {.alphabet = Alphabet::kProtein}).uses_matrix);
}

std::string repeated(const std::string& unit, int copies) {
  std::string text;
  for (int copy = 0; copy < copies; ++copy) text += unit;
  return text;
}

TEST(ScoreModel, TellsProteinOfNucleotideLettersFromDnaAndSaysWhenItGuesses) {
  const auto reading = [](const std::string& target, const std::string& query) {
    const std::vector<std::string> warnings =
        scoring_warnings({}, Sequences{{"t", target}}, Sequences{{"q", query}});
    const bool doubts = !warnings.empty() && warnings[0].find("--alphabet") != std::string::npos;
    return std::string(model_of(target, query).alphabet == Alphabet::kDna ? "DNA" : "protein") +
           (doubts ? "?" : "");
  };
  for (const auto& [letters, expected] : std::vector<std::pair<std::string, std::string>>{
           {repeated("GAGAGSGAAGY", 9), "protein"},
           {repeated("GAGAGAGAGAGAGAGS", 12), "protein"},
           {repeated("AAAAAAAAGGAGQG", 12), "protein"},
           {repeated("ttstaatst", 8), "protein"},
           {repeated("GAGAGS", 3), "protein?"},
           {"GGWACWGGWTGAACWGTWTAYCCYCC", "DNA?"},
           {repeated("ATTGYAGGTA", 30) + "Y", "DNA?"},
           {repeated("GAAGAAGAAGRA", 9), "DNA"},
           {repeated("GA", 500) + "YSY", "DNA"},
           {"GATTACA", "DNA"}}) {
    EXPECT_EQ(reading(letters, letters), expected) << letters;
  }
  EXPECT_EQ(reading(kDna, "GGWACWGGWTGAACWGTWTAYCCYCC"), "DNA");
  EXPECT_EQ(reading(kDna, repeated("GAGAGS", 20)), "DNA?");
}

TEST(ScoreModel, AUniformGapRowGivesTheGapScores) {
  using Values = std::vector<std::int64_t>;
  Scoring scoring{.matrix = SubstitutionMatrix{"m", "A-B", {4, -2, 1, -2, -9, -2, 1, -2, 3}}};
  const Sequences records{{"s", "AB"}};
  EXPECT_EQ(scalars(model_of("AB", "BA", scoring)), (Values{1'000'000, 0, 0, 0, 2}));
  EXPECT_TRUE(scoring_warnings(scoring, records, records).empty());
  scoring.matrix->scores[7] = -3;
  EXPECT_THROW(model_of("AB", "BA", scoring), InputError);
  scoring.gap_open = 7;
  EXPECT_EQ(scalars(model_of("AB", "BA", scoring)), (Values{1'000'000, 0, 0, 7, 1}));
  EXPECT_EQ(scoring_warnings(scoring, records, records).size(), 1U);
}

TEST(ScoreModel, EncodesDnaOnBothStrands) {
  const Sequence sequence{"s", "AACGuNRg"};
  const ScoreModel model = model_of(kDna, kDna);
  EXPECT_EQ(encode(sequence, model), (Codes{0, 0, 1, 2, 3, 4, 4, 2}));
  EXPECT_EQ(encode(sequence, model, Strand::kMinus), (Codes{1, 4, 4, 0, 1, 2, 3, 3}));
  EXPECT_EQ(score(model, 'N', 'N'), -3);
  EXPECT_FALSE(identical(model, 'R', 'R'));

  const ScoreModel masked = model_of(kDna, kDna, {.soft_mask = true});
  EXPECT_EQ(encode(sequence, masked, Strand::kMinus), (Codes{4, 4, 4, 4, 1, 2, 3, 3}));
}

TEST(ScoreModel, ProteinTakesBlosum62OrComparesLetters) {
  const ScoreModel blosum = model_of(kProtein, "MUKE");
  EXPECT_EQ(score(blosum, 'w', 'W'), 11);
  EXPECT_EQ(score(blosum, 'F', 'Y'), 3);
  EXPECT_EQ(score(blosum, 'U', 'C'), -1);
  EXPECT_TRUE(identical(blosum, 'N', 'N'));

  const ScoreModel letters = model_of(kProtein, kProtein, {.match = 4, .soft_mask = true});
  EXPECT_EQ(score(letters, 'W', 'W'), 4);
  EXPECT_EQ(score(letters, 'F', 'Y'), -3);
  EXPECT_EQ(score(letters, 'w', 'w'), -3);
}

TEST(ScoreModel, DnaMatrixKeepsItsOrientationAndGainsN) {
  const SubstitutionMatrix matrix{
      "m", "TGCA", {5, -1, -2, -3, 0, 5, 0, 0, 0, 0, 5, 0, .5, 0, 0, 5}};
  const ScoreModel model = model_of(kDna, "ACGUNR", {.matrix = matrix});
  EXPECT_EQ(score(model, 'U', 'A'), -3);
  EXPECT_EQ(score(model, 'A', 'T'), 0.5);
  EXPECT_EQ(score(model, 'N', 'N'), -3);
  EXPECT_FALSE(identical(model, 'N', 'N'));
  EXPECT_EQ(encode({"", "AAC"}, model, Strand::kMinus), encode({"", "GTT"}, model));
}

TEST(ScoreModel, MatrixMayBeOverAnyLetters) {
  const Scoring scoring{.matrix = SubstitutionMatrix{"m", "AB", {1, -1, -1, 2}}};
  EXPECT_TRUE(identical(model_of("AAAAAAAAAAAAB", "AB", scoring), 'B', 'b'));
  EXPECT_THROW(model_of("ABC", "AB", scoring), InputError);
  EXPECT_THROW(model_of("A", "A", {.matrix = SubstitutionMatrix{"m", "AB", {1}}}), UsageError);
}

TEST(ScoreModel, RefusesScoresOutOfRange) {
  EXPECT_THROW(model_of(kDna, kDna, {.gap_open = -1}), UsageError);
  EXPECT_THROW(model_of(kDna, kDna, {.match = 1e10}), UsageError);
  const std::string long_run(10'000, 'A');
  EXPECT_THROW(model_of(long_run, long_run, {.match = 1e9}), InputError);
}

TEST(BuiltinMatrices, HaveTheirPublishedTryptophanScores) {
  const std::pair<const char*, double> cases[] = {
      {"blosum45", 15}, {"BLOSUM50", 15}, {"Blosum62", 11}, {"BLOSUM80", 11},
      {"BLOSUM90", 11}, {"pam30", 13},    {"PAM70", 13},    {"PAM250", 17}};
  for (const auto& [name, expected] : cases) {
    const ScoreModel model = model_of(kProtein, kProtein, {.matrix = builtin_matrix(name).value()});
    EXPECT_EQ(score(model, 'W', 'W'), expected) << name;
  }
  EXPECT_FALSE(builtin_matrix("BLOSUM6"));
}

TEST(Cigar, ChargesEachGapItsOwnOpening) {
  const Cigar cigar = {
      {Op::kMatch, 2}, {Op::kInsertion, 2}, {Op::kDeletion, 1}, {Op::kMismatch, 1}};
  const ScoreModel model = model_of(kDna, kDna);
  EXPECT_EQ(to_string(cigar), "2=2I1D1X");
  EXPECT_EQ(count_columns(cigar).edits(), 4);
  EXPECT_EQ(score_of(cigar, encode({"", "ACGT"}, model), encode({"", "ACTTA"}, model), model),
            4 - 9 - 7 - 3);
}

TEST(AlignedRows, FollowRegionsAndTheMinusStrand) {
  const Sequence target{"t", "TTACGGA", 100};
  const Sequence query{"q", "GRcGTC", 10};
  Alignment alignment{0, 0, Strand::kMinus, 102, 107, 11, 15};
  alignment.cigar = {{Op::kMatch, 3}, {Op::kDeletion, 1}, {Op::kMismatch, 1}};
  const AlignedRows rows = aligned_rows(alignment, target, query);
  EXPECT_EQ(rows.target, "ACGGA");
  EXPECT_EQ(rows.query, "ACg-Y");

  alignment.target_end = 108;
  EXPECT_THROW(aligned_rows(alignment, target, query), InputError);
}

}  // namespace
}  // namespace normalign::detail
