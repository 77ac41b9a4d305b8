// Moves a solution's points as early as its chosen disjuncts allow, with none before time 0.
//
// A propagator's times are valid but arbitrary; these are the ones a planner expects. The given
// times make every slack non-negative, so Dijkstra's algorithm finds how far each point can move.
#pragma once

#include <algorithm>
#include <queue>
#include <stdexcept>

#include "temporal/formula.hpp"

namespace dtp {

template <class Number>
void move_earliest(const Formula<Number> &formula, std::span<const Lit> assumptions,
                   Assignment<Number> &solution) {
  struct Link {
    int from, next;
    Number excess;
  };
  std::vector<Link> links;
  links.reserve(formula.constraints.size());
  std::vector<int> first_into(formula.points(), -1);
  const auto keep = [&](Lit lit) {
    if (const auto &edge = formula.edge(lit)) {
      links.push_back({edge.from, first_into[edge.to], solution.excess(edge)});
      first_into[edge.to] = static_cast<int>(links.size() - 1);
    }
  };
  std::ranges::for_each(assumptions, keep);
  for (std::size_t row = 0; row < formula.constraints.size(); ++row)
    if (const std::optional<Lit> disjunct = solution.satisfied_disjunct(formula, row))
      formula.for_each_part(*disjunct, keep);
    else
      throw std::logic_error("the search ended with a constraint violated");

  using Entry = std::pair<Number, int>;
  std::vector<Number> retreat = solution.times;
  std::vector<Entry> entries;
  for (int point = 0; point < formula.points(); ++point)
    entries.emplace_back(retreat[point], point);
  std::priority_queue queue(std::greater<Entry>{}, std::move(entries));
  while (!queue.empty()) {
    const auto [distance, point] = queue.top();
    queue.pop();
    if (retreat[point] < distance)
      continue;
    for (int link = first_into[point]; link >= 0; link = links[link].next) {
      const int from = links[link].from;
      if (const Number most = distance - links[link].excess; most < retreat[from])
        queue.emplace(retreat[from] = most, from);
    }
  }
  for (int point = 0; point < formula.points(); ++point)
    solution.times[point] = solution.times[point] - retreat[point];
}

} // namespace dtp
