// The order in which repair sweeps a large problem, whose time goes into cache misses.
//
// Constraints are encoded in that order, so that those looked at together lie together in memory.
// The points' own order usually follows time. Where it is far more scattered than a breadth-first
// walk, the walk's order stands in.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "common/lowered.hpp"
#include "common/prefetch.hpp"

namespace dtp {

// Below these, everything fits the cache in any order.
inline constexpr std::size_t kFewestToSweep = 20'000;
inline constexpr int kFewestPointsToSweep = 4'000;

// Each point's place. Time zero is next to everything, so it stays first and joins nothing.
template <class Number> std::vector<int> sweep_places(const Lowered<Number> &lowered) {
  const auto for_each_pair = [&](auto visit) {
    for (const auto &literal : lowered.literals)
      if (literal.x > 0 && literal.y > 0)
        visit(literal.x, literal.y);
  };
  std::vector<std::size_t> first(lowered.points + 1);
  for_each_pair([&](int x, int y) { ++first[x], ++first[y]; });
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<int> neighbours(first.back());
  for_each_pair([&](int x, int y) { neighbours[--first[x]] = y, neighbours[--first[y]] = x; });

  std::vector<int> places(lowered.points), walk{0};
  const auto walk_from = [&](int start) {
    std::size_t next = places[start] = static_cast<int>(walk.size());
    for (walk.push_back(start); next < walk.size(); ++next)
      for (std::size_t at = first[walk[next]]; at < first[walk[next] + 1]; ++at)
        if (int &place = places[neighbours[at]]; !place) {
          place = static_cast<int>(walk.size());
          walk.push_back(neighbours[at]);
        }
  };
  for (int point = 1; point < lowered.points; ++point)
    if (!places[point]) {
      // A first walk finds an end, from which the second has only one front.
      const std::size_t placed = walk.size();
      walk_from(point);
      const int end = walk.back();
      for (; walk.size() > placed; walk.pop_back())
        places[walk.back()] = 0;
      walk_from(end);
    }

  std::int64_t own_span = 0, walk_span = 0;
  for_each_pair([&](int x, int y) {
    own_span += std::abs(x - y);
    walk_span += std::abs(places[x] - places[y]);
  });
  if (own_span < 16 * walk_span)
    std::iota(places.begin(), places.end(), 0);
  return places;
}

// The same constraints, ordered by the last place among their points.
template <class Number>
Lowered<Number> in_sweep_order(const Lowered<Number> &lowered, auto place_of) {
  std::vector<std::pair<int, std::uint32_t>> keys;
  for (std::uint32_t row = 0; row < lowered.constraints(); ++row) {
    int last = 0;
    for (std::size_t at = lowered.first_literal[lowered.first_disjunct[row]];
         at < lowered.first_literal[lowered.first_disjunct[row + 1]]; ++at)
      if (const auto &literal = lowered.literals[at]; !literal.is_flag())
        last = std::max({last, place_of(literal.x), place_of(literal.y)});
    keys.emplace_back(last, row);
  }
  std::ranges::sort(keys);
  Lowered<Number> ordered;
  ordered.points = lowered.points;
  ordered.flags = lowered.flags;
  ordered.literals.reserve(lowered.literals.size());
  ordered.first_literal.reserve(lowered.first_literal.size());
  for (std::size_t place = 0; place < keys.size(); ++place) {
    // Each of three look-ups waits for the one before it.
    if (constexpr std::size_t kStep = 8; place + 3 * kStep < keys.size()) {
      const auto row_after = [&](int steps) { return keys[place + steps * kStep].second; };
      prefetch(&lowered.first_disjunct[row_after(3)]);
      prefetch(&lowered.origins[row_after(3)]);
      prefetch(&lowered.first_literal[lowered.first_disjunct[row_after(2)]]);
      prefetch(lowered.literals.data() +
               lowered.first_literal[lowered.first_disjunct[row_after(1)]]);
    }
    const std::uint32_t row = keys[place].second;
    for (auto at = lowered.first_disjunct[row]; at < lowered.first_disjunct[row + 1]; ++at) {
      const auto disjunct = lowered.disjunct(at);
      ordered.literals.insert(ordered.literals.end(), disjunct.begin(), disjunct.end());
      ordered.close_disjunct();
    }
    ordered.close_constraint(lowered.origins[row]);
  }
  return ordered;
}

} // namespace dtp
