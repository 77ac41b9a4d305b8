// The incremental solver that Python sees.
//
// It begins with the cheap repair search. The first time that runs out of patience, the full
// search takes over for good, and keeps its learnt clauses from one call to the next.
#pragma once

#include <unordered_set>

#include "engine/assemble.hpp"
#include "temporal/earliest.hpp"
#include "temporal/encoder.hpp"

namespace dtp {

template <class Number> class Engine {
public:
  explicit Engine(const Options &options)
      : options_(options),
        repairing_(options.method == Method::kAutomatic || options.method == Method::kGraph) {}

  void add(const Lowered<Number> &lowered) { encoder_.add(lowered); }

  Verdict solve(std::span<const LoweredLiteral<Number>> assumptions, Watchdog &watchdog) {
    assumed_.clear();
    for (const auto &literal : assumptions)
      assumed_.push_back(encoder_.encode(literal));
    space_.solution.grow(formula_);
    Verdict verdict = Verdict::kUnknown;
    if (repairing_) {
      if (!assembly_.solver)
        assembly_ = assemble_repair(space_);
      verdict = assembly_.solver->solve(assumed_, watchdog, repair_patience());
      if (verdict != Verdict::kUnknown) {
        fruitful_conflicts_ = counters().conflicts;
      } else if (repair_patience() < 0) {
        repairing_ = false;
        retire();
      }
    }
    if (!repairing_)
      verdict = search(watchdog);
    if (verdict == Verdict::kSat) {
      assembly_.solver->publish(space_.solution.values);
      move_earliest<Number>(formula_, assumed_, space_.solution);
    }
    return verdict;
  }

  const Formula<Number> &formula() const { return formula_; }
  const Assignment<Number> &solution() const { return space_.solution; }
  Method method() const { return assembly_.method; }

  // The positions of assumptions that cannot hold together.
  std::vector<std::size_t> core() const {
    std::unordered_set<View> blamed;
    for (const Lit lit : assembly_.solver->core())
      blamed.insert(lit.view);
    std::vector<std::size_t> positions;
    for (std::size_t position = 0; position < assumed_.size(); ++position)
      if (blamed.erase(assumed_[position].view))
        positions.push_back(position);
    return positions;
  }

  Counters counters() const {
    Counters total = retired_;
    if (assembly_.solver)
      assembly_.solver->add_counters_to(total);
    return total;
  }

private:
  // The conflicts that it may still spend. Calls that time out draw on one allowance.
  std::int64_t repair_patience() const {
    return repair_allowance(formula_) - (counters().conflicts - fruitful_conflicts_);
  }

  void retire() {
    retired_ = counters();
    assembly_ = {};
  }

  bool is_outgrown() const {
    if constexpr (std::is_integral_v<Number>)
      return formula_.path_bound > assembly_.longest_path ||
             formula_.points() > assembly_.most_points;
    return false;
  }

  Verdict search(Watchdog &watchdog) {
    if (is_outgrown())
      retire();
    if (!assembly_.solver)
      assembly_ = assemble_search(space_, options_);
    space_.guide.resize(formula_.variables());
    for (Var var = 0; var < formula_.variables(); ++var) {
      const Lit lit = Lit::of(var);
      // Where neither of a variable's edges holds, the nearer one is the better guess.
      const auto &edge = formula_.edge(lit);
      const auto &solution = space_.solution;
      space_.guide[var] = edge ? solution.excess(edge) < solution.excess(formula_.edge(~lit))
                               : solution.satisfies(formula_, lit);
    }
    return assembly_.solver->solve(assumed_, watchdog, std::numeric_limits<std::int64_t>::max());
  }

  const Options options_;
  Encoder<Number> encoder_;
  const Formula<Number> &formula_ = encoder_.formula();
  Workspace<Number> space_{formula_};
  Assembly assembly_;
  bool repairing_;
  std::vector<Lit> assumed_;
  Counters retired_;
  std::int64_t fruitful_conflicts_ = 0;
};

} // namespace dtp
