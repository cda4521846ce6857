#include "io/write/optional_fields.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace normalign::detail {
namespace {

struct OptionalField {
  const char* name;
  const char* tag;
  std::optional<Field::Value> (*value_of)(const Alignment&);
};

/// For a std::optional member whose type is one of Field::Value's.
template <auto Member>
std::optional<Field::Value> member_value(const Alignment& alignment) {
  if (!(alignment.*Member)) return std::nullopt;
  return Field::Value(*(alignment.*Member));
}

/// In the order of output, so a new one goes at the end.
constexpr std::array kOptionalFields{
    OptionalField{"chain", "ch", member_value<&Alignment::chain>},
    OptionalField{"evalue", "ev", member_value<&Alignment::evalue>},
    OptionalField{"link", "lk", member_value<&Alignment::link>},
    // PAF and SAM have a column for it.
    OptionalField{"mapping_quality", "", member_value<&Alignment::mapping_quality>},
};

}  // namespace

std::vector<std::string> optional_field_names() {
  std::vector<std::string> names;
  for (const OptionalField& field : kOptionalFields) names.emplace_back(field.name);
  return names;
}

std::vector<std::string> optional_field_names(std::span<const Alignment> alignments) {
  std::vector<std::string> names;
  for (const OptionalField& field : kOptionalFields) {
    const auto has_it = [&](const Alignment& each) { return field.value_of(each).has_value(); };
    if (std::ranges::any_of(alignments, has_it)) names.emplace_back(field.name);
  }
  return names;
}

std::vector<Field> optional_fields(const Alignment& alignment) {
  std::vector<Field> fields;
  for (const auto& [name, tag, value_of] : kOptionalFields) {
    if (auto value = value_of(alignment)) fields.push_back({name, tag, std::move(*value)});
  }
  return fields;
}

}  // namespace normalign::detail
