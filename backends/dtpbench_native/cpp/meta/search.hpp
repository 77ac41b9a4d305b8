// Figure 1 as a loop, step for step as in meta/search.py. Invariant: `choices_` holds every node
// on the current path that has a value left to try.
#pragma once

#include <algorithm>

#include "meta/forward_checking.hpp"

namespace dtp::meta {

struct Strategy {
  bool prefer_negative;
  bool semantic_branching;
  bool skip_implied;
};

template <class Number, class Filter> class Search {
public:
  Search(State<Number> &state, Strategy strategy)
      : distances_(state.distances), domains_(state.domains), effort_(state.effort),
        strategy_(strategy), filter_(state) {}

  bool csp_dtp_solver() {
    bool consistent = !domains_.any_empty() && filter_root();
    while (consistent || !choices_.empty()) {
      // More than a pass of the filter or of the ordering can cost.
      effort_.spend(domains_.literal_count() + domains_.values());
      std::span<const int> values;
      if (consistent) {
        if (domains_.all_assigned())
          return true;
        values = domains_.assign(domains_.select_variable());
        if (strategy_.skip_implied && any_implied(values))
          continue;
      } else {
        const Choice choice = choices_.back();
        choices_.pop_back();
        distances_.undo(choice.edges);
        domains_.undo(choice.removals);
        if (strategy_.semantic_branching && !assume_negation(choice.values.front()))
          continue;
        values = choice.values.subspan(1);
      }
      if (values.size() > 1)
        choices_.push_back({distances_.mark(), domains_.mark(), values});
      ++effort_.nodes;
      consistent = check_consistency(domains_.literals(values.front()));
    }
    return false;
  }

private:
  struct Choice {
    std::size_t edges;
    std::size_t removals;
    std::span<const int> values; // The one being tried, and those after it.
  };

  bool filter_root() {
    std::vector<typename Distances<Number>::Change> diagonal;
    for (int point = 0; point < distances_.points(); ++point)
      diagonal.push_back({point * (distances_.points() + 1), 0});
    filter_.note(diagonal);
    return filter_.filter();
  }

  bool check_consistency(std::span<const Literal<Number>> literals) {
    for (const auto &literal : literals) {
      if (distances_.impossible(literal)) {
        filter_.forget();
        return false;
      }
      if (!distances_.implied(literal))
        filter_.note(distances_.add(literal));
    }
    return filter_.filter();
  }

  bool any_implied(std::span<const int> values) const {
    const auto implied = [&](const Literal<Number> &p) { return distances_.implied(p); };
    return std::ranges::any_of(
        values, [&](int value) { return std::ranges::all_of(domains_.literals(value), implied); });
  }

  // Semantic branching, where the failed value's negation is one literal.
  bool assume_negation(int failed) {
    int open = 0;
    Literal<Number> negation{};
    for (const auto &literal : domains_.literals(failed))
      if (!distances_.implied(literal)) {
        ++open;
        negation = literal.negated();
      }
    return open != 1 || check_consistency({&negation, 1});
  }

  Distances<Number> &distances_;
  Domains<Number> &domains_;
  Effort &effort_;
  Strategy strategy_;
  Filter filter_;
  std::vector<Choice> choices_;
};

} // namespace dtp::meta
