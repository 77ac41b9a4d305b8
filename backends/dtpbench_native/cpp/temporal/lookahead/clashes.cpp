// Each edge of the batch has a vector lane. Their distances are laid out by point, after which
// testing a rival against the whole batch reads just two rows.
#include "temporal/lookahead/clashes.hpp"

#include <cstring>

#include "temporal/lookahead/tiles.hpp"

namespace dtp {
namespace {

using Sums = std::array<std::uint8_t, kBatch>;

// For each edge: its length plus the distance from its end to the point, and the distance from the
// point to its start.
struct alignas(64) AtPoint {
  std::int8_t through_edge[kBatch], to_edge[kBatch];
};

template <class Tiles>
void lay_out(const RoughDistances &distances, const std::array<RoughEdge, kBatch> &edges,
             AtPoint *layout) {
  const int points = distances.points;
  for (int first = 0; first < kBatch; first += kTileRows)
    for (int point = 0; point < points; point += kTileColumns) {
      Tiles::transpose([&](int row) { return distances.from[edges[first + row].to] + point; },
                       layout[point].through_edge + first, sizeof(AtPoint));
      Tiles::transpose([&](int row) { return distances.to[edges[first + row].from] + point; },
                       layout[point].to_edge + first, sizeof(AtPoint));
    }
  std::int8_t lengths[kBatch];
  std::ranges::transform(edges, lengths, &RoughEdge::length);
  for (int point = 0; point < points; ++point)
    for (int lane = 0; lane < kBatch; ++lane)
      layout[point].through_edge[lane] += lengths[lane];
}

Sums tally(PortableTiles, const AtPoint *layout, std::span<const RoughEdge> rivals) {
  Sums sums{};
  for (const auto [from, to, length, weight] : rivals)
    for (int lane = 0; lane < kBatch; ++lane) {
      const auto room = static_cast<std::int8_t>(-length - layout[to].to_edge[lane]);
      const std::uint8_t added = layout[from].through_edge[lane] < room ? weight : 0;
      sums[lane] += std::min(added, static_cast<std::uint8_t>(~sums[lane]));
    }
  return sums;
}

#ifdef DTP_X86
DTP_AVX2 Sums tally(Avx2Tiles, const AtPoint *layout, std::span<const RoughEdge> rivals) {
  __m256i parts[kBatch / 32] = {};
  for (const RoughEdge &rival : rivals) {
    const auto *before = reinterpret_cast<const __m256i *>(layout[rival.from].through_edge);
    const auto *after = reinterpret_cast<const __m256i *>(layout[rival.to].to_edge);
    const __m256i room = _mm256_sub_epi8(_mm256_setzero_si256(), _mm256_set1_epi8(rival.length));
    const __m256i weight = _mm256_set1_epi8(static_cast<char>(rival.weight));
    for (int part = 0; part < kBatch / 32; ++part) {
      const __m256i clash = _mm256_cmpgt_epi8(_mm256_sub_epi8(room, after[part]), before[part]);
      parts[part] = _mm256_adds_epu8(parts[part], _mm256_and_si256(clash, weight));
    }
  }
  Sums sums;
  std::memcpy(sums.data(), parts, kBatch);
  return sums;
}
#endif

} // namespace

Sums weigh_clashes(VectorPath path, const RoughDistances &distances,
                   const std::array<RoughEdge, kBatch> &edges, std::span<const RoughEdge> rivals) {
  Sums sums;
  with_tiles(path, [&]<class Tiles>(Tiles tiles) {
    AtPoint layout[RoughDistances::kMostPoints];
    lay_out<Tiles>(distances, edges, layout);
    sums = tally(tiles, layout, rivals);
  });
  return sums;
}

} // namespace dtp
