// Revises a variable's arcs with a pair test only where it can fail: a live value clashes with a
// literal only if that literal would shorten the value's own distance. The argument is in
// meta/incremental_arc_consistency.py. Between calls, no value is marked and `lost_` is all zero.
#pragma once

#include "meta/forward_checking.hpp"

namespace dtp::meta {

template <class Number> class IncrementalReviser {
public:
  IncrementalReviser(State<Number> &state, IncrementalForwardChecking<Number> &amv)
      : state_(state), amv_(amv), marked_(state.domains.values()),
        lost_(state.domains.variables()) {}

  bool revise_arcs_of(int variable) {
    auto &domains = state_.domains;
    bool first_survivor = true;
    const bool consistent = domains.all_values(variable, [&](int value) {
      const bool supported = mark_clashes_with(value);
      if (supported && std::exchange(first_survivor, false))
        unsupported_ = clashes_;
      else if (supported)
        std::erase_if(unsupported_, [&](int each) { return !marked_.contains(each); });
      unmark_clashes();
      return supported || domains.remove(value);
    });
    if (!consistent)
      return false;
    // This empties no domain: a value that clashed with a whole one was removed above.
    std::sort(unsupported_.begin(), unsupported_.end());
    for (const int value : unsupported_)
      domains.remove(value);
    return true;
  }

private:
  // Returns whether every other variable keeps a value that does not clash.
  bool mark_clashes_with(int value) {
    const auto &domains = state_.domains;
    const int variable = domains.variable_of(value);
    const auto sibling = [&](int each) { return domains.variable_of(each) == variable; };
    bool supported = true;
    const auto mark = [&](int each) {
      if (!marked_.contains(each)) {
        marked_.flip(each);
        clashes_.push_back(each);
        const int other = domains.variable_of(each);
        supported &= ++lost_[other] < domains.size(other);
      }
      return true;
    };
    for (const auto &literal : domains.literals(value)) {
      ++state_.effort.screens;
      if (state_.distances.implied(literal))
        continue;
      state_.effort.screens += literal.is_flag() ? 0 : 2 * state_.distances.points();
      state_.effort.spend(domains.literal_count());
      state_.distances.paths_through(literal, [&](int cell, Number length) {
        amv_.all_ruled_out(cell, length, sibling, mark);
      });
    }
    return supported;
  }

  void unmark_clashes() {
    for (const int value : clashes_) {
      marked_.flip(value);
      lost_[state_.domains.variable_of(value)] = 0;
    }
    clashes_.clear();
  }

  State<Number> &state_;
  IncrementalForwardChecking<Number> &amv_;
  BitSet marked_;
  std::vector<int> lost_;
  std::vector<int> clashes_;
  std::vector<int> unsupported_;
};

} // namespace dtp::meta
