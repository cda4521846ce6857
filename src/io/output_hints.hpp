#pragma once

#include "normalign/files.hpp"

// Warnings that an output will not be what was meant, which are best given before a long job.
namespace normalign::detail {

/// The format that is asked for, by its flag or the file's name, or else the usual one.
Format format_for(const Destination& destination, Format usual);

/// Of a file name or a flag that belongs to another format.
void hint_at_format(const Destination& destination, Format format, const Execution& execution);

/// Of a VCF from a search whose alignments may overlap.
void hint_at_overlaps(const Destination& destination, const LocalOptions& options,
                      const Execution& execution);

}  // namespace normalign::detail
