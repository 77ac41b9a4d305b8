// A new edge u -> v shortens cell(a, b) only if it shortens both cell(a, v) and cell(u, b), so the
// update visits those rows and columns alone. Row v and column u cannot change.
//
// Each vector path gives two operations on a chunk, with lanes named by a bit mask:
//   shorter(old, onward, reach)  the lanes where reach + onward < old and onward is not kFar
//   relax(...)                   saves a copy of `old`, then lowers it in those lanes
#include "temporal/dense/relax.hpp"

#include <bit>
#include <type_traits>

#ifdef DTP_X86
#include <immintrin.h>
#endif

namespace dtp {
namespace {

struct Relaxed {
  std::uint32_t changed, alarming;
};

template <class Cell> struct Portable {
  using C = Chunk<Cell>;

  static std::uint32_t shorter(const C &old, const C &onward, Cell reach) {
    std::uint32_t mask = 0;
    for (int lane = 0; lane < C::kLanes; ++lane)
      mask |= std::uint32_t{onward.lanes[lane] != Matrix<Cell>::kFar &&
                            reach + onward.lanes[lane] < old.lanes[lane]}
              << lane;
    return mask;
  }

  static Relaxed relax(C &old, C &copy, const C &onward, Cell reach, std::uint32_t lanes,
                       const C &alarm) {
    copy = old;
    Relaxed result{};
    for (; lanes; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const auto sum = static_cast<Cell>(reach + onward.lanes[lane]);
      const bool better = sum < old.lanes[lane];
      old.lanes[lane] = better ? sum : old.lanes[lane];
      result.changed |= std::uint32_t{better} << lane;
      result.alarming |= std::uint32_t(better & (sum <= alarm.lanes[lane])) << lane;
    }
    return result;
  }
};

template <template <class> class Path, class Cell>
std::size_t add_edge(Matrix<Cell> &matrix, int from, int to, Cell length, std::uint32_t name) {
  matrix.make_room_for_an_edge();
  const std::uint32_t width = matrix.width, points = matrix.points;
  Chunk<Cell> *const distances = matrix.distances.data();
  const Chunk<Cell> *const onward = distances + to * width;
  std::uint32_t *const rows = matrix.rows.data(), *const columns = matrix.columns.data();
  std::uint32_t *const masks = matrix.masks.data();

  // Every loop writes first and counts afterwards, because its test cannot be predicted.
  std::uint32_t column_count = 0, row_count = 0;
  for (std::uint32_t column = 0; column < width; ++column) {
    columns[column_count] = column;
    masks[column_count] =
        Path<Cell>::shorter(distances[from * width + column], onward[column], length);
    column_count += masks[column_count] != 0;
  }
  constexpr int kLanes = Chunk<Cell>::kLanes;
  const Chunk<Cell> *const before = distances + from / kLanes, *const after =
                                                                   distances + to / kLanes;
  for (std::uint32_t row = 0; row < points * width; row += width) {
    const Cell start = before[row].lanes[from % kLanes], end = after[row].lanes[to % kLanes];
    rows[row_count] = row;
    // Unsigned, as the sum with kFar may wrap around.
    const auto through = static_cast<Cell>(static_cast<std::make_unsigned_t<Cell>>(start) + length);
    row_count += (start != Matrix<Cell>::kFar) & (through < end);
  }

  const Chunk<Cell> *const alarm_levels = matrix.alarm_levels.data();
  Chunk<Cell> *const old_chunks = matrix.old_chunks.data();
  auto *const changes = matrix.changes.data();
  std::uint32_t *const last_change = matrix.last_change.data();
  auto *alarm = matrix.alarms.data();
  std::uint32_t logged = matrix.logged;
  for (std::uint32_t c = 0; c < column_count; ++c) {
    const std::uint32_t column = columns[c], mask = masks[c];
    const Chunk<Cell> source = onward[column];
    for (std::uint32_t r = 0; r < row_count; ++r) {
      const auto reach = static_cast<Cell>(before[rows[r]].lanes[from % kLanes] + length);
      const std::uint32_t chunk = rows[r] + column, previous = last_change[chunk];
      const Relaxed relaxed = Path<Cell>::relax(distances[chunk], old_chunks[logged], source, reach,
                                                mask, alarm_levels[chunk]);
      changes[logged] = {chunk, previous, name, reach};
      last_change[chunk] = relaxed.changed ? logged : previous;
      logged += relaxed.changed != 0;
      *alarm = {chunk, relaxed.alarming};
      alarm += relaxed.alarming != 0;
    }
  }
  matrix.logged = logged;
  return alarm - matrix.alarms.data();
}

#ifdef DTP_X86

template <class Cell> struct Avx2 {
  using C = Chunk<Cell>;
  static constexpr bool kShort = sizeof(Cell) == 2;

  DTP_AVX2 static __m256i half(const C &chunk, int which) {
    return _mm256_load_si256(reinterpret_cast<const __m256i *>(&chunk) + which);
  }
  DTP_AVX2 static __m256i all(Cell value) {
    return kShort ? _mm256_set1_epi16(static_cast<short>(value)) : _mm256_set1_epi32(value);
  }
  DTP_AVX2 static __m256i less(__m256i a, __m256i b) {
    return kShort ? _mm256_cmpgt_epi16(b, a) : _mm256_cmpgt_epi32(b, a);
  }
  // reach + onward, and kFar where onward is.
  DTP_AVX2 static __m256i through(__m256i onward, Cell reach) {
    const __m256i added = _mm256_and_si256(all(reach), less(onward, all(Matrix<Cell>::kFar)));
    return kShort ? _mm256_add_epi16(onward, added) : _mm256_add_epi32(onward, added);
  }
  DTP_AVX2 static std::uint32_t bits(__m256i low, __m256i high) {
    if constexpr (kShort)
      return _mm256_movemask_epi8(_mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), 0xd8));
    return _mm256_movemask_ps(_mm256_castsi256_ps(low)) |
           _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8;
  }

