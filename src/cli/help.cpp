#include "help.hpp"

#include <algorithm>

namespace normalign::cli {
namespace {

constexpr std::size_t kWidth = 80;

constexpr std::string_view kJobs = R"(Which command for which job:
  map one genome on another        local A B --preset genome
  list their variants              local A B --preset genome --structural -f vcf
  compare many genomes with one    local A B C --preset genome --summary ani.tsv
  find conserved elements          local A B --soft-mask
  find repeats within a sequence   local A
  place primers, probes or exons   local GENOME SHORT --preset short
  align two genes end to end       global A B
  see how sure an alignment is     ensemble A B
  draw the alignments              plot FILE.paf
)";

/// A line that starts with `label` and goes on, wrapped, from column `indent`.
std::string entry(const std::string& label, const std::string& text, std::size_t indent) {
  std::string lines;
  std::string line = label;
  bool line_has_words = false;
  for (const std::string& word : split(text, ' ')) {
    const bool full = line_has_words ? line.size() + 1 + word.size() > kWidth
                                     : !line.empty() && line.size() >= indent;
    if (full) {
      lines += line + '\n';
      line.clear();
    }
    line.resize(line_has_words && !full ? line.size() + 1 : indent, ' ');
    line += word;
    line_has_words = true;
  }
  return lines + line + '\n';
}

}  // namespace

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

bool is_positional(const Option& option) { return option.name[0] >= 'A' && option.name[0] <= 'Z'; }

std::vector<std::string> names_of(const Option& option) {
  if (is_positional(option)) return {option.name};
  if (option.letter == 0) return {"--" + option.name};
  return {std::string{'-', option.letter}, "--" + option.name};
}

std::string negation_of(const Option& option) { return "--no-" + option.name; }

std::string synopsis(const Command& command) {
  std::string arguments;
  std::string flags;
  for (const Option& option : command.options) {
    if (is_positional(option)) {
      arguments += option.required ? " " + option.name : " [" + option.name + "]";
    } else if (option.required) {
      flags += " " + names_of(option).back() + " " + option.value_name;
    }
  }
  if (command.more_inputs != nullptr) arguments.insert(arguments.find_last_not_of(']') + 1, "...");
  return "normalign " + command.name + arguments + flags + " [options]";
}

std::string heading(const Option& option) {
  const std::string names = join(names_of(option), ", ");
  if (option.negatable) return names + ", " + negation_of(option);
  const bool takes_value = !is_positional(option) && !option.value_name.empty();
  return takes_value ? names + " " + option.value_name : names;
}

std::string description(const Option& option) {
  std::string text = option.help;
  if (!option.choices.empty()) text += ": " + join(option.choices, ", ");
  if (!option.default_text.empty()) text += " [default: " + option.default_text + "]";
  return text;
}

std::string program_help(const std::vector<Command>& commands) {
  constexpr std::size_t kIndent = 13;
  std::string text = "normalign: " + std::string(kProgramSummary) + "\n\n" + std::string(kJobs) +
                     "\nUsage: normalign COMMAND [arguments] [options]\n"
                     "       normalign COMMAND --help\n"
                     "       normalign --version\n\nCommands:\n";
  for (const Command& command : commands) {
    text += entry("  " + command.name, command.summary, kIndent);
  }
  return text + "\nExample:\n  normalign local human.fa.gz mouse.fa.gz > alignments.paf\n";
}

std::string command_help(const Command& command) {
  constexpr std::size_t kIndent = 24;
  std::string text = entry("", command.summary, 0) + '\n' + entry("Usage:", synopsis(command), 7);
  std::vector<std::string> groups;
  for (const Option& option : command.options) {
    if (std::find(groups.begin(), groups.end(), option.group) == groups.end()) {
      groups.push_back(option.group);
    }
  }
  for (const std::string& group : groups) {
    text += '\n' + (group.empty() ? "Options" : group) + ":\n";
    for (const Option& option : command.options) {
      if (option.group != group) continue;
      text += entry("  " + heading(option), description(option), kIndent);
    }
  }
  text += "\nExample:\n";
  for (const std::string& line : split(command.example, '\n')) text += "  " + line + '\n';
  return text;
}

}  // namespace normalign::cli
