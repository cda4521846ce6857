#pragma once

#include <iosfwd>
#include <span>

#include "normalign/alignment.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

enum class Format { kPaf, kSam, kMaf, kTsv, kJson, kText };

/// Writes a whole document, with the format's header. Throws InputError if the stream fails.
void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries);

}  // namespace normalign
