// Weighs, for a batch of edges at once, the rival edges that each would close a negative cycle
// with.
#pragma once

#include <array>
#include <span>

#include "temporal/lookahead/rough.hpp"

namespace dtp {

inline constexpr int kBatch = 128;

// For each edge, the sum of those rivals' weights, or 255 if it is more.
std::array<std::uint8_t, kBatch> weigh_clashes(VectorPath, const RoughDistances &,
                                               const std::array<RoughEdge, kBatch> &edges,
                                               std::span<const RoughEdge> rivals);

} // namespace dtp
