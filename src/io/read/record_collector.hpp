#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "io/read/region.hpp"
#include "io/read/residue_buffer.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// Takes records from the reader of any format, and applies the rules they share: names, empty
/// records, and the region. Residues outside the region are counted but never stored.
class RecordCollector {
 public:
  RecordCollector(std::string file, std::optional<std::string> selector,
                  const Execution& execution);

  /// Keeps gaps and lets names repeat.
  void expect_aligned_rows() { aligned_rows_ = true; }
  [[nodiscard]] bool expects_aligned_rows() const { return aligned_rows_; }
  /// Gives each record away as soon as it ends; finish() then has their names alone.
  void hand_records_to(std::function<void(Sequence)> taker) { taker_ = std::move(taker); }

  /// Drops a record that was not ended. `line` is 0 in a file that has no lines.
  void begin_record(std::string_view name, std::int64_t line);
  void mark_circular() { circular_ = true; }
  void append(std::string_view residues);
  /// Whether any of the next `count` residues would be stored; if not, skip() can stand for them.
  [[nodiscard]] bool wants(std::int64_t count) const;
  void skip(std::int64_t count);
  void end_record();

  [[nodiscard]] bool is_selected() const { return selected_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// After a few warnings about one file, the rest are only counted.
  void warn(std::int64_t line, std::string_view message);

  /// Throws InputError if there is no record to give.
  Sequences finish();

 private:
  void set_name(std::string_view name);
  void check_name_is_new();
  void check_region();
  [[nodiscard]] std::string placed(std::int64_t line, std::string_view message) const;

  std::string file_;
  std::optional<std::string> selector_;
  std::optional<RecordRegion> region_;
  const Execution& execution_;
  bool aligned_rows_ = false;
  std::function<void(Sequence)> taker_;

  Sequences records_;
  std::unordered_map<std::string, std::int64_t> line_of_name_;
  std::string first_name_;
  std::int64_t record_count_ = 0;
  std::int64_t empty_count_ = 0;
  std::int64_t warning_count_ = 0;
  std::int64_t residues_until_poll_ = 0;

  std::string name_;
  std::int64_t line_ = 0;
  std::int64_t length_ = 0;
  bool selected_ = false;
  bool circular_ = false;
  std::int64_t keep_start_ = 0;
  std::int64_t keep_end_ = 0;
  ResidueBuffer residues_;
};

}  // namespace normalign::detail
