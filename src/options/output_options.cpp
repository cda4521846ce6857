#include "normalign/files.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

Option format_row(std::optional<Format>& format, Format usual) {
  const std::vector<std::pair<std::string, std::optional<Format>>> formats = {
      {"paf", Format::kPaf}, {"sam", Format::kSam},     {"maf", Format::kMaf},
      {"tsv", Format::kTsv}, {"json", Format::kJson},   {"text", Format::kText},
      {"bed", Format::kBed}, {"chain", Format::kChain}, {"vcf", Format::kVcf},
  };
  Option row(format, formats, {.name = "format", .letter = 'f', .help = "one of"});
  for (const auto& [name, each] : formats) {
    if (each == usual) row.default_text = name;
  }
  return row;
}

}  // namespace

OptionTable options_of(Destination& destination, Format usual) {
  WriterOptions& writer = destination.writer;
  OptionTable table;
  detail::add_group(
      table, "Output",
      {
          {destination.output,
           {.name = "output",
            .letter = 'o',
            .help = ".sam, .maf, .bed, .chain or .vcf sets the format; .gz compresses",
            .default_text = "standard output"}},
          format_row(destination.format, usual),
          {writer.structural,
           {.name = "structural", .help = "add differences of 50 bases or more to the VCF"}},
          {writer.cs, {.name = "cs", .help = "add minimap2's cs tag to PAF and SAM"}},
          {writer.chain_scale,
           {.name = "chain-scale",
            .help = "100 gives chains UCSC's scores",
            .least = 1,
            .most = 1e6}},
          {writer.m_cigar, {.name = "m-cigar", .help = "write M in CIGARs, for both = and X"}},
          {writer.plain_maf, {.name = "plain-maf", .help = "no comments between MAF blocks"}},
          {writer.target_genome,
           {.name = "target-genome",
            .help = "MAF calls a target NAME.RECORD",
            .value_name = "NAME"}},
          {writer.query_genome,
           {.name = "query-genome",
            .help = "likewise a query; also the VCF's sample",
            .value_name = "NAME"}},
      });
  return table;
}

}  // namespace normalign
