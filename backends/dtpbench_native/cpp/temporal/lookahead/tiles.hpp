// Transposes tiles of bytes, and picks the instructions that a piece of work is compiled for.
#pragma once

#include <cstdint>

#include "temporal/dense/vector_path.hpp"

#ifdef DTP_X86
#include <immintrin.h>
#endif

namespace dtp {

inline constexpr int kTileRows = 16, kTileColumns = 32;

struct PortableTiles {
  // out[column][row] = rows(row)[column], where `out` has `stride` bytes to a row.
  static void transpose(auto rows, std::int8_t *out, int stride) {
    for (int row = 0; row < kTileRows; ++row) {
      const std::int8_t *const items = rows(row);
      for (int column = 0; column < kTileColumns; ++column)
        out[column * stride + row] = items[column];
    }
  }
};

#ifdef DTP_X86
struct Avx2Tiles {
  DTP_AVX2 static void transpose(auto rows, std::int8_t *out, int stride) {
    __m256i tile[kTileRows], mixed[kTileRows];
#pragma GCC unroll 16
    for (int row = 0; row < kTileRows; ++row)
      tile[row] = _mm256_loadu_si256(reinterpret_cast<const __m256i *>(rows(row)));
    // In each half, four perfect shuffles exchange the row's four index bits with the column's.
#pragma GCC unroll 4
    for (int round = 0; round < 4; ++round) {
#pragma GCC unroll 8
      for (int row = 0; row < kTileRows / 2; ++row) {
        mixed[2 * row] = _mm256_unpacklo_epi8(tile[row], tile[row + kTileRows / 2]);
        mixed[2 * row + 1] = _mm256_unpackhi_epi8(tile[row], tile[row + kTileRows / 2]);
      }
#pragma GCC unroll 16
      for (int row = 0; row < kTileRows; ++row)
        tile[row] = mixed[row];
    }
#pragma GCC unroll 16
    for (int column = 0; column < kTileRows; ++column)
      _mm256_storeu2_m128i(reinterpret_cast<__m128i *>(out + (column + kTileRows) * stride),
                           reinterpret_cast<__m128i *>(out + column * stride), tile[column]);
  }
};

DTP_AVX2 DTP_WITH_CALLEES void with_avx2(auto work) { work(Avx2Tiles{}); }
#endif

// AVX-512 would bring fused multiplications, and with them other roundings and another search.
void with_tiles([[maybe_unused]] VectorPath path, auto work) {
#ifdef DTP_X86
  if (path != VectorPath::kPortable)
    return with_avx2(work);
#endif
  work(PortableTiles{});
}

} // namespace dtp
