#include "local/plan/bases_first.hpp"

#include <algorithm>
#include <string_view>
#include <vector>

namespace normalign::detail {

std::optional<ScoreModel> with_bases_first(const ScoreModel& model) {
  if (model.alphabet != Alphabet::kDna) return std::nullopt;
  Codes old_codes;
  const auto add_if_new = [&](Code code) {
    if (std::find(old_codes.begin(), old_codes.end(), code) == old_codes.end())
      old_codes.push_back(code);
  };
  for (const unsigned char letter : std::string_view("ACGTN")) add_if_new(model.code_of[letter]);
  if (old_codes.size() <= kUnknownBase) return std::nullopt;
  for (int code = 0; code < model.code_count; ++code) add_if_new(static_cast<Code>(code));

  ScoreModel renumbered = model;
  renumbered.table.clear();
  Codes new_codes(old_codes.size());
  for (std::size_t code = 0; code < old_codes.size(); ++code) {
    new_codes[old_codes[code]] = static_cast<Code>(code);
    renumbered.is_ambiguous[code] = model.is_ambiguous[old_codes[code]];
    for (const Code column : old_codes)
      renumbered.table.push_back(model.pair(old_codes[code], column));
  }
  for (Code& code : renumbered.code_of) code = new_codes[code];
  for (Code& code : renumbered.complement_code_of) code = new_codes[code];
  return renumbered;
}

}  // namespace normalign::detail
