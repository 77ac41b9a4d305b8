// Counts, for many edges at once, how many rival edges each would close a negative cycle with.
//
// The count only guides branching, so lengths are rounded to one byte. The edges are taken in
// batches, one to a vector lane; their distances are laid out by point, after which testing a rival
// against the whole batch reads just two rows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "temporal/dense/matrix.hpp"
#include "temporal/dense/vector_path.hpp"

namespace dtp {

struct RoughEdge {
  std::uint8_t from, to;
  std::int8_t length;
};

struct ClashTables {
  static constexpr int kMostPoints = 128, kBatch = 128;
  // A distance and a length together stay within a byte.
  static constexpr int kLongestEdge = 16, kLongestDistance = 127 - kLongestEdge;
  using Table = std::int8_t[kMostPoints][kBatch];

  int points = 0;
  alignas(64) Table distances = {}, reversed = {};
  // Row p has, for each edge of the batch, its length plus the distance from its end to p; and the
  // distance from p to its start.
  alignas(64) Table through_edge = {}, to_edge = {};
};

// Divides the distances by 2 to the power `shift`.
template <class Cell>
void round_distances(VectorPath, ClashTables &, const Matrix<Cell> &, int shift);

// Counts are modulo 256.
void count_clashes(VectorPath, ClashTables &, std::span<const RoughEdge> edges,
                   std::span<const RoughEdge> rivals, std::vector<std::uint8_t> &counts);

} // namespace dtp
