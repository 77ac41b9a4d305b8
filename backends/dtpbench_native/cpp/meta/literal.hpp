// A literal is decided by two cells of the flattened distance array. A flag has two cells of its
// own after the matrix, so every test is the same for bounds and flags (see meta/literals.py).
#pragma once

#include "common/lowered.hpp"

namespace dtp::meta {

// `x - y <= r`. `own` is the cell of d[y][x], and `opposite` that of d[x][y].
template <class Number> struct Literal {
  Number r;
  int opposite;
  int own;
  int x;
  int y;

  bool is_flag() const { return x == kFlag; }
  Literal negated() const { return {-r - 1, own, opposite, y, x}; }
};

template <class Number> Literal<Number> literal_of(LoweredLiteral<Number> lowered, int points) {
  const auto [x, y, r] = lowered;
  if (!lowered.is_flag())
    return {r, x * points + y, y * points + x, x, y};
  const int cell = points * points + 2 * y;
  const Literal<Number> holds{0, cell + 1, cell, kFlag, kFlag};
  return r ? holds : holds.negated();
}

} // namespace dtp::meta
