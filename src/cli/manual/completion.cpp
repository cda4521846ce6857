#include <fmt/format.h>

#include "help.hpp"
#include "manual/manual.hpp"

namespace normalign::cli {
namespace {

// Where nothing is offered, `-o default` falls back on file names.
constexpr std::string_view kScript = R"(# bash completion for normalign
_normalign() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} offers=
  if ((COMP_CWORD == 1)); then
    offers='{} --help --version'
  else
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}}
complete -o default -F _normalign normalign
)";

std::string case_of(const Command& command) {
  std::string values;
  std::vector<std::string> flags = {"--help"};
  for (const Option& option : command.options) {
    if (is_positional(option)) continue;
    const std::vector<std::string> names = names_of(option);
    flags.push_back(names.back());
    if (option.negatable) flags.push_back(negation_of(option));
    if (option.choices.empty()) continue;
    values += fmt::format("          {}) offers='{}' ;;\n", join(names, " | "),
                          join(option.choices, " "));
  }
  return fmt::format(
      "      {})\n"
      "        case $previous in\n"
      "{}"
      "          *) [[ $word == -* ]] && offers='{}' ;;\n"
      "        esac\n"
      "        ;;\n",
      command.name, values, join(flags, " "));
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  std::vector<std::string> names;
  std::string cases;
  for (const Command& command : commands) {
    names.push_back(command.name);
    cases += case_of(command);
  }
  return fmt::format(kScript, join(names, " "), cases);
}

}  // namespace normalign::cli
