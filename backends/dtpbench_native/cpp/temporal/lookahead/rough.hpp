// Distances and edges rounded to one byte. They only guide branching, so they need not be exact.
#pragma once

#include <cstdint>

#include "temporal/dense/matrix.hpp"
#include "temporal/dense/vector_path.hpp"

namespace dtp {

struct RoughEdge {
  // A distance and a length together stay within a byte.
  static constexpr int kLongest = 31;

  std::uint8_t from, to;
  std::int8_t length;
  // What it counts for when another edge rules it out.
  std::uint8_t weight = 0;

  RoughEdge negation() const { return {to, from, static_cast<std::int8_t>(-length)}; }
};

struct RoughDistances {
  static constexpr int kMostPoints = 128;
  // No path at all is as long as the longest, which a short path must seldom cancel out.
  static constexpr int kLongest = 127 - RoughEdge::kLongest, kShortest = -kLongest / 2;
  using Table = std::int8_t[kMostPoints][kMostPoints];

  int points = 0;
  // Row p has the distances from p, and those to p.
  alignas(64) Table from = {}, to = {};
};

// Divides the distances by 2 to the power `shift`.
template <class Cell>
void round_distances(VectorPath, RoughDistances &, const Matrix<Cell> &, int shift);

} // namespace dtp
