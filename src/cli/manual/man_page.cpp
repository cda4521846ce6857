#include <fmt/format.h>

#include "help.hpp"
#include "manual/manual.hpp"
#include "normalign/execution.hpp"

namespace normalign::cli {
namespace {

constexpr std::string_view kDescription = R"(.SH SYNOPSIS
.B normalign
.I COMMAND
.RI [ arguments "] [" options ]
.br
.B normalign
.I COMMAND
.B \-\-help
.br
.B normalign \-\-version
.SH DESCRIPTION
.B normalign local
lists, best first, the local alignments of a target substring a with a query substring b whose
normalized score, score / (|a| + |b| + L), is above a threshold.
The other commands inspect and tune that search, or align two sequences end to end.
.PP
A gap of k residues costs the gap opening score plus k times the gap extension score.
Scores are exact decimals of up to six places.
Results go to standard output, and everything else to standard error.
.SH COMMANDS
)";

constexpr std::string_view kEnding = R"(.SH EXIT STATUS
.TP
.B 0
Success, also when no alignment was found.
.TP
.B 1
Bad input, a failed read or write, or too little memory.
.TP
.B 2
Bad usage.
.SH SEE ALSO
The manual, in share/doc/normalign under the installation prefix.
)";

/// One line of text that roff prints as it is.
std::string literal(std::string_view text) {
  std::string line = "\\&";
  for (const char letter : text) {
    switch (letter) {
      case '\\': line += "\\e"; break;
      case '-': line += "\\-"; break;
      case '\'': line += "\\(aq"; break;
      default: line += letter;
    }
  }
  return line;
}

std::string section(const Command& command) {
  std::string text = fmt::format(".SS {}\n\\fB{}\\fR\n.PP\n{}\n", command.name,
                                 literal(synopsis(command)), literal(command.summary));
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n\\fB{}\\fR\n{}\n", literal(heading(option)),
                        literal(description(option)));
  }
  text += ".PP\nExample:\n.RS\n.EX\n";
  for (const std::string& line : split(command.example, '\n')) text += literal(line) + '\n';
  return text + ".EE\n.RE\n";
}

}  // namespace

std::string man_page(const std::vector<Command>& commands) {
  std::string page = fmt::format(
      ".TH NORMALIGN 1 \"\" \"normalign {}\"\n.nh\n.ad l\n.SH NAME\nnormalign \\- {}\n{}",
      version(), kProgramSummary, kDescription);
  for (const Command& command : commands) page += section(command);
  return page.append(kEnding);
}

}  // namespace normalign::cli
