#include "io/write/sam/sam_names.hpp"

#include <algorithm>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kLongestQueryName = 254;

bool is_visible_without(std::string_view name, std::string_view forbidden) {
  return !name.empty() && name.find_first_of(forbidden) == std::string_view::npos &&
         std::ranges::all_of(name, [](char c) { return c >= '!' && c <= '~'; });
}

bool is_legal_target(std::string_view name) {
  return is_visible_without(name, "\\,\"'`()[]{}<>") && name[0] != '*' && name[0] != '=';
}

bool is_legal_query(std::string_view name) {
  return is_visible_without(name, "@") && name != "*" && name.size() <= kLongestQueryName;
}

void warn_of_names(const Document& document, std::span<const Sequence> sequences,
                   bool (*is_legal)(std::string_view), std::string_view side,
                   std::string_view format) {
  const auto is_illegal = [&](const Sequence& sequence) { return !is_legal(sequence.name); };
  const auto count = std::ranges::count_if(sequences, is_illegal);
  if (count == 0) return;
  document.warn(fmt::format(
      "the {} specification forbids the {} name {}{}; some programs will refuse the file unless "
      "you rename the records",
      format, side, in_quotes(std::ranges::find_if(sequences, is_illegal)->name),
      count > 1 ? fmt::format(" and {} more", count - 1) : ""));
}

std::string name_for_samtools(const std::string& given, std::size_t index, bool is_query) {
  constexpr std::size_t kKeptOfLongName = 200;
  std::string name = as_word(given);
  if (is_query ? name == "*" || name[0] == '@' : name[0] == '*' || name[0] == '=') name[0] = '_';
  const std::size_t longest = name == given ? kLongestQueryName : kKeptOfLongName;
  if (is_query && name.size() > longest) {
    std::size_t size = kKeptOfLongName;
    while (size > 0 && (name[size] & 0xc0) == 0x80) --size;  // Not within a UTF-8 character.
    name.resize(size);
  }
  return name == given ? name : fmt::format("{}~{}", name, index + 1);
}

std::vector<std::string> names_for_samtools(std::span<const Sequence> sequences, bool is_query) {
  std::vector<std::string> names;
  names.reserve(sequences.size());
  for (const Sequence& sequence : sequences) {
    names.push_back(name_for_samtools(sequence.name, names.size(), is_query));
  }
  return names;
}

}  // namespace

void warn_of_target_names(const Document& document, std::string_view format) {
  warn_of_names(document, document.targets, is_legal_target, "target", format);
}

std::vector<std::string> sam_target_names(const Document& document) {
  warn_of_target_names(document, "SAM");
  return names_for_samtools(document.targets, false);
}

std::vector<std::string> sam_query_names(const Document& document) {
  warn_of_names(document, document.queries, is_legal_query, "query", "SAM");
  return names_for_samtools(document.queries, true);
}

}  // namespace normalign::detail
