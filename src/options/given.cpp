// Telling the options that a caller chose from those left alone, for presets.

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "io/text.hpp"
#include "normalign/local.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

/// The rows, bound to `options`, of the options that were chosen.
OptionTable given_rows(LocalOptions& options) {
  LocalOptions untouched;
  const OptionTable defaults = options_of(untouched);
  OptionTable all = options_of(options);
  OptionTable given;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (options.given.contains(all[row].name) || all[row].get() != defaults[row].get()) {
      given.push_back(std::move(all[row]));
    }
  }
  return given;
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return detail::is_letter(c) || detail::is_digit(c) ||
           std::string_view("+,-./:_").find(c) != std::string_view::npos;
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

}  // namespace

bool detail::is_given(const LocalOptions& options, std::string_view name) {
  LocalOptions copy = options;
  const OptionTable given = given_rows(copy);
  return std::any_of(given.begin(), given.end(),
                     [name](const Option& option) { return option.name == name; });
}

void detail::set_unless_given(LocalOptions& options, std::string_view name,
                              const std::string& text) {
  if (is_given(options, name)) return;
  for (const Option& option : options_of(options)) {
    if (option.name == name) return option.set(text);
  }
  throw std::logic_error("there is no option " + std::string(name));
}

std::string to_flags(const LocalOptions& options) {
  LocalOptions copy = options;
  std::string flags;
  for (const Option& option : given_rows(copy)) {
    const std::optional<std::string> text = option.get();
    if (!text) continue;
    if (option.type != OptionType::kSwitch) {
      flags += " --" + option.name + " " + shell_word(*text);
    } else if (*text == "true") {
      flags += " --" + option.name;
    } else if (option.negatable) {
      flags += " --no-" + option.name;
    }
  }
  return flags.erase(0, 1);
}

}  // namespace normalign
