#pragma once

#include <iosfwd>
#include <memory>
#include <span>

#include "normalign/extras.hpp"
#include "normalign/output.hpp"

namespace normalign::detail {

/// Writes one document an alignment at a time, so that a long listing need not be held in memory.
/// (BED, chain and VCF are sorted, and SAM links a query's parts, so these do hold theirs.)
/// Within a query, the first alignment written is SAM's primary one.
class AlignmentWriter {
 public:
  virtual ~AlignmentWriter() = default;
  virtual void write(const Alignment& alignment, const Extras& extras) = 0;
  /// Copies nothing, so `alignments` must last until finish().
  virtual void write_all(std::span<const Alignment> alignments) = 0;
  /// In place of the two above, for one of several query genomes. It keeps no reference.
  virtual void write_genome(const std::string& name, const Sequences& queries,
                            std::span<const Alignment> alignments) = 0;
  /// Must be called once, even with no alignment. Throws InputError if the stream failed.
  virtual void finish() = 0;
};

std::unique_ptr<AlignmentWriter> make_writer(std::ostream& out, Format format,
                                             const Sequences& targets, const Sequences& queries,
                                             const WriterOptions& options = {},
                                             const Execution& execution = {});

}  // namespace normalign::detail
