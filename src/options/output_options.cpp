#include "normalign/files.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

Option format_row(std::optional<Format>& format, Format usual) {
  const std::vector<std::pair<std::string, std::optional<Format>>> formats = {
      {"paf", Format::kPaf}, {"sam", Format::kSam},   {"maf", Format::kMaf},
      {"tsv", Format::kTsv}, {"json", Format::kJson}, {"text", Format::kText},
  };
  Option row(format, formats, {.name = "format", .letter = 'f', .help = "one of"});
  for (const auto& [name, each] : formats) {
    if (each == usual) row.default_text = name;
  }
  return row;
}

}  // namespace

OptionTable options_of(Destination& destination, Format usual) {
  OptionTable table;
  detail::add_group(table, "Output",
                    {
                        {destination.output,
                         {.name = "output",
                          .letter = 'o',
                          .help = "gzipped if it ends in .gz",
                          .default_text = "standard output"}},
                        format_row(destination.format, usual),
                    });
  return table;
}

}  // namespace normalign
