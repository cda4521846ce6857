#include "cli/parser.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <map>

#include "cli/help.hpp"
#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

void apply(const Option& option, const std::string& text) {
  try {
    const std::vector<std::string>& choices = option.choices;
    if (!choices.empty() && std::find(choices.begin(), choices.end(), text) == choices.end()) {
      throw UsageError("'" + text + "' is not one of " + join(choices, ", "));
    }
    option.set(text);
  } catch (const UsageError& error) {
    throw UsageError(names_of(option).back() + ": " + error.what());
  }
}

/// Of two outputs with one path, only the one written last would be left.
void require_distinct_files(const Command& command, const std::vector<const CLI::Option*>& parsed) {
  namespace fs = std::filesystem;
  std::map<fs::path, std::string> flag_of;
  for (std::size_t i = 0; i < parsed.size(); ++i) {
    const Option& option = command.options[i];
    if (is_positional(option) || option.value_name != "FILE" || parsed[i]->count() == 0) continue;
    const std::string& text = parsed[i]->results().back();
    std::error_code error;  // A bad path is reported when it is opened.
    const fs::path path = fs::weakly_canonical(fs::absolute(text, error), error);
    if (error || text == "-" || fs::is_other(fs::status(path, error))) continue;
    const std::string flag = names_of(option).back();
    if (const auto [first, is_new] = flag_of.emplace(path, flag); !is_new) {
      throw UsageError(flag + ": '" + text + "' is also the file of " + first->second);
    }
  }
}

}  // namespace

Request parse_arguments(const Command& command, const std::vector<std::string>& words) {
  CLI::App app;
  app.allow_extras();  // Reported below, ahead of the missing argument that a typo often causes.
  std::vector<const CLI::Option*> parsed;
  for (const Option& option : command.options) {
    CLI::Option* added = option.value_name.empty()
                             ? app.add_flag(option.names)->disable_flag_override()
                             : app.add_option(option.names)->type_name(option.value_name);
    parsed.push_back(added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll));
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    return Request::kHelp;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }

  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;
    const bool is_flag = word.size() > 1 && word.front() == '-';
    throw UsageError((is_flag ? "unknown option '" : "unexpected argument '") + word + "'");
  }
  // A repeated option is set each time, so the last value wins.
  for (std::size_t i = 0; i < parsed.size(); ++i) {
    for (const std::string& text : parsed[i]->results()) apply(command.options[i], text);
  }
  for (std::size_t i = 0; i < parsed.size(); ++i) {
    if (command.options[i].required && parsed[i]->count() == 0) {
      throw UsageError(names_of(command.options[i]).back() + " is required");
    }
  }
  require_distinct_files(command, parsed);
  return Request::kRun;
}

}  // namespace normalign::cli
