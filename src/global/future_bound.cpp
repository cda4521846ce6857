#include "global/future_bound.hpp"

#include <bit>
#include <optional>

namespace normalign::detail {
namespace {

/// The words of one length in a DNA sequence, read backwards. An unknown base counts as A, which
/// can only add words.
class WordSet {
 public:
  explicit WordSet(std::span<const Code> codes)
      // Long enough for 8 to 32 possible words per residue, so that few occur by chance.
      : length_(std::min((static_cast<int>(std::bit_width(codes.size())) + 4) / 2, kLongestWord)),
        mask_((std::uint32_t{1} << 2 * length_) - 1),
        bits_(mask_ / 64 + 1) {
    std::uint32_t word = 0;
    for (auto code = codes.rbegin(); code != codes.rend(); ++code) {
      word = extended(word, *code);
      bits_[word / 64] |= std::uint64_t{1} << word % 64;
    }
  }

  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] std::uint32_t extended(std::uint32_t word, Code code) const {
    return (word << 2U | (code & 3U)) & mask_;
  }
  [[nodiscard]] bool contains(std::uint32_t word) const {
    return (bits_[word / 64] >> word % 64 & 1U) != 0;
  }

 private:
  static constexpr int kLongestWord = 15;

  int length_;
  std::uint32_t mask_;
  std::vector<std::uint64_t> bits_;
};

/// The least that an edit within a word takes from that word's gain: by a mismatch, by leaving a
/// residue unpaired, or by opening a gap between two of its residues.
std::int64_t loss_per_edit(const GlobalProblem& problem) {
  if (!problem.model().is_plain_dna()) return 0;
  const std::int64_t mismatch = problem.gain_of_score(-problem.model().mismatch);
  return std::min({problem.best_gain() - mismatch, problem.best_gain() - problem.overhang_gain(),
                   problem.gap_open()});
}

struct Side {
  std::span<const Code> codes;
  std::span<const Code> other;
  const std::vector<std::int64_t>& best_by_code;
};

std::vector<std::int64_t> bound_suffixes(const GlobalProblem& problem, const Side& side,
                                         std::int64_t spacing, std::int64_t edit_loss) {
  std::optional<WordSet> words;
  if (edit_loss > 0) words.emplace(side.other);
  const std::int64_t length = std::ssize(side.codes);
  const std::int64_t cap =
      problem.best_gain() *
      (problem.has_free_ends() ? length : std::min(problem.rows(), problem.columns()));
  std::vector<std::int64_t> bounds(length / spacing + 1);
  std::int64_t bound = 0;
  std::uint32_t word = 0;
  std::int64_t usable = 0;  // Residues that are in no charged word and could match.
  for (std::int64_t block = std::ssize(bounds) - 1, at = length; block >= 0; --block) {
    while (at > block * spacing) {
      const Code code = side.codes[--at];
      const std::int64_t best = side.best_by_code[code];
      bound += best;
      if (!words) continue;
      word = words->extended(word, code);
      usable = best == problem.best_gain() ? usable + 1 : 0;
      if (usable >= words->length() && !words->contains(word)) {
        bound -= edit_loss;
        usable = 0;
      }
    }
    bounds[block] = bound = std::min(bound, cap);
  }
  return bounds;
}

}  // namespace

FutureBound::FutureBound(const GlobalProblem& problem, std::int64_t spacing, bool by_words)
    : frees_target_(problem.frees_target()),
      frees_query_(problem.frees_query()),
      first_excess_((problem.rows() - problem.columns()) * problem.overhang_gain()),
      excess_per_unit_(spacing * problem.overhang_gain()) {
  const std::int64_t edit_loss = by_words ? loss_per_edit(problem) : 0;
  by_row_ =
      bound_suffixes(problem, {problem.target(), problem.query(), problem.best_by_target_code()},
                     spacing, edit_loss);
  by_column_ =
      bound_suffixes(problem, {problem.query(), problem.target(), problem.best_by_query_code()},
                     spacing, edit_loss);
}

}  // namespace normalign::detail
