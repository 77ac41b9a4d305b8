#include "temporal/lookahead/rough.hpp"

#include "temporal/lookahead/tiles.hpp"

namespace dtp {

template <class Cell>
void round_distances(VectorPath path, RoughDistances &rough, const Matrix<Cell> &matrix,
                     int shift) {
  with_tiles(path, [&rough, &matrix, shift]<class Tiles>(Tiles) {
    constexpr int kLanes = Chunk<Cell>::kLanes;
    constexpr Cell kLongest = RoughDistances::kLongest, kShortest = RoughDistances::kShortest;
    const int points = rough.points = matrix.points, width = matrix.width;
    // The mask lets the compiler shift whole vectors of cells.
    const int bits = shift & (8 * sizeof(Cell) - 1);
    const Chunk<Cell> *next = matrix.distances.data();
    for (int from = 0; from < points; ++from)
      for (int column = 0; column < width; ++column) {
        const Cell *__restrict const exact = next++->lanes;
        std::int8_t *__restrict const out = rough.from[from] + column * kLanes;
        for (int lane = 0; lane < kLanes; ++lane) {
          const auto rounded = static_cast<Cell>(exact[lane] >> bits);
          out[lane] = static_cast<std::int8_t>(std::max(kShortest, std::min(rounded, kLongest)));
        }
      }
    for (int from = 0; from < points; from += kTileRows)
      for (int to = 0; to < points; to += kTileColumns)
        Tiles::transpose([&](int row) { return &rough.from[from + row][to]; }, &rough.to[to][from],
                         RoughDistances::kMostPoints);
  });
}

template void round_distances(VectorPath, RoughDistances &, const Matrix<std::int16_t> &, int);
template void round_distances(VectorPath, RoughDistances &, const Matrix<std::int32_t> &, int);
template void round_distances(VectorPath, RoughDistances &, const Matrix<std::int64_t> &, int);

} // namespace dtp
