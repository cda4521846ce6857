#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

#include "io/variants/placed.hpp"

namespace normalign::detail {

enum class VariantKind : char {
  kSubstitution,
  kIndel,  ///< Or any other difference that is not told apart as structural.
  kDeletion,
  kInsertion,
  kDuplication,
  kReplacement,
  kInversion,
  kBreakend,
};

/// One record of a VCF. Its text lasts only while it is being reported.
struct Variant {
  VariantKind kind;
  const Sequence* target;
  std::size_t record;     ///< As in Placed.
  std::int64_t position;  ///< Of `ref` in the target record, 0-based.
  std::int64_t end;       ///< One past the last base that it concerns.
  std::string_view ref;
  std::string_view alt;
  /// The query that holds the first base of `alt`. Null if an indel moved left of its alignment.
  const Placed* source = nullptr;
  std::int64_t query_position = 0;   ///< Of that base, 0-based on the forward strand.
  std::string_view id;               ///< A breakend's "OWN-MATE".
  bool is_unaligned_within = false;  ///< An inversion whose small variants are not known.
};

struct VariantReceiver {
  /// In the target's order.
  std::function<void(const Variant&)> on_variant;
  /// If set, is told in order of the stretches in which no variant means no difference.
  std::function<void(std::size_t record, BaseRange)> on_compared;
};

}  // namespace normalign::detail
