#pragma once

// For kernel sources only: one set of operations over an xsimd batch or a single integer.

#include <cstddef>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "simd/arch.hpp"

namespace normalign::detail::NORMALIGN_ISA {

template <class Value>
struct OneLane {
  using Vector = Value;
  static constexpr int kCount = 1;

  static Vector all(Value value) { return value; }
  static Vector load(const Value* from) { return *from; }
  static void store(Value* to, Vector value) { *to = value; }
  static Vector max(Vector a, Vector b) { return a > b ? a : b; }
  static Vector if_equal(Vector a, Vector b, Vector yes, Vector no) { return a == b ? yes : no; }
  static bool any_above(Vector a, Vector limit) { return a > limit; }
  static Vector add_saturating(Vector a, Vector b) { return saturate(a + b); }
  static Vector subtract_saturating(Vector a, Vector b) { return saturate(a - b); }
  static Vector subtract_to_zero(Vector a, Vector b) { return a > b ? a - b : 0; }
  static Vector shift_in(Vector /*value*/, Vector incoming) { return incoming; }

 private:
  static Value saturate(int value) {
    constexpr int kMost = std::numeric_limits<Value>::max();
    const int capped = value > kMost ? kMost : value;
    return static_cast<Value>(capped < -kMost - 1 ? -kMost - 1 : capped);
  }
};

#if defined(NORMALIGN_ISA_scalar)

template <class Value>
using Lanes = OneLane<Value>;

#else

template <class Value>
struct Lanes {
  using Vector = xsimd::batch<Value, Arch>;
  static constexpr int kCount = Vector::size;

  static Vector all(Value value) { return Vector(value); }
  static Vector load(const Value* from) { return Vector::load_unaligned(from); }
  static void store(Value* to, Vector value) { value.store_unaligned(to); }
  static Vector max(Vector a, Vector b) {
    // The compiler knows the shortest form on each set, even where there is no 64-bit maximum.
    const Native x = to_native(a);
    const Native y = to_native(b);
    return from_native(x > y ? x : y);
  }
  static Vector if_equal(Vector a, Vector b, Vector yes, Vector no) {
    return xsimd::select(a == b, yes, no);
  }
  static bool any_above(Vector a, Vector limit) { return xsimd::any(a > limit); }
  static Vector add_saturating(Vector a, Vector b) { return xsimd::sadd(a, b); }
  static Vector subtract_saturating(Vector a, Vector b) { return xsimd::ssub(a, b); }
  /// For values that are not negative.
  static Vector subtract_to_zero(Vector a, Vector b) {
    if constexpr (sizeof(Value) <= 2) {
      using Unsigned = xsimd::batch<std::make_unsigned_t<Value>, Arch>;
      using Register = typename Unsigned::register_type;
      const Unsigned difference = xsimd::ssub(Unsigned(reinterpret_cast<Register>(a.data)),
                                              Unsigned(reinterpret_cast<Register>(b.data)));
      return Vector(reinterpret_cast<typename Vector::register_type>(difference.data));
    } else {
      return max(a - b, all(0));
    }
  }
  /// For each lane, the byte of `table` that its low byte numbers; zero if that has its top bit
  /// set. Every 16 bytes of `table` are the same. The lanes' other bytes must have their top bits
  /// set.
  static Vector bytes_at(Vector table, Vector numbers) {
#if defined(NORMALIGN_ISA_neon)
    return Vector(reinterpret_cast<typename Vector::register_type>(vqtbl1q_u8(
        reinterpret_cast<uint8x16_t>(table.data), reinterpret_cast<uint8x16_t>(numbers.data))));
#elif defined(NORMALIGN_ISA_sse4)
    return Vector(_mm_shuffle_epi8(table, numbers));
#elif defined(NORMALIGN_ISA_avx2)
    return Vector(_mm256_shuffle_epi8(table, numbers));
#else
    return Vector(_mm512_shuffle_epi8(table, numbers));
#endif
  }
  /// Moves every lane down by one; the first lane of `incoming` becomes the last.
  static Vector shift_in(Vector value, Vector incoming) {
    return shift_in(value, incoming, std::make_index_sequence<kCount>());
  }

 private:
  // xsimd 8 has no shift across lanes, so that goes through the compiler's own vector type.
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias
  typedef Value Native __attribute__((vector_size(sizeof(Vector))));

  static Native to_native(Vector value) { return reinterpret_cast<Native>(value.data); }
  static Vector from_native(Native value) {
    return Vector(reinterpret_cast<typename Vector::register_type>(value));
  }
  template <std::size_t... kLane>
  static Vector shift_in(Vector value, Vector incoming, std::index_sequence<kLane...> /*lanes*/) {
#if defined(__clang__)
    return from_native(
        __builtin_shufflevector(to_native(value), to_native(incoming), kLane + 1 ...));
#else
    return from_native(
        __builtin_shuffle(to_native(value), to_native(incoming), Native{kLane + 1 ...}));
#endif
  }
};

#endif

}  // namespace normalign::detail::NORMALIGN_ISA
