#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/execution.hpp"

namespace normalign {

/// One record, or a region of one.
struct Sequence {
  std::string name;                  ///< The first word of its header.
  std::string residues;              ///< One letter a residue. Case matters only to soft masking.
  std::int64_t residues_before = 0;  ///< For a region: those of the whole record before it.
  std::int64_t residues_after = 0;   ///< And those after it.
  /// A whole GenBank or EMBL record that is marked circular. It changes no result.
  bool circular = false;

  [[nodiscard]] std::int64_t record_length() const {
    return residues_before + static_cast<std::int64_t>(residues.size()) + residues_after;
  }
};

using Sequences = std::vector<Sequence>;

/// Reads every record of `source`: a path, "-" for standard input, or "FILE:NAME:START-END"
/// (1-based, inclusive). The format and compression are told from the content.
/// Throws InputError, naming the file, line and cause; never returns part of a file.
Sequences read_sequences(const std::string& source, const Execution& execution = {});

/// The same for a file's content that is in memory. `name` stands for its path in messages.
Sequences parse_sequences(std::string_view content, const std::string& name,
                          const Execution& execution = {});

}  // namespace normalign
