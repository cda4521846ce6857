#include "parser.hpp"

#include <CLI/CLI.hpp>

#include "help.hpp"
#include "normalign/error.hpp"
#include "suggestion.hpp"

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

std::vector<std::string> long_flags_of(const Command& command) {
  std::vector<std::string> flags{"--help"};
  for (const Option& option : command.options) {
    if (!is_positional(option)) flags.push_back(names_of(option).back());
    if (option.negatable) flags.push_back(negation_of(option));
  }
  return flags;
}

void take_leftovers(const Command& command, const std::vector<std::string>& words) {
  bool flags_have_ended = false;
  for (const std::string& word : words) {
    if (word == "--" && !flags_have_ended) {
      flags_have_ended = true;
    } else if (!flags_have_ended && word.size() > 1 && word.front() == '-') {
      throw UsageError("unknown option '" + word + "'" +
                       did_you_mean(word, long_flags_of(command)));
    } else if (command.more_inputs == nullptr || word.empty()) {
      throw UsageError("unexpected argument '" + word + "'");
    } else {
      command.more_inputs->push_back(word);
    }
  }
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

  take_leftovers(command, app.remaining());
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
