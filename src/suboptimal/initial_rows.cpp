#include <algorithm>

#include "core/alphabet.hpp"
#include "io/read/aligned_fasta.hpp"
#include "normalign/error.hpp"
#include "normalign/subopt.hpp"
#include "suboptimal/trace.hpp"

namespace normalign {
namespace {

AlignedRows pick_rows(const Sequences& rows, const Sequence& target, const Sequence& query) {
  const auto named = [&rows](const Sequence& sequence) {
    return std::find_if(rows.begin(), rows.end(),
                        [&](const Sequence& row) { return row.name == sequence.name; });
  };
  const auto of_target = named(target);
  const auto of_query = named(query);
  if (of_target != rows.end() && of_query != rows.end() && of_target != of_query) {
    return {of_target->residues, of_query->residues};
  }
  if (rows.size() != 2) {
    throw InputError("expected two rows, or rows named '" + target.name + "' and '" + query.name +
                     "', but found " + std::to_string(rows.size()));
  }
  return {rows[0].residues, rows[1].residues};
}

}  // namespace

AlignedRows read_initial_rows(const std::string& path, const Sequence& target,
                              const Sequence& query, const Scoring& scoring) {
  const Alphabet alphabet = detail::detect_alphabet(scoring, {&target, 1}, {&query, 1});
  const Sequences rows = detail::read_aligned_fasta(path);
  try {
    AlignedRows picked = pick_rows(rows, target, query);
    // Checked here, where the file's name is known.
    detail::suboptimal::pairs_of(picked, target, query, alphabet);
    return picked;
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
}

}  // namespace normalign