  DTP_AVX2 static std::uint32_t shorter(const C &old, const C &onward, Cell reach) {
    return bits(less(through(half(onward, 0), reach), half(old, 0)),
                less(through(half(onward, 1), reach), half(old, 1)));
  }

  DTP_AVX2 static Relaxed relax(C &old, C &copy, const C &onward, Cell reach, std::uint32_t,
                                const C &alarm) {
    __m256i better[2], quiet[2];
    for (int which = 0; which < 2; ++which) {
      const __m256i was = half(old, which), sum = through(half(onward, which), reach);
      better[which] = less(sum, was);
      quiet[which] = less(half(alarm, which), sum);
      _mm256_store_si256(reinterpret_cast<__m256i *>(&copy) + which, was);
      _mm256_store_si256(reinterpret_cast<__m256i *>(&old) + which,
                         kShort ? _mm256_min_epi16(was, sum) : _mm256_min_epi32(was, sum));
    }
    const std::uint32_t changed = bits(better[0], better[1]);
    return {changed, changed & ~bits(quiet[0], quiet[1])};
  }
};

template <class Cell> struct Avx512 {
  using C = Chunk<Cell>;
  static constexpr bool kShort = sizeof(Cell) == 2;

  DTP_AVX512 static __m512i whole(const C &chunk) { return _mm512_load_si512(&chunk); }
  DTP_AVX512 static __m512i all(Cell value) {
    return kShort ? _mm512_set1_epi16(static_cast<short>(value)) : _mm512_set1_epi32(value);
  }
  DTP_AVX512 static __m512i plus(const C &chunk, Cell value) {
    return kShort ? _mm512_add_epi16(whole(chunk), all(value))
                  : _mm512_add_epi32(whole(chunk), all(value));
  }
  DTP_AVX512 static std::uint32_t less(__m512i a, __m512i b) {
    return kShort ? _mm512_cmplt_epi16_mask(a, b) : _mm512_cmplt_epi32_mask(a, b);
  }

  DTP_AVX512 static std::uint32_t shorter(const C &old, const C &onward, Cell reach) {
    return less(whole(onward), all(Matrix<Cell>::kFar)) & less(plus(onward, reach), whole(old));
  }

  DTP_AVX512 static Relaxed relax(C &old, C &copy, const C &onward, Cell reach, std::uint32_t lanes,
                                  const C &alarm) {
    const __m512i was = whole(old), sum = plus(onward, reach);
    const std::uint32_t changed = lanes & less(sum, was);
    _mm512_store_si512(&copy, was);
    _mm512_store_si512(&old,
                       kShort ? _mm512_mask_blend_epi16(changed, was, sum)
                              : _mm512_mask_blend_epi32(static_cast<__mmask16>(changed), was, sum));
    return {changed, changed & ~less(whole(alarm), sum)};
  }
};

template <class Cell>
DTP_AVX2 DTP_WITH_CALLEES std::size_t add_edge_avx2(Matrix<Cell> &matrix, int from, int to,
                                                    Cell length, std::uint32_t name) {
  return add_edge<Avx2>(matrix, from, to, length, name);
}

template <class Cell>
DTP_AVX512 DTP_WITH_CALLEES std::size_t add_edge_avx512(Matrix<Cell> &matrix, int from, int to,
                                                        Cell length, std::uint32_t name) {
  return add_edge<Avx512>(matrix, from, to, length, name);
}
#endif

} // namespace

template <class Cell> AddEdge<Cell> add_edge_by([[maybe_unused]] VectorPath path) {
#ifdef DTP_X86
  if constexpr (sizeof(Cell) < 8)
    if (path != VectorPath::kPortable)
      return path == VectorPath::kAvx2 ? add_edge_avx2<Cell> : add_edge_avx512<Cell>;
#endif
  return add_edge<Portable, Cell>;
}

template AddEdge<std::int16_t> add_edge_by(VectorPath);
template AddEdge<std::int32_t> add_edge_by(VectorPath);
template AddEdge<std::int64_t> add_edge_by(VectorPath);

} // namespace dtp
