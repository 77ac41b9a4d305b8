#include "temporal/dense/clashes.hpp"

#include <cstring>

#ifdef DTP_X86
#include <immintrin.h>
#endif

namespace dtp {
namespace {

constexpr int kTile = 16, kBatch = ClashTables::kBatch;
constexpr std::int8_t kZeros[kTile] = {};

struct Portable {
  // out[column * kBatch + row] = rows(row)[column] + add[row], for a square tile.
  static void transpose(auto rows, const std::int8_t *add, std::int8_t *out) {
    for (int row = 0; row < kTile; ++row) {
      const std::int8_t *const items = rows(row);
      for (int column = 0; column < kTile; ++column)
        out[column * kBatch + row] = static_cast<std::int8_t>(items[column] + add[row]);
    }
  }

  static void tally(const ClashTables &tables, std::span<const RoughEdge> rivals,
                    std::uint8_t *counts) {
    std::uint8_t sums[kBatch] = {};
    for (const auto [from, to, length] : rivals)
      for (int lane = 0; lane < kBatch; ++lane)
        sums[lane] += tables.through_edge[from][lane] <
                      static_cast<std::int8_t>(-length - tables.to_edge[to][lane]);
    std::ranges::copy(sums, counts);
  }
};

#ifdef DTP_X86
struct Avx2 {
  DTP_AVX2 static void transpose(auto rows, const std::int8_t *add, std::int8_t *out) {
    __m128i tile[kTile], mixed[kTile];
#pragma GCC unroll 16
    for (int row = 0; row < kTile; ++row)
      tile[row] = _mm_loadu_si128(reinterpret_cast<const __m128i *>(rows(row)));
    // Four perfect shuffles exchange the row's four index bits with the column's.
#pragma GCC unroll 4
    for (int round = 0; round < 4; ++round) {
#pragma GCC unroll 8
      for (int row = 0; row < kTile / 2; ++row) {
        mixed[2 * row] = _mm_unpacklo_epi8(tile[row], tile[row + kTile / 2]);
        mixed[2 * row + 1] = _mm_unpackhi_epi8(tile[row], tile[row + kTile / 2]);
      }
#pragma GCC unroll 16
      for (int row = 0; row < kTile; ++row)
        tile[row] = mixed[row];
    }
    const __m128i added = _mm_loadu_si128(reinterpret_cast<const __m128i *>(add));
#pragma GCC unroll 16
    for (int column = 0; column < kTile; ++column)
      _mm_storeu_si128(reinterpret_cast<__m128i *>(out + column * kBatch),
                       _mm_add_epi8(tile[column], added));
  }

