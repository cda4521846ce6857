#include "core/alphabet.hpp"

#include <array>
#include <string_view>

#include "core/letters.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kBases = "ACGTU";
constexpr std::string_view kNucleotideCodes = "ACGTURYSWKMBDHVNX";

bool has(std::string_view letters, char letter) {
  return letters.find(letter) != std::string_view::npos;
}

/// kAuto where the letters could be either, as in the peptide GATTACA.
Alphabet clear_alphabet(const Composition& composition) {
  constexpr std::int64_t kLeastBases = 10;
  const std::int64_t informative = composition.sampled - composition.wildcards;
  if (composition.bases >= kLeastBases && composition.bases * 10 >= informative * 9) {
    return Alphabet::kDna;
  }
  return composition.foreign > 0 ? Alphabet::kProtein : Alphabet::kAuto;
}

bool scores_dna(const SubstitutionMatrix& matrix) {
  const std::string_view letters = matrix.letters;
  return has(letters, 'A') && has(letters, 'C') && has(letters, 'G') &&
         (has(letters, 'T') || has(letters, 'U'));
}

}  // namespace

Composition sample_composition(std::span<const Sequence> sequences) {
  constexpr std::size_t kSampleSize = 8192;
  std::size_t total = 0;
  for (const Sequence& sequence : sequences) total += sequence.residues.size();
  const std::size_t stride = total / kSampleSize + 1;

  std::array<std::int64_t, 256> counts{};
  std::size_t position = 0;
  for (const Sequence& sequence : sequences) {
    for (; position < sequence.residues.size(); position += stride) {
      ++counts[byte_of(sequence.residues[position])];
    }
    position -= sequence.residues.size();
  }

  Composition composition;
  for (std::size_t byte = 0; byte < counts.size(); ++byte) {
    const char letter = to_upper(static_cast<char>(byte));
    composition.sampled += counts[byte];
    if (is_lower(static_cast<char>(byte))) composition.lower_case += counts[byte];
    if (has(kBases, letter)) composition.bases += counts[byte];
    if (letter == 'N' || letter == 'X') composition.wildcards += counts[byte];
    if (!has(kNucleotideCodes, letter)) composition.foreign += counts[byte];
  }
  return composition;
}

Alphabet detect_alphabet(const Scoring& scoring, std::span<const Sequence> targets,
                         std::span<const Sequence> queries) {
  if (scoring.alphabet != Alphabet::kAuto) return scoring.alphabet;
  if (scoring.matrix && !scores_dna(*scoring.matrix)) return Alphabet::kProtein;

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
                     describe(queries.front(), of_query) + "; if that is wrong, give --alphabet");
  }
  if (of_target != Alphabet::kAuto) return of_target;
  if (of_query != Alphabet::kAuto) return of_query;

  if (scoring.matrix) {
    const bool nucleotides_only =
        scoring.matrix->letters.find_first_of("EFILPQ") == std::string::npos;
    return nucleotides_only ? Alphabet::kDna : Alphabet::kProtein;
  }
  const std::int64_t informative =
      target.sampled - target.wildcards + query.sampled - query.wildcards;
  return (target.bases + query.bases) * 2 >= informative ? Alphabet::kDna : Alphabet::kProtein;
}

}  // namespace normalign::detail
