// Adding an edge to a Matrix, in the widest vector instructions that the processor has.
#pragma once

#include "temporal/dense/matrix.hpp"
#include "temporal/dense/vector_path.hpp"

namespace dtp {

// Adds an edge that shortens a distance and closes no negative cycle. Returns how many alarms it
// wrote to `matrix.alarms`.
template <class Cell>
using AddEdge = std::size_t (*)(Matrix<Cell> &matrix, int from, int to, Cell length,
                                std::uint32_t name);

template <class Cell> AddEdge<Cell> add_edge_by(VectorPath path);

} // namespace dtp
