#pragma once

// For kernel sources only: names the xsimd architecture this copy is compiled for.
// Keep a kernel's helpers in an unnamed namespace and use no standard container in it, or the
// linker may hand code with wide instructions to a caller on an older CPU.

#if !defined(NORMALIGN_ISA_scalar)
#include <xsimd/xsimd.hpp>

namespace normalign::detail::NORMALIGN_ISA {
#if defined(NORMALIGN_ISA_avx512)
using Arch = xsimd::avx512bw;
#elif defined(NORMALIGN_ISA_avx2)
using Arch = xsimd::avx2;
#elif defined(NORMALIGN_ISA_sse4)
using Arch = xsimd::sse4_1;
#else
using Arch = xsimd::neon64;
#endif
}  // namespace normalign::detail::NORMALIGN_ISA
#endif
