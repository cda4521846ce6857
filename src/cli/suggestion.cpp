#include "suggestion.hpp"

#include <algorithm>
#include <cctype>

namespace normalign::cli {
namespace {

/// Without leading dashes or "=VALUE", in lower case, and with - for _.
std::string bare_name(const std::string& word) {
  std::string name = word.substr(0, word.find('='));
  name.erase(0, name.find_first_not_of('-'));
  for (char& c : name) {
    c = c == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return name;
}

/// Letters added, dropped or changed, and neighbours swapped.
std::size_t slips_between(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> slips(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& fewest = slips[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      fewest = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                         slips[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        fewest = std::min(fewest, slips[i - 2][j - 2] + 1);
      }
    }
  }
  return slips.back().back();
}

}  // namespace

std::string did_you_mean(const std::string& typed, const std::vector<std::string>& names) {
  constexpr std::size_t kLeastLetters = 3;
  const std::string word = bare_name(typed);
  if (word.size() < kLeastLetters) return "";
  const std::size_t most_slips = word.size() < 6 ? 1 : 2;
  std::string suggestion;
  std::size_t best = most_slips + 2;
  for (const std::string& name : names) {
    const std::string bare = bare_name(name);
    std::size_t slips = slips_between(word, bare);
    if (slips > most_slips) {
      // A part of a name, such as "identity", ranks after any slip.
      if (!bare.starts_with(word) && !bare.ends_with('-' + word)) continue;
      slips = most_slips + 1;
    }
    if (slips >= best) continue;
    best = slips;
    suggestion = "; did you mean '" + name + "'?";
  }
  return suggestion;
}

}  // namespace normalign::cli
