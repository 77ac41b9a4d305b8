// A problem as the searches see it: clauses, and the edge that each literal switches on.
//
// It only ever grows, so a search catches up by reading on from where it stopped.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/lowered.hpp"
#include "sat/boolean_formula.hpp"

namespace dtp {

// `time[to] - time[from] <= length`
template <class Number> struct Edge {
  int from = -1;
  int to = -1;
  Number length{};

  explicit operator bool() const { return from >= 0; }
};

// Either `second` is at least `first_gap` after `first`, or `first` is `second_gap` after `second`.
template <class Number> struct Exclusion {
  int first, second;
  Number first_gap, second_gap;
};

// Whether two disjuncts are single bounds on one difference that cannot hold together.
template <class Number>
bool are_opposed(std::span<const LoweredLiteral<Number>> left,
                 std::span<const LoweredLiteral<Number>> right) {
  if (left.size() != 1 || right.size() != 1)
    return false;
  const auto &a = left[0], &b = right[0];
  return !a.is_flag() && a.x != a.y && a.x == b.y && a.y == b.x && a.limit + b.limit < Number{};
}

// For two opposed bounds.
template <class Number>
std::optional<Exclusion<Number>> exclusion_of(const LoweredLiteral<Number> &a,
                                              const LoweredLiteral<Number> &b) {
  if (a.limit <= Number{} && b.limit <= Number{})
    return Exclusion<Number>{a.x, b.x, -a.limit, -b.limit};
  return std::nullopt;
}

template <class Number> struct Formula : BooleanFormula {
  int points() const { return static_cast<int>(point_variables.size()); }
  const Edge<Number> &edge(Lit lit) const { return edges[lit.view]; }
  int place(int point) const { return point < std::ssize(places) ? places[point] : point; }
  bool is_two_bounds(std::span<const Lit> disjuncts) const {
    return disjuncts.size() == 2 && edge(disjuncts[0]) && edge(disjuncts[1]);
  }

  std::vector<Edge<Number>> edges;
  std::vector<Exclusion<Number>> exclusions;
  // Where the first points come in repair's sweep; any other comes at its own number.
  std::vector<int> places;
  // The number of pairs of points that some edge joins.
  std::size_t pairs = 0;
  // At least the size of any simple path's length.
  Number path_bound{};
};

// Where a formula's trace shows that there is no solution. Empty if the formula is null.
template <class Number> struct Refutation {
  std::shared_ptr<const Formula<Number>> formula;
  std::vector<Word> ending;
};

// A value for every point and flag. It need not be a solution.
template <class Number> struct Assignment {
  std::vector<Number> times;
  // By variable; only the flags' entries count.
  std::vector<bool> values;

  void grow(const Formula<Number> &formula) {
    times.resize(formula.points());
    values.resize(formula.variables());
  }

  // By how much the times overstep an edge; zero or less if they keep it.
  Number excess(const Edge<Number> &edge) const {
    return times[edge.to] - times[edge.from] - edge.length;
  }

  bool satisfies(const Formula<Number> &formula, Lit disjunct) const {
    if (const auto &edge = formula.edge(disjunct))
      return excess(edge) <= Number{};
    bool all = true;
    formula.for_each_part(disjunct, [&](Lit lit) {
      const auto &edge = formula.edge(lit);
      all = all && (edge ? excess(edge) <= Number{} : values[lit.var()] == lit.positive());
    });
    return all;
  }

  std::optional<Lit> satisfied_disjunct(const Formula<Number> &formula, std::size_t row) const {
    for (const Lit disjunct : formula.constraints[row])
      if (satisfies(formula, disjunct))
        return disjunct;
    return std::nullopt;
  }
};

} // namespace dtp
