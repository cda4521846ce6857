#include "core/score_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/alphabet.hpp"
#include "core/builtin_matrices.hpp"
#include "core/letters.hpp"
#include "core/plain_bases.hpp"
#include "normalign/error.hpp"

// Scores are millionths throughout, until reduce() divides them by their common factor.
namespace normalign::detail {
namespace {

constexpr std::int64_t kMostScore = 1'000'000'000 * Decimal::kMillion;
constexpr std::size_t kMostLetters = 127;  // One more code may be needed for the wildcard.
/// The gap scores that lastz uses with that matrix.
constexpr DefaultScores kHoxdDefaults = {0, 0, 400, 30};
constexpr Code kNoCode = 255;
constexpr std::string_view kAmbiguousBases = "NRYSWKMBDHVX";

std::int64_t score_or(const std::optional<Decimal>& given, Decimal fallback, const char* flag) {
  const Decimal score = given.value_or(fallback);
  if (score.millionths() < 0 || score.millionths() > kMostScore) {
    throw UsageError(fmt::format("{}: must be from 0 to {}, not {}", flag,
                                 kMostScore / Decimal::kMillion, score.to_string()));
  }
  return score.millionths();
}

void check_matrix(const SubstitutionMatrix& matrix) {
  const std::string& letters = matrix.letters;
  if (letters.empty() || letters.size() > kMostLetters ||
      matrix.scores.size() != letters.size() * letters.size()) {
    throw UsageError(
        fmt::format("--matrix: needs 1 to {} letters, and a score for every pair", kMostLetters));
  }
  for (std::size_t i = 0; i < letters.size(); ++i) {
    if (is_lower(letters[i]) || letters.find(letters[i]) != i) {
      throw UsageError("--matrix: letters must be upper case, each once");
    }
  }
  for (const Decimal score : matrix.scores) {
    if (score.millionths() > kMostScore || score.millionths() < -kMostScore) {
      throw UsageError(fmt::format("--matrix: the score {} is too large", score.to_string()));
    }
  }
}

bool has_gap_row(const Scoring& scoring) {
  return scoring.matrix && scoring.matrix->letters.find('-') != std::string::npos &&
         scoring.matrix->letters.size() > 1;
}

bool has_gap_flags(const Scoring& scoring) { return scoring.gap_open || scoring.gap_extend; }

/// What the matrix's '-' row and column charge for each residue of a gap.
Decimal cost_in_gap_row(const SubstitutionMatrix& matrix) {
  const std::size_t size = matrix.letters.size();
  const std::size_t gap = matrix.letters.find('-');
  const Decimal score = matrix.scores[gap * size + (gap == 0 ? 1 : 0)];
  for (std::size_t letter = 0; letter < size; ++letter) {
    if (letter == gap) continue;
    if (score > Decimal() || matrix.scores[gap * size + letter] != score ||
        matrix.scores[letter * size + gap] != score) {
      throw InputError(fmt::format(
          "the matrix {}: its '-' row and column must give every letter the same score, zero or "
          "less, but do not at '{}'; to ignore them, give --gap-open and --gap-extend",
          matrix.name, matrix.letters[letter]));
    }
  }
  return Decimal::from_millionths(-score.millionths());
}

/// Gives each letter its index as its code, and every other byte `otherwise`.
void number_letters(ScoreModel& model, std::string_view letters, Code otherwise) {
  model.code_count = static_cast<int>(letters.size());
  model.is_ambiguous.assign(letters.size(), false);
  model.code_of.fill(otherwise);
  for (std::size_t code = 0; code < letters.size(); ++code) {
    model.code_of[byte_of(letters[code])] = static_cast<Code>(code);
  }
}

/// Returns the wildcard's code.
Code use_match_scores(ScoreModel& model) {
  const bool dna = model.alphabet == Alphabet::kDna;
  const std::string_view letters = dna ? "ACGTN" : "ABCDEFGHIJKLMNOPQRSTUVWXYZ*";
  const auto wildcard = static_cast<Code>(letters.find(dna ? 'N' : 'X'));
  number_letters(model, letters, dna ? wildcard : kNoCode);
  if (dna) model.code_of['U'] = model.code_of['T'];
  model.is_ambiguous[wildcard] = true;
  model.table.assign(letters.size() * letters.size(), -model.mismatch);
  for (std::size_t code = 0; code < letters.size(); ++code) {
    if (code != wildcard) model.table[code * letters.size() + code] = model.match;
  }
  return wildcard;
}

/// Returns the wildcard's code. A matrix with no wildcard gains one, with its worst score.
Code use_matrix_scores(ScoreModel& model, const SubstitutionMatrix& matrix) {
  const bool dna = model.alphabet == Alphabet::kDna;
  const char wildcard_letter = dna ? 'N' : 'X';
  std::string letters = matrix.letters;
  if (letters.find(wildcard_letter) == std::string::npos) letters += wildcard_letter;
  number_letters(model, letters, kNoCode);
  const Code wildcard = model.code_of[byte_of(wildcard_letter)];

  const Decimal worst = *std::min_element(matrix.scores.begin(), matrix.scores.end());
  model.table.assign(letters.size() * letters.size(),
                     std::min<std::int64_t>(worst.millionths(), 0));
  const std::size_t given = matrix.letters.size();
  for (std::size_t cell = 0; cell < matrix.scores.size(); ++cell) {
    model.table[cell / given * letters.size() + cell % given] = matrix.scores[cell].millionths();
  }

  model.is_ambiguous[wildcard] = true;
  if (dna) {
    if (model.code_of['T'] == kNoCode) model.code_of['T'] = model.code_of['U'];
    model.code_of['U'] = model.code_of['T'];
    for (const char letter : kAmbiguousBases) {
      Code& code = model.code_of[byte_of(letter)];
      if (code == kNoCode) code = wildcard;
      model.is_ambiguous[code] = true;
    }
  } else if (wildcard < given) {
    // Selenocysteine, pyrrolysine and Ile-or-Leu are real, but few matrices list them.
    for (const char letter : {'U', 'O', 'J'}) {
      if (model.code_of[byte_of(letter)] == kNoCode) model.code_of[byte_of(letter)] = wildcard;
    }
  }
  return wildcard;
}

void code_lower_case(ScoreModel& model, Code wildcard) {
  for (char letter = 'a'; letter <= 'z'; ++letter) {
    model.code_of[byte_of(letter)] =
        model.soft_mask ? wildcard : model.code_of[byte_of(to_upper(letter))];
  }
}

void require_known_letters(std::span<const Sequence> sequences, const ScoreModel& model,
                           std::string_view scorer) {
  constexpr std::ptrdiff_t kBlock = sizeof(SixteenLetters);
  const bool knows_bases = std::ranges::all_of(std::string_view("ACGTacgt"), [&](char letter) {
    return model.code_of[byte_of(letter)] != kNoCode;
  });
  const auto check = [&](const Sequence& sequence, std::string::const_iterator first,
                         std::string::const_iterator last) {
    const std::string& residues = sequence.residues;
    const auto unknown = std::find_if(
        first, last, [&](char letter) { return model.code_of[byte_of(letter)] == kNoCode; });
    if (unknown == last) return;
    const bool printable = *unknown >= ' ' && *unknown <= '~';
    throw InputError(fmt::format("sequence '{}', position {}: {} has no {}", sequence.name,
                                 sequence.residues_before + (unknown - residues.begin()) + 1,
                                 scorer,
                                 printable ? fmt::format("letter '{}'", *unknown)
                                           : fmt::format("byte 0x{:02x}", byte_of(*unknown))));
  };
  for (const Sequence& sequence : sequences) {
    auto next = sequence.residues.begin();
    for (; sequence.residues.end() - next >= kBlock; next += kBlock) {
      if (!knows_bases || !are_plain_bases(sixteen_at(&*next)))
        check(sequence, next, next + kBlock);
    }
    check(sequence, next, sequence.residues.end());
  }
}

double longest(std::span<const Sequence> sequences) {
  std::size_t length = 0;
  for (const Sequence& sequence : sequences) length = std::max(length, sequence.residues.size());
  return static_cast<double>(length);
}

void require_scores_fit(const ScoreModel& model, Defaults defaults, double target_length,
                        double query_length) {
  double extreme = static_cast<double>(model.best_pair()) * std::min(target_length, query_length);
  if (defaults == Defaults::kClassic) {
    // An end-to-end alignment, unlike a local one, may score far below zero.
    const std::int64_t worst = std::max(-model.worst_pair(), model.gap_open + model.gap_extend);
    extreme = std::max(extreme, static_cast<double>(worst) * (target_length + query_length));
  }
  if (extreme > 0x1p62) {
    throw InputError(
        "with sequences this long, an alignment's score could overflow; divide "
        "--match, --mismatch, --gap-open and --gap-extend by a common factor");
  }
}

void reduce(ScoreModel& model) {
  const auto scalars = {&model.match, &model.mismatch, &model.gap_open, &model.gap_extend};
  std::int64_t unit = 0;
  for (const std::int64_t* score : scalars) unit = std::gcd(unit, *score);
  for (const std::int64_t score : model.table) unit = std::gcd(unit, score);
  model.unit = unit == 0 ? Decimal::kMillion : unit;
  for (std::int64_t* score : scalars) *score /= model.unit;
  for (std::int64_t& score : model.table) score /= model.unit;
  model.has_equal_matches = !model.is_ambiguous[0];
  for (int number = 1; number < model.code_count; ++number) {
    const auto code = static_cast<Code>(number);
    if (!model.is_ambiguous[code] && model.pair(code, code) != model.pair(0, 0))
      model.has_equal_matches = false;
  }
}

}  // namespace

std::int64_t ScoreModel::best_pair() const { return *std::max_element(table.begin(), table.end()); }

std::int64_t ScoreModel::four_matches() const {
  std::int64_t total = 0;
  for (const unsigned char base : {'A', 'C', 'G', 'T'}) total += pair(code_of[base], code_of[base]);
  return total;
}

std::int64_t ScoreModel::worst_pair() const {
  return *std::min_element(table.begin(), table.end());
}

ScoreModel make_score_model(const Scoring& scoring, Defaults defaults,
                            std::span<const Sequence> targets, std::span<const Sequence> queries) {
  if (scoring.matrix) check_matrix(*scoring.matrix);
  ScoreModel model;
  model.alphabet = detect_alphabet(scoring, targets, queries);
  model.soft_mask = scoring.soft_mask;
  const bool protein_defaults =
      model.alphabet == Alphabet::kProtein && (scoring.matrix || !scoring.match);
  const std::optional<SubstitutionMatrix> matrix =
      protein_defaults && !scoring.matrix ? builtin_matrix("BLOSUM62") : scoring.matrix;
  model.uses_matrix = matrix.has_value();

  DefaultScores fallback = protein_defaults ? kProteinDefaults : dna_defaults(defaults);
  if (matrix && matrix->name == "HOXD70") fallback = kHoxdDefaults;
  model.match = score_or(scoring.match, fallback.match, "--match");
  model.mismatch = score_or(scoring.mismatch, fallback.mismatch, "--mismatch");
  model.gap_open = score_or(scoring.gap_open, fallback.gap_open, "--gap-open");
  model.gap_extend = score_or(scoring.gap_extend, fallback.gap_extend, "--gap-extend");
  if (matrix) model.match = model.mismatch = 0;
  if (has_gap_row(scoring) && !has_gap_flags(scoring)) {
    model.gap_open = 0;
    model.gap_extend = cost_in_gap_row(*scoring.matrix).millionths();
  }

  const Code wildcard = matrix ? use_matrix_scores(model, *matrix) : use_match_scores(model);
  code_lower_case(model, wildcard);
  if (!model.is_plain_dna()) {
    const std::string scorer = matrix ? "the matrix " + matrix->name : "the protein alphabet";
    require_known_letters(targets, model, scorer);
    require_known_letters(queries, model, scorer);
  }
  std::replace(model.code_of.begin(), model.code_of.end(), kNoCode, wildcard);
  for (std::size_t byte = 0; byte < model.code_of.size(); ++byte) {
    model.complement_code_of[byte] = model.code_of[byte_of(kComplements[byte])];
  }

  require_scores_fit(model, defaults, longest(targets), longest(queries));
  reduce(model);
  return model;
}

std::vector<std::string> scoring_warnings(const Scoring& scoring, std::span<const Sequence> targets,
                                          std::span<const Sequence> queries) {
  std::vector<std::string> warnings;
  if (auto doubt = doubt_about_alphabet(scoring, targets, queries)) {
    warnings.push_back(std::move(*doubt));
  }
  if (has_gap_row(scoring) && has_gap_flags(scoring)) {
    warnings.emplace_back(
        "the matrix's '-' row has no effect, since --gap-open or --gap-extend is given");
  }
  return warnings;
}

Codes encode(const Sequence& sequence, const ScoreModel& model, Strand strand) {
  const std::string& residues = sequence.residues;
  const auto& table = strand == Strand::kPlus ? model.code_of : model.complement_code_of;
  const auto code = [&table](char letter) { return table[byte_of(letter)]; };
  Codes codes(residues.size());
  if (strand == Strand::kPlus) {
    std::transform(residues.begin(), residues.end(), codes.begin(), code);
  } else {
    std::transform(residues.rbegin(), residues.rend(), codes.begin(), code);
  }
  return codes;
}

}  // namespace normalign::detail
