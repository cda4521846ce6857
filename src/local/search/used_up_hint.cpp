#include "local/search/used_up_hint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "core/letters.hpp"
#include "core/stretch_set.hpp"
#include "local/plan/plan.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kProbeWords = 200;
constexpr std::int64_t kProbeWord = 24;
/// Of the query, and of the words sampled from that part, which 5% of changes would leave.
constexpr double kMuchLeftOut = 0.25;
constexpr double kManyFound = 0.3;

/// Calls visit(code) for each word of known bases; a word and its reverse complement have one code.
template <class Visit>
void for_each_word_code(std::string_view letters, const Visit& visit) {
  constexpr std::uint64_t kMask = (std::uint64_t{1} << (2 * kProbeWord)) - 1;
  std::uint64_t forward = 0;
  std::uint64_t backward = 0;
  std::int64_t known = 0;
  for (const char letter : letters) {
    const std::uint64_t base = static_cast<unsigned char>(letter) >> 1U & 3U;  // A, C, T, G
    known = to_upper(letter) == "ACTG"[base] ? known + 1 : 0;
    forward = (forward << 2U | base) & kMask;
    backward = backward >> 2U | (base ^ 2U) << (2 * kProbeWord - 2);
    if (known >= kProbeWord) visit(std::min(forward, backward));
  }
}

double share_found(const Sequences& targets, std::vector<std::uint64_t> words) {
  std::ranges::sort(words);
  std::vector<bool> has_ending(1U << 20U);
  for (const std::uint64_t word : words) has_ending[word % has_ending.size()] = true;
  std::vector<std::uint64_t> found;
  for (const Sequence& target : targets) {
    for_each_word_code(target.residues, [&](std::uint64_t word) {
      if (!has_ending[word & 0xFFFFFU] || !std::ranges::binary_search(words, word)) return;
      has_ending[word & 0xFFFFFU] = false;
      found.push_back(word);
    });
  }
  const auto is_found = [&](std::uint64_t word) { return std::ranges::count(found, word) > 0; };
  return static_cast<double>(std::ranges::count_if(words, is_found)) / kProbeWords;
}

}  // namespace

void hint_if_target_is_used_up(const Sequences& targets, const Sequences& queries,
                               const std::vector<Alignment>& alignments,
                               const Execution& execution) {
  std::int64_t spanned = 0;
  for (const Alignment& row : alignments) spanned += row.query_end - row.query_start;
  const auto all = static_cast<double>(total_residues(queries));
  const auto left_out = static_cast<std::int64_t>(all) - spanned;
  if (!execution.on_warning || static_cast<double>(left_out) <= kMuchLeftOut * all ||
      2 * spanned < total_residues(targets))
    return;
  std::vector<StretchSet> paired(queries.size());
  for (const Alignment& row : alignments) {
    const std::int64_t before = queries[row.query].residues_before;
    paired[row.query].add(row.query_start - before, row.query_end - before);
  }
  std::vector<std::uint64_t> words;
  const std::int64_t step = left_out / kProbeWords + 1;
  std::int64_t ahead = 0;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const std::string_view letters = queries[k].residues;
    const Stretch whole{0, std::ssize(letters)};
    for (const Stretch& open : paired[k].outside({&whole, 1})) {
      for (; ahead < open.length(); ahead += step)
        for_each_word_code(letters.substr(open.from + ahead, kProbeWord),
                           [&](std::uint64_t word) { words.push_back(word); });
      ahead -= open.length();
    }
  }
  if (share_found(targets, std::move(words)) < kManyFound) return;
  execution.on_warning(fmt::format(
      "{:.0f}% of the query is left out, much of it because its place in the target is taken; "
      "--mask query pairs every copy{}",
      100 * static_cast<double>(left_out) / all,
      queries.size() == 1 ? ""
      : queries.front().name.find('#') != std::string::npos
          ? ", and --per-genome gives each genome a map of its own"
          : ", and --per-query gives each record a map of its own"));
}

}  // namespace normalign::detail
