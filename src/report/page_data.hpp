#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/sequence.hpp"

// The bulk of a report, in forms that keep it small. model.js reads them.
namespace normalign::detail {

/// The nth letter stands for a run of n matches.
constexpr std::string_view kMatchLetters =
    "abcdefghijklmnopqrstuvwxyzABCEFGHJKLMNOPQRSTUVWYZ!#$%&'()*+,-./:;>?@[]^_`|~";

/// A CIGAR in which a short run of matches is one letter, a count of 1 is left out, and so is a
/// lone mismatch between any run of matches and such a letter. It is about a fifth as long.
std::string compact_cigar(const Cigar& cigar);

struct EmbeddedResidues {
  nlohmann::json targets;
  nlohmann::json queries;
  std::vector<bool> is_whole;  ///< For each alignment: whether its residues are there.
};

/// The records, with their aligned residues, each once. If those would take more than `budget`
/// bytes, it keeps those of each alignment that still fits, best first.
EmbeddedResidues embed_residues(std::span<const Alignment> alignments, const Sequences& targets,
                                const Sequences& queries, std::size_t budget);

}  // namespace normalign::detail
