#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <string>
#include <vector>

#include "io/bytes/spool.hpp"
#include "io/variants/variant.hpp"

namespace normalign::detail {

/// A genome's variant, or a stretch in which it was not compared with the target.
struct SampleEvent {
  /// On all target records end to end. For a stretch, the base before it, as for a deletion.
  std::int64_t position = 0;
  std::int64_t size = 0;  ///< The target bases from there that it concerns.
  VariantKind kind = VariantKind::kIndel;
  bool is_padded = false;  ///< Its first base is unchanged.
  std::string alt;         ///< Empty for a stretch that was not compared.
  std::string id;

  [[nodiscard]] bool is_variant() const { return !alt.empty(); }
  [[nodiscard]] bool is_symbolic() const { return kind >= VariantKind::kInversion; }
  [[nodiscard]] bool is_large() const {
    return kind > VariantKind::kIndel || std::max(size, std::ssize(alt)) > kLeastStructural;
  }
  /// What it changes, where base i is 2i + 1 and the bond before it is 2i.
  [[nodiscard]] BaseRange footprint() const;
};

/// Sorts the events, and appends them to the spool in a few bytes each.
void spool_events(std::vector<SampleEvent>& events, Spool& spool);

/// Reads one genome's events back, as the merge passes along the target.
class SampleCursor {
 public:
  static constexpr std::int64_t kEnd = std::numeric_limits<std::int64_t>::max() / 4;

  SampleCursor(const Spool& spool, std::int64_t start, std::int64_t end);

  /// Of the first event after those here; kEnd if there is none.
  [[nodiscard]] std::int64_t next_position() const { return next_position_; }
  /// `position` is at most next_position().
  void move_to(std::int64_t position);
  [[nodiscard]] const std::vector<SampleEvent>& here() const { return here_; }

  /// Whether the genome is aligned, and like the target, where another has this variant, which is
  /// at the present position. Small differences within a large variant do not count.
  bool has_reference_for(const SampleEvent& variant);

 private:
  /// How far the footprints of the events before this position reach.
  struct Reach {
    std::int64_t of_any = 0;
    std::int64_t of_large = 0;
    std::int64_t of_uncompared = 0;
  };

  bool read_event();
  char read_byte();
  std::int64_t read_number();
  std::string read_text();

  const Spool* spool_;
  std::int64_t offset_;
  std::int64_t end_;
  std::string buffer_;
  std::size_t used_ = 0;
  std::int64_t last_read_position_ = 0;
  std::int64_t next_position_ = kEnd;
  Reach passed_;
  std::vector<SampleEvent> here_;
  std::deque<SampleEvent> ahead_;
};

}  // namespace normalign::detail
