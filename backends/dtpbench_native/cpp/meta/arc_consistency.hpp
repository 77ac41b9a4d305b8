// Figure 2. Invariant, once `filter` has returned true: a variable that it reduced is arc
// consistent with every other. `Reviser` says how one variable's arcs are made so.
#pragma once

#include <deque>

#include "meta/forward_checking.hpp"

namespace dtp::meta {

template <class Number, class Reviser>
class ArcConsistency : public IncrementalForwardChecking<Number> {
public:
  explicit ArcConsistency(State<Number> &state)
      : IncrementalForwardChecking<Number>(state), state_(state), reviser_(state, *this),
        queued_(state.domains.variables()) {}

  bool filter() {
    std::size_t mark = state_.domains.mark();
    bool consistent = IncrementalForwardChecking<Number>::filter();
    while (consistent) {
      for (const int value : state_.domains.removed_since(mark))
        push(state_.domains.variable_of(value));
      mark = state_.domains.mark();
      if (queue_.empty())
        return true;
      consistent = reviser_.revise_arcs_of(pop());
    }
    while (!queue_.empty())
      pop();
    return false;
  }

private:
  void push(int variable) {
    if (!queued_.contains(variable)) {
      queued_.flip(variable);
      queue_.push_back(variable);
    }
  }

  int pop() {
    const int variable = queue_.front();
    queue_.pop_front();
    queued_.flip(variable);
    return variable;
  }

  State<Number> &state_;
  Reviser reviser_;
  std::deque<int> queue_;
  BitSet queued_;
};

// The paper's way: Revise against every other unassigned variable.
template <class Number> class PairwiseReviser {
public:
  PairwiseReviser(State<Number> &state, IncrementalForwardChecking<Number> &) : state_(state) {}

  bool revise_arcs_of(int variable) {
    const auto &domains = state_.domains;
    state_.effort.spend(domains.variables());
    for (int other = 0; other < domains.variables(); ++other)
      if (domains.size(other) && other != variable && !revise(variable, other))
        return false;
    return true;
  }

private:
  bool revise(int first, int second) {
    return keep_supported(first, second) && keep_supported(second, first);
  }

  bool keep_supported(int variable, int other) {
    auto &domains = state_.domains;
    return domains.all_values(variable, [&](int value) {
      const bool unsupported = domains.all_values(other, [&](int v) { return clash(value, v); });
      return !unsupported || domains.remove(value);
    });
  }

  bool clash(int value, int other) {
    const auto others = state_.domains.literals(other);
    for (const auto &p : state_.domains.literals(value)) {
      state_.effort.spend(others.size());
      for (const auto &q : others) {
        ++state_.effort.checks;
        if (state_.distances.clash(p, q))
          return true;
      }
    }
    return false;
  }

  State<Number> &state_;
};

} // namespace dtp::meta
