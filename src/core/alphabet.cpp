#include "core/alphabet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "core/letters.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kBases = "ACGTU";
constexpr std::string_view kNucleotideCodes = "ACGTURYSWKMBDHVNX";
constexpr std::string_view kNoTranslation =
    "translated search is not supported, so use tblastn, blastx or miniprot, or translate the DNA "
    "first";

bool has(std::string_view letters, char letter) {
  return letters.find(letter) != std::string_view::npos;
}

using LetterCounts = std::array<std::int64_t, 256>;

std::int64_t count_unexplained(const LetterCounts& counts, const Composition& composition) {
  struct Base {
    std::int64_t count;
    std::string_view codes;  ///< Those that can stand for it.
  };
  std::array<Base, 4> bases = {{{counts['A'], "RWMDHV"},
                                {counts['C'], "YSMBHV"},
                                {counts['G'], "RSKBDV"},
                                {counts['T'] + counts['U'], "YWKBDH"}}};
  std::stable_sort(bases.begin(), bases.end(),
                   [](const Base& a, const Base& b) { return a.count < b.count; });
  std::int64_t unexplained = composition.foreign;
  for (char code = 'A'; code <= 'Z'; ++code) {
    if (has(bases[0].codes, code) || has(bases[1].codes, code)) unexplained += counts[code];
  }
  // One absent base is not enough: bisulfite-treated DNA has Y and no C.
  const bool stands_out = unexplained >= 3 && unexplained > 2 * (bases[0].count + bases[1].count) &&
                          unexplained * 50 >= composition.sampled - composition.wildcards;
  return stands_out ? unexplained : 0;
}

/// kAuto where the letters could be either, as in the peptide GATTACA.
Alphabet clear_alphabet(const Composition& composition) {
  constexpr std::int64_t kLeastBases = 10;
  const std::int64_t informative = composition.sampled - composition.wildcards;
  if (composition.bases >= kLeastBases && composition.bases * 10 >= informative * 9 &&
      composition.unexplained == 0) {
    return Alphabet::kDna;
  }
  return composition.foreign > 0 ? Alphabet::kProtein : Alphabet::kAuto;
}

bool scores_dna(const SubstitutionMatrix& matrix) {
  const std::string_view letters = matrix.letters;
  return has(letters, 'A') && has(letters, 'C') && has(letters, 'G') &&
         (has(letters, 'T') || has(letters, 'U'));
}

struct Detection {
  Alphabet alphabet = Alphabet::kDna;
  bool is_doubtful = false;
};

/// For two sides of which neither is clear.
Detection guess_alphabet(const Composition& target, const Composition& query) {
  constexpr std::int64_t kConvincing = 10;
  const std::int64_t unexplained = std::max(target.unexplained, query.unexplained);
  if (unexplained > 0) return {Alphabet::kProtein, unexplained < kConvincing};
  const std::int64_t bases = target.bases + query.bases;
  const std::int64_t informative =
      target.sampled - target.wildcards + query.sampled - query.wildcards;
  return {bases * 2 >= informative ? Alphabet::kDna : Alphabet::kProtein,
          bases * 10 < informative * 9};
}

Detection detect(const Scoring& scoring, std::span<const Sequence> targets,
                 std::span<const Sequence> queries) {
  if (scoring.alphabet != Alphabet::kAuto) return {scoring.alphabet};
  if (scoring.matrix && !scores_dna(*scoring.matrix)) return {Alphabet::kProtein};

  const Composition target = sample_composition(targets);
  const Composition query = sample_composition(queries);
  const Alphabet of_target = clear_alphabet(target);
  const Alphabet of_query = clear_alphabet(query);
  if (of_target != Alphabet::kAuto && of_query != Alphabet::kAuto && of_target != of_query) {
    const auto describe = [](const Sequence& first, Alphabet alphabet) {
      return "('" + first.name + "') looks like " +
             (alphabet == Alphabet::kDna ? "DNA" : "protein");
    };
    throw InputError("cannot align DNA against protein: the target " +
                     describe(targets.front(), of_target) + " and the query " +
                     describe(queries.front(), of_query) + "; " + std::string(kNoTranslation));
  }
  if (const Alphabet clear = of_target != Alphabet::kAuto ? of_target : of_query;
      clear != Alphabet::kAuto) {
    return {clear, clear == Alphabet::kDna && target.unexplained + query.unexplained > 0};
  }
  if (scoring.matrix) {
    const bool nucleotides_only =
        scoring.matrix->letters.find_first_of("EFILPQ") == std::string::npos;
    return {nucleotides_only ? Alphabet::kDna : Alphabet::kProtein};
  }
  return guess_alphabet(target, query);
}

}  // namespace

Composition sample_composition(std::span<const Sequence> sequences) {
  constexpr std::size_t kSampleSize = 8192;
  std::size_t total = 0;
  for (const Sequence& sequence : sequences) total += sequence.residues.size();
  const std::size_t stride = total / kSampleSize + 1;

  LetterCounts counts{};
  std::size_t position = 0;
  for (const Sequence& sequence : sequences) {
    for (; position < sequence.residues.size(); position += stride) {
      ++counts[byte_of(sequence.residues[position])];
    }
    position -= sequence.residues.size();
  }

  Composition composition;
  LetterCounts by_letter{};
  for (std::size_t byte = 0; byte < counts.size(); ++byte) {
    const char letter = to_upper(static_cast<char>(byte));
    by_letter[byte_of(letter)] += counts[byte];
    composition.sampled += counts[byte];
    if (is_lower(static_cast<char>(byte))) composition.lower_case += counts[byte];
    if (has(kBases, letter)) composition.bases += counts[byte];
    if (letter == 'N' || letter == 'X') composition.wildcards += counts[byte];
    if (!has(kNucleotideCodes, letter)) composition.foreign += counts[byte];
  }
  composition.unexplained = count_unexplained(by_letter, composition);
  return composition;
}

Alphabet detect_alphabet(const Scoring& scoring, std::span<const Sequence> targets,
                         std::span<const Sequence> queries) {
  return detect(scoring, targets, queries).alphabet;
}

std::optional<std::string> doubt_about_alphabet(const Scoring& scoring,
                                                std::span<const Sequence> targets,
                                                std::span<const Sequence> queries) {
  if (scoring.alphabet != Alphabet::kAuto) {
    const Alphabet of_target = clear_alphabet(sample_composition(targets));
    const Alphabet of_query = clear_alphabet(sample_composition(queries));
    if (of_target == Alphabet::kAuto || of_query == Alphabet::kAuto || of_target == of_query) {
      return std::nullopt;
    }
    return "one input looks like DNA and the other like protein, and if so any alignment is "
           "meaningless; " +
           std::string(kNoTranslation);
  }
  const Detection detection = detect(scoring, targets, queries);
  if (!detection.is_doubtful) return std::nullopt;
  const bool is_dna = detection.alphabet == Alphabet::kDna;
  return fmt::format(
      "the letters could be DNA with ambiguity codes, or protein; reading them as {} (if not, give "
      "--alphabet {})",
      is_dna ? "DNA" : "protein", is_dna ? "protein" : "dna");
}

}  // namespace normalign::detail