  DTP_AVX2 static void tally(const ClashTables &tables, std::span<const RoughEdge> rivals,
                             std::uint8_t *counts) {
    __m256i sums[kBatch / 32] = {};
    for (const RoughEdge &rival : rivals) {
      const auto *before = reinterpret_cast<const __m256i *>(tables.through_edge[rival.from]);
      const auto *after = reinterpret_cast<const __m256i *>(tables.to_edge[rival.to]);
      const __m256i room = _mm256_sub_epi8(_mm256_setzero_si256(), _mm256_set1_epi8(rival.length));
      for (int part = 0; part < kBatch / 32; ++part)
        sums[part] = _mm256_sub_epi8(
            sums[part], _mm256_cmpgt_epi8(_mm256_sub_epi8(room, after[part]), before[part]));
    }
    std::memcpy(counts, sums, kBatch);
  }
};

struct Avx512 : Avx2 {
  DTP_AVX512 static void tally(const ClashTables &tables, std::span<const RoughEdge> rivals,
                               std::uint8_t *counts) {
    __m512i sums[kBatch / 64] = {};
    for (const RoughEdge &rival : rivals) {
      const auto *before = reinterpret_cast<const __m512i *>(tables.through_edge[rival.from]);
      const auto *after = reinterpret_cast<const __m512i *>(tables.to_edge[rival.to]);
      const __m512i room = _mm512_sub_epi8(_mm512_setzero_si512(), _mm512_set1_epi8(rival.length));
      for (int part = 0; part < kBatch / 64; ++part) {
        const __mmask64 clash =
            _mm512_cmpgt_epi8_mask(_mm512_sub_epi8(room, after[part]), before[part]);
        sums[part] = _mm512_mask_add_epi8(sums[part], clash, sums[part], _mm512_set1_epi8(1));
      }
    }
    for (int part = 0; part < kBatch / 64; ++part)
      _mm512_storeu_si512(counts + 64 * part, sums[part]);
  }
};
#endif

template <class Path, class Cell>
void round_by(ClashTables &tables, const Matrix<Cell> &matrix, int shift) {
  constexpr int kLanes = Chunk<Cell>::kLanes;
  constexpr Cell kLongest = ClashTables::kLongestDistance;
  const int points = tables.points = matrix.points, width = matrix.width;
  const Chunk<Cell> *next = matrix.distances.data();
  for (int from = 0; from < points; ++from)
    for (int column = 0; column < width; ++column) {
      const Chunk<Cell> chunk = *next++;
      for (int lane = 0; lane < kLanes; ++lane) {
        const auto rounded = static_cast<Cell>(chunk.lanes[lane] >> shift);
        tables.distances[from][column * kLanes + lane] =
            static_cast<std::int8_t>(rounded < -kLongest  ? -kLongest
                                     : rounded > kLongest ? kLongest
                                                          : rounded);
      }
    }
  for (int from = 0; from < points; from += kTile)
    for (int to = 0; to < points; to += kTile)
      Path::transpose([&](int row) { return &tables.distances[from + row][to]; }, kZeros,
                      &tables.reversed[to][from]);
}

template <class Path> void lay_out(ClashTables &tables, std::span<const RoughEdge> batch) {
  for (std::size_t first = 0; first < batch.size(); first += kTile) {
    const std::int8_t *onward[kTile], *backward[kTile];
    std::int8_t lengths[kTile];
    for (int row = 0; row < kTile; ++row) {
      const RoughEdge edge = batch[std::min(first + row, batch.size() - 1)];
      onward[row] = tables.distances[edge.to];
      backward[row] = tables.reversed[edge.from];
      lengths[row] = edge.length;
    }
    for (int point = 0; point < tables.points; point += kTile) {
      Path::transpose([&](int row) { return onward[row] + point; }, lengths,
                      &tables.through_edge[point][first]);
      Path::transpose([&](int row) { return backward[row] + point; }, kZeros,
                      &tables.to_edge[point][first]);
    }
  }
}

#ifdef DTP_X86
DTP_AVX2 DTP_WITH_CALLEES void with_avx2(auto work) { work(Avx2{}); }
DTP_AVX512 DTP_WITH_CALLEES void with_avx512(auto work) { work(Avx512{}); }
#endif

void with([[maybe_unused]] VectorPath path, auto work) {
#ifdef DTP_X86
  if (path != VectorPath::kPortable)
    return path == VectorPath::kAvx2 ? with_avx2(work) : with_avx512(work);
#endif
  work(Portable{});
}

} // namespace

template <class Cell>
void round_distances(VectorPath path, ClashTables &tables, const Matrix<Cell> &matrix, int shift) {
  with(path, [&]<class Path>(Path) { round_by<Path>(tables, matrix, shift); });
}

template void round_distances(VectorPath, ClashTables &, const Matrix<std::int16_t> &, int);
template void round_distances(VectorPath, ClashTables &, const Matrix<std::int32_t> &, int);
template void round_distances(VectorPath, ClashTables &, const Matrix<std::int64_t> &, int);

void count_clashes(VectorPath path, ClashTables &tables, std::span<const RoughEdge> edges,
                   std::span<const RoughEdge> rivals, std::vector<std::uint8_t> &counts) {
  counts.resize(edges.size() + kBatch);
  with(path, [&]<class Path>(Path) {
    for (std::size_t first = 0; first < edges.size(); first += kBatch) {
      lay_out<Path>(tables,
                    edges.subspan(first, std::min<std::size_t>(kBatch, edges.size() - first)));
      Path::tally(tables, rivals, &counts[first]);
    }
  });
}

} // namespace dtp
