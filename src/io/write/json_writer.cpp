#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

// Objects are laid out here because the library would round an exact score to a double, and
// would copy megabase rows. It does the escaping.
class JsonWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    put(R"({"target":)");
    put_string(entry.target.name);
    put_member("query", entry.query.name);
    print(R"(,"strand":"{}","target_start":{},"target_end":{},"query_start":{},"query_end":{})",
          entry.strand(), alignment.target_start, alignment.target_end, alignment.query_start,
          alignment.query_end);
    print(R"(,"target_length":{},"query_length":{},"score":{})", entry.target.record_length(),
          entry.query.record_length(), alignment.score.to_string());
    if (alignment.normalized_score) print(R"(,"normalized_score":{})", *alignment.normalized_score);
    for (const Field& field : entry.extras.fields) put_field(field);
    put(R"(,"cigar":")");
    put_cigar(alignment.cigar);
    put('"');
    const AlignedRows rows = aligned_rows(alignment, entry.target, entry.query);
    put_member("target_row", rows.target);
    put_member("query_row", rows.query);
    for (const Track& track : entry.extras.tracks) put_member(track.name, track.marks);
    for (const Field& field : last_fields(alignment)) put_field(field);
    put("}\n");
  }

  void put_field(const Field& field) {
    if (const auto* const text = std::get_if<std::string>(&field.value)) {
      put_member(field.name, *text);
      return;
    }
    const auto* const real = std::get_if<double>(&field.value);
    put_key(field.name);
    put(real != nullptr && !std::isfinite(*real) ? "null" : value_text(field));
  }

  void put_key(const std::string& name) {
    put(',');
    put_string(name);
    put(':');
  }

  void put_member(const std::string& name, const std::string& text) {
    put_key(name);
    put_string(text);
  }

  void put_string(const std::string& text) {
    const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
    if (std::all_of(text.begin(), text.end(), is_plain)) {
      put('"');
      put(text);
      put('"');
    } else {
      put(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
  }
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_json_writer(const Document& document) {
  return std::make_unique<JsonWriter>(document);
}

}  // namespace normalign::detail
