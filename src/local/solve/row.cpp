#include "local/solve/row.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "local/solve/gap_centring.hpp"
#include "local/solve/spine.hpp"

namespace normalign::detail {
namespace {

/// Calls visit(run) for each run of a CIGAR's text.
template <class Visit>
void for_each_written_run(std::string_view text, const Visit& visit) {
  std::uint32_t length = 0;
  for (const char letter : text) {
    if (letter <= '9') {
      length = 10 * length + static_cast<std::uint32_t>(letter - '0');
    } else {
      visit(CigarRun{static_cast<Op>(letter), length});
      length = 0;
    }
  }
}

bool is_open_gap(CigarRun run) { return run.length >= tuning::kOpenGap && is_gap(run.op); }

/// Whether a weak part between two others is believed is for their chain to decide.
Stretches related_stretches(const LocalProblem& problem, const Homology& homology,
                            const Spine& spine, const Path& path) {
  Stretches related;
  Stretches unread{spine.whole()};
  while (!unread.empty()) {
    Stretch rest = unread.back();
    unread.pop_back();
    if (rest != spine.whole() && spine.box_of(rest).along() < tuning::kShortestUnrelated) continue;
    const Stretches parts = rest == spine.whole()
                                ? homology.related_parts(problem, path)
                                : homology.related_parts(problem, spine.path_of(rest));
    for (const Stretch part : parts) {
      related.push_back(part);
      if (part.to < rest.to) unread.push_back({part.to, rest.to});
      rest.to = part.from;
    }
    if (!parts.empty() && rest.length() > 0) unread.push_back(rest);
  }
  return related;
}

/// Calls take(path) for each entry of the greedy list within some stretches, in no order.
template <class Take>
void for_each_best_part(const LocalProblem& problem, const Spine& spine, Stretches waiting,
                        const Take& take) {
  while (!waiting.empty()) {
    const Stretch stretch = waiting.back();
    waiting.pop_back();
    if (stretch.length() <= 0) continue;
    std::optional<Path> best = spine.best_within(stretch, problem.threshold);
    if (!best) continue;
    waiting.push_back({stretch.from, best->box.top + best->box.left});
    waiting.push_back({best->box.bottom + best->box.right, stretch.to});
    best = within_one_turn(problem, std::move(*best));
    if (best) take(*best);
  }
}

}  // namespace

Row::Row(const Path& path, Evidence own_evidence)
    : outline{path.box, path.score, {}}, evidence(own_evidence) {
  constexpr std::size_t kLongestRunText = 11;
  std::size_t size = 0;
  for (const CigarRun& run : path.cigar) {
    has_open_gap = has_open_gap || is_open_gap(run);
    size += 2;
    for (std::uint32_t rest = run.length; rest >= 10; rest /= 10) ++size;
  }
  cigar = std::string(size, ' ');
  char* next = cigar.data();
  for (const CigarRun& run : path.cigar) {
    if (run.length < 10) {
      *next++ = static_cast<char>('0' + run.length);
    } else {
      next = std::to_chars(next, next + kLongestRunText, run.length).ptr;
    }
    *next++ = static_cast<char>(run.op);
  }
}

Path Row::path() const {
  Path path = outline;
  path.cigar.reserve(std::ranges::count_if(cigar, [](char letter) { return letter > '9'; }));
  for_each_written_run(cigar, [&](CigarRun run) { path.cigar.push_back(run); });
  return path;
}

std::vector<Box> Row::blocks() const {
  const Box& box = outline.box;
  if (!has_open_gap) return {box};
  std::vector<Box> blocks;
  Box block{box.top, box.top, box.left, box.left};
  for_each_written_run(cigar, [&](CigarRun run) {
    const bool is_open = is_open_gap(run);
    if (is_open && !block.empty()) blocks.push_back(block);
    block.bottom += run.op != Op::kInsertion ? run.length : 0;
    block.right += run.op != Op::kDeletion ? run.length : 0;
    if (is_open) block = {block.bottom, block.bottom, block.right, block.right};
  });
  if (!block.empty()) blocks.push_back(block);
  return blocks;
}

std::int64_t Row::mismatches() const {
  std::int64_t total = 0;
  for_each_written_run(cigar,
                       [&](CigarRun run) { total += run.op == Op::kMismatch ? run.length : 0; });
  return total;
}

std::vector<Box> Row::changed_stretches(double share) const {
  std::vector<Box> stretches;
  Box since{outline.box.top, outline.box.top, outline.box.left, outline.box.left};
  Box best;
  double excess = 0;  // Of mismatches in `since`.
  double most = 0;
  const auto start_again = [&] {
    if (most >= tuning::kLeastExcessMismatches) stretches.push_back(best);
    since = {since.bottom, since.bottom, since.right, since.right};
    excess = most = 0;
  };
  for_each_written_run(cigar, [&](CigarRun run) {
    since.bottom += run.op != Op::kInsertion ? run.length : 0;
    since.right += run.op != Op::kDeletion ? run.length : 0;
    excess += ((run.op == Op::kMismatch ? 1 : 0) - share) * run.length;
    if (excess > most) best = since;
    most = std::max(most, excess);
    if (excess <= std::max(most - tuning::kLeastExcessMismatches, 0.0)) start_again();
  });
  start_again();
  return stretches;
}

bool Row::take_cigar(std::string_view text) {
  cigar = text;
  // Tables, since a branch on the next letter is as often missed as not.
  static constexpr auto kSteps = [] {
    std::array<std::uint8_t, 256> steps{};  // One for a row, two for a column, four for a fault.
    steps.fill(4);
    for (const char digit : std::string_view("0123456789")) steps[digit] = 0;
    steps['='] = steps['X'] = 3;
    steps['D'] = 1;
    steps['I'] = 2;
    return steps;
  }();
  std::uint64_t rows = 0;
  std::uint64_t columns = 0;
  std::uint64_t length = 0;
  std::uint64_t faults = 0;
  std::uint64_t longest_gap = 0;
  for (const unsigned char letter : text) {
    const std::uint64_t step = kSteps[letter];
    const std::uint64_t is_digit = step == 0 ? 1 : 0;
    rows += length * (step & 1U);
    columns += length * (step >> 1U & 1U);
    longest_gap = std::max(longest_gap, length * ((step ^ step >> 1U) & 1U));
    faults |= step >> 2U | length >> 32U | ((length | is_digit) == 0 ? 1 : 0);
    length = is_digit * (10 * length + letter - '0');
  }
  has_open_gap = std::cmp_greater_equal(longest_gap, tuning::kOpenGap);
  return faults == 0 && !text.empty() && text.back() > '9' &&
         std::cmp_equal(rows, outline.box.rows().length()) &&
         std::cmp_equal(columns, outline.box.columns().length());
}

void add_rows_along(const LocalProblem& problem, const Homology& homology, const Path& path,
                    bool centres_gaps, std::vector<Row>& rows) {
  const Spine spine(problem, path);
  for_each_best_part(problem, spine, related_stretches(problem, homology, spine, path),
                     [&](Path& part) {
                       const Evidence evidence = homology.evidence_of(problem, part);
                       if (centres_gaps) centre_gaps(problem, homology.odds(), part);
                       rows.emplace_back(part, evidence);
                     });
}

void add_rows_outside(const LocalProblem& problem, const Homology& homology, const Row& row,
                      const std::vector<Box>& obstacles, std::vector<Row>& rows) {
  const Excerpt excerpt(problem, row.outline.box.columns());
  const LocalProblem& loaded = excerpt.problem();
  const Spine spine(loaded, row.path());
  for_each_best_part(loaded, spine, spine.outside(spine.whole(), obstacles), [&](Path& part) {
    // What the row had for its place is not lost with a few residues, each worth under a nat.
    const Evidence left = row.evidence - kNat * (row.outline.residues() - part.residues());
    rows.emplace_back(part, std::max(homology.evidence_of(loaded, part), left));
  });
}

}  // namespace normalign::detail
