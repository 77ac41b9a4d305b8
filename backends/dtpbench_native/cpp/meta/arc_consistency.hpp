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
  PairwiseReviser(State<Number> &state, IncrementalForwardChecking<Number> &)
      : state_(state), values_(state.domains.values()) {}

  bool revise_arcs_of(int variable) {
    const auto &domains = state_.domains;
    state_.effort.spend(domains.values());
    // The live values in one array, where each domain is a run.
    int *last = values_.data();
    domains.live().all_of([&](int value) { return *last++ = value, true; });
    const auto earlier = [&](int value) { return domains.variable_of(value) < variable; };
    int *const own = std::partition_point(values_.data(), last, earlier);
    const std::size_t own_size = domains.size(variable);
    return domains.with_literals([&](auto literals) {
      Domain first(own, own_size);
      for (int *next = values_.data(); next != last;) {
        if (next == own) {
          next += own_size;
          continue;
        }
        Domain second(next, domains.size(domains.variable_of(*next)));
        next += second.size();
        if (!keep_supported(first, second, literals) || !keep_supported(second, first, literals))
          return false;
      }
      return true;
    });
  }

private:
  using Domain = std::span<int>;

  // One direction of Revise. Returns whether a value is left.
  bool keep_supported(Domain &domain, Domain other, auto literals) {
    std::size_t kept = 0;
    for (const int value : domain)
      if (is_supported(value, other, literals)) [[likely]]
        domain[kept++] = value;
      else
        state_.domains.remove(value);
    domain = domain.first(kept);
    return kept > 0;
  }

  bool is_supported(int value, Domain other, auto literals) {
    for (const int candidate : other) {
      if (compatible(literals(value), literals(candidate))) [[likely]]
        return true;
      state_.effort.spend(1);
    }
    return false;
  }

  bool compatible(auto ps, auto qs) {
    for (const auto &p : ps) {
      if constexpr (decltype(qs)::extent != 1)
        state_.effort.spend(qs.size());
      for (const auto &q : qs) {
        ++state_.effort.checks;
        if (state_.distances.clash(p, q))
          return false;
      }
    }
    return true;
  }

  State<Number> &state_;
  std::vector<int> values_;
};

} // namespace dtp::meta
