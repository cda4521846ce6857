#pragma once

#include <string>

#include "normalign/sequence.hpp"

namespace normalign::detail {

/// Reads the rows of an alignment as read_sequences() reads FASTA, but keeps the gaps, each as
/// '-', and lets rows share a name. Case and every '*' are kept. Lengths are not compared.
Sequences read_aligned_fasta(const std::string& source);

}  // namespace normalign::detail
