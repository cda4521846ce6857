#pragma once

#include <vector>

#include "normalign/execution.hpp"

namespace normalign::detail {

/// The instruction sets that this build and this CPU both have, best first; kScalar is last.
std::vector<Simd> available_simd();

/// Never kAuto. Throws UsageError if the set is not available.
Simd resolve_simd(Simd requested);

}  // namespace normalign::detail

// A kernel source is compiled once per instruction set, with NORMALIGN_ISA naming its namespace.
// These declare a function in each of those namespaces, and pick one of them at run time.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define NORMALIGN_DECLARE_PER_ISA(declaration) \
  namespace avx512 {                           \
  declaration;                                 \
  }                                            \
  namespace avx2 {                             \
  declaration;                                 \
  }                                            \
  namespace sse4 {                             \
  declaration;                                 \
  }                                            \
  namespace neon {                             \
  declaration;                                 \
  }                                            \
  namespace scalar {                           \
  declaration;                                 \
  }

#if defined(__x86_64__)
#define NORMALIGN_PICK_ISA(simd, function)    \
  ((simd) == Simd::kAvx512 ? avx512::function \
   : (simd) == Simd::kAvx2 ? avx2::function   \
   : (simd) == Simd::kSse4 ? sse4::function   \
                           : scalar::function)
#elif defined(__aarch64__)
#define NORMALIGN_PICK_ISA(simd, function) \
  ((simd) == Simd::kNeon ? neon::function : scalar::function)
#else
#define NORMALIGN_PICK_ISA(simd, function) ((void)(simd), scalar::function)
#endif
// NOLINTEND(bugprone-macro-parentheses)
