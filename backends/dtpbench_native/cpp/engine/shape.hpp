// Chooses how to search from a formula's shape.
#pragma once

#include <algorithm>

#include "temporal/formula.hpp"

namespace dtp {

enum class Method { kAutomatic, kDense, kSparse, kGraph };

// Past this a matrix costs more than its deductions save.
inline constexpr int kMostDensePoints = 1000;
// Past this, bounds ripple too far.
inline constexpr int kMostSparsePoints = 10'000;
// Past this, repair gets longer: the full search pays for every constraint at every restart.
inline constexpr int kMostSmallPoints = 1000;

// Whether bounds can carry the problem, and most of so many constraints keep two tasks apart.
template <class Number> bool is_schedule(const Formula<Number> &formula, std::size_t constraints) {
  return 2 * formula.exclusions.size() > constraints && formula.points() <= kMostSparsePoints;
}

inline std::size_t count_choices(const BooleanFormula &formula) {
  std::size_t choices = 0;
  for (std::size_t row = 0; row < formula.constraints.size(); ++row)
    choices += formula.constraints[row].size() > 1;
  return choices;
}

inline Method best_method(const Formula<std::int64_t> &formula) {
  // Pairs that form a tree close no cycle that the clauses do not already rule out.
  if (formula.pairs < static_cast<std::size_t>(formula.points()))
    return Method::kGraph;
  if (is_schedule(formula, count_choices(formula)))
    return Method::kSparse;
  const bool tangled = formula.pairs >= 5 * static_cast<std::size_t>(formula.points());
  return formula.points() <= (tangled ? kMostDensePoints : kMostDensePoints / 3) ? Method::kDense
                                                                                 : Method::kGraph;
}

// Whether it is mostly Boolean structure, as an unrolled automaton is.
inline bool is_circuit(const BooleanFormula &formula) {
  return formula.flag_variables.size() > 2 * formula.point_variables.size();
}

// A matrix saves such a circuit too few conflicts to pay for itself.
inline bool is_loosely_timed_circuit(const Formula<std::int64_t> &formula) {
  return is_circuit(formula) && formula.pairs < 7 * static_cast<std::size_t>(formula.points()) &&
         !is_schedule(formula, count_choices(formula));
}

// The conflicts after which repair gives way to the full search.
template <class Number> std::int64_t repair_allowance(const Formula<Number> &formula) {
  const auto constraints = static_cast<std::int64_t>(formula.constraints.size());
  if (is_schedule(formula, formula.constraints.size()))
    return 20 + formula.points() / 2;
  return 20 + constraints / (formula.points() > kMostSmallPoints ? 2 : 20);
}

// Looking ahead costs the square of the number of choices, and sees only those between two bounds.
inline bool suits_lookahead(const Formula<std::int64_t> &formula) {
  constexpr std::size_t kMostChoicesPerPoint = 15;
  std::size_t choices = 0, plain = 0;
  for (std::size_t row = 0; row < formula.constraints.size(); ++row) {
    const auto lits = formula.constraints[row];
    choices += lits.size() > 1;
    plain += formula.is_two_bounds(lits);
  }
  return 10 * plain >= 9 * choices && choices <= kMostChoicesPerPoint * formula.points();
}

// The point that schedules are measured from: the one in most constraints without a choice.
inline int best_anchor(const Formula<std::int64_t> &formula) {
  std::vector<int> degrees(formula.points());
  for (std::size_t row = 0; row < formula.constraints.size(); ++row)
    if (const auto disjuncts = formula.constraints[row]; disjuncts.size() == 1)
      if (const auto &edge = formula.edge(disjuncts[0])) {
        ++degrees[edge.from];
        ++degrees[edge.to];
      }
  return static_cast<int>(std::ranges::max_element(degrees) - degrees.begin());
}

} // namespace dtp
