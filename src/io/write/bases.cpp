#include "io/write/bases.hpp"

#include <algorithm>

#include "core/alphabet.hpp"

namespace normalign::detail {

std::string_view residues_between(const Sequence& sequence, std::int64_t start, std::int64_t end) {
  return std::string_view(sequence.residues)
      .substr(static_cast<std::size_t>(start - sequence.residues_before),
              static_cast<std::size_t>(end - start));
}

std::string plain_bases(std::string_view residues, bool is_minus) {
  std::string bases(residues);
  if (is_minus) {
    std::ranges::reverse(bases);
    for (char& c : bases) c = complement(c);
  }
  for (char& c : bases) c = kPlainBases[byte_of(c)];
  return bases;
}

bool StrandedBases::are_known() const {
  return std::ranges::all_of(residues_,
                             [](char c) { return is_known_base(kPlainBases[byte_of(c)]); });
}

bool holds_protein(std::span<const Sequence> sequences) {
  const Composition composition = sample_composition(sequences);
  return composition.foreign * 20 > composition.sampled;
}

}  // namespace normalign::detail
