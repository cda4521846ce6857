#include "parser.hpp"

#include <CLI/CLI.hpp>

#include "help.hpp"
#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

CLI::Option* add_to(CLI::App& app, const Option& option) {
  const std::string names = join(names_of(option), ",");
  if (option.type != OptionType::kSwitch)
    return app.add_option(names)->type_name(option.value_name);
  return app.add_flag(option.negatable ? names + ",!" + negation_of(option) : names)
      ->disable_flag_override();
}

void apply(const Option& option, const std::string& text) {
  // An unset shell variable must not pass for an argument that was left out.
  if (text.empty()) throw UsageError(names_of(option).back() + ": must not be empty");
  option.set(text);
}

}  // namespace

Request parse_arguments(const Command& command, const std::vector<std::string>& words) {
  CLI::App app;
  app.allow_extras();  // Reported below, ahead of the missing argument that a typo often causes.
  std::vector<const CLI::Option*> parsed;
  for (const Option& option : command.options) {
    parsed.push_back(add_to(app, option)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll));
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
    const Option& option = command.options[i];
    const bool is_given = parsed[i]->count() > 0;
    if (option.required && !is_given) throw UsageError(names_of(option).back() + " is required");
    if (is_given && !option.needs.empty() && app.count("--" + option.needs) == 0) {
      throw UsageError("--" + option.name + " needs --" + option.needs);
    }
  }
  return Request::kRun;
}

}  // namespace normalign::cli
