#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

enum class Format { kPaf, kSam, kMaf, kTsv, kJson, kText, kBed, kChain, kVcf };

/// The format that a name ending in .sam, .maf, .bed, .chain or .vcf (or that and .gz) asks for.
/// Throws UsageError for .bam, which takes samtools.
std::optional<Format> format_of_path(std::string_view path);

/// Each member is the flag of the same name. A format ignores those that do not bear on it.
struct WriterOptions {
  bool m_cigar = false;       ///< M in CIGARs, for both = and X.
  bool plain_maf = false;     ///< No comments between MAF blocks.
  std::string target_genome;  ///< MAF calls a target record GENOME.RECORD.
  std::string query_genome;   ///< Likewise for the query. It also names VCF's sample.
  bool structural =
      false;        ///< VCF also has the differences of 50 bases or more between alignments.
  bool cs = false;  ///< minimap2's short cs tag, in PAF and SAM.
  std::int64_t chain_scale = 1;  ///< Multiplies a chain's score. UCSC's tools expect 100 a match.
};

/// Writes a whole document, with the format's header. Throws InputError if the stream fails.
/// VCF throws UsageError, having written nothing, for protein or for alignments that overlap.
void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries);
/// `execution` gets the warnings.
void write_alignments(std::ostream& out, Format format, std::span<const Alignment> alignments,
                      const Sequences& targets, const Sequences& queries,
                      const WriterOptions& options, const Execution& execution = {});

}  // namespace normalign
