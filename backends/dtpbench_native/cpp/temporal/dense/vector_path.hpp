// The instruction sets that the hot loops are compiled for. One is chosen at run time, so that a
// single build suits every processor; all of them give the same results.
#pragma once

#if defined(__x86_64__) && defined(__GNUC__)
#define DTP_X86 1
#define DTP_AVX2 __attribute__((target("avx2,popcnt")))
#define DTP_AVX512 __attribute__((target("avx2,popcnt,avx512f,avx512bw")))
// Compiles all that a function calls anew, for that function's instruction set.
#define DTP_WITH_CALLEES __attribute__((flatten))
#endif

namespace dtp {

enum class VectorPath { kPortable, kAvx2, kAvx512 };

inline VectorPath widest_vector_path() {
#ifdef DTP_X86
  if (__builtin_cpu_supports("avx512bw"))
    return VectorPath::kAvx512;
  if (__builtin_cpu_supports("avx2"))
    return VectorPath::kAvx2;
#endif
  return VectorPath::kPortable;
}

} // namespace dtp
