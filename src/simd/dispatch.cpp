#include "simd/dispatch.hpp"

#include <algorithm>
#include <string>

#include "normalign/error.hpp"

namespace normalign {
namespace detail {

std::vector<Simd> available_simd() {
  std::vector<Simd> sets;
#if defined(__x86_64__)
  // The compiler's test, unlike xsimd's, also asks whether the OS saves the wide registers.
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512cd")) {
    sets.push_back(Simd::kAvx512);
  }
  if (__builtin_cpu_supports("avx2")) sets.push_back(Simd::kAvx2);
  if (__builtin_cpu_supports("sse4.1")) sets.push_back(Simd::kSse4);
#elif defined(__aarch64__)
  sets.push_back(Simd::kNeon);
#endif
  sets.push_back(Simd::kScalar);
  return sets;
}

Simd resolve_simd(Simd requested) {
  const std::vector<Simd> sets = available_simd();
  // AVX-512 slows the clock of the CPUs on which it has been timed, and loses to AVX2 there.
  if (requested == Simd::kAuto) return sets.front() == Simd::kAvx512 ? Simd::kAvx2 : sets.front();
  if (std::find(sets.begin(), sets.end(), requested) != sets.end()) return requested;
  std::string message =
      "--simd: this CPU has no " + std::string(simd_name(requested)) + "; use auto";
  for (const Simd set : sets) message += ", " + std::string(simd_name(set));
  throw UsageError(message);
}

}  // namespace detail

std::string_view simd_name(Simd simd) {
  switch (simd == Simd::kAuto ? detail::resolve_simd(simd) : simd) {
    case Simd::kAvx512: return "avx512";
    case Simd::kAvx2: return "avx2";
    case Simd::kSse4: return "sse4";
    case Simd::kNeon: return "neon";
    default: return "scalar";
  }
}

}  // namespace normalign
