#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/bytes/spool.hpp"
#include "io/variants/variant.hpp"

namespace normalign::detail {

/// The variants of many genomes against one target. Each genome is put aside as it comes, so that
/// memory does not grow with their number.
class Cohort {
 public:
  /// A record whose `alt` may list several alleles, and a tab and a genotype for each genome.
  using Receiver = std::function<void(const Variant& variant, std::string_view genotypes)>;

  explicit Cohort(std::span<const Sequence> targets);

  /// Takes and returns what call_variants() does.
  std::int64_t add(std::span<const Placed> alignments, bool structural);
  /// In the target's order.
  void merge(const Receiver& receive) const;

 private:
  std::span<const Sequence> targets_;
  /// Where each target record starts when they are laid end to end, and then where they end.
  std::vector<std::int64_t> starts_;
  Spool spool_;
  std::vector<std::int64_t> spool_ends_{0};  ///< Genome i lies between entries i and i + 1.
};

}  // namespace normalign::detail
