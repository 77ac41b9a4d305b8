// Branching for circuits: on the variable that was last in a conflict.
//
// It follows the conflicts as closely as a fast decay would, without the cost of a heap.
#pragma once

#include "sat/branching/ordered.hpp"
#include "sat/branching/queue.hpp"

namespace dtp {

class RecencyBrancher final : public OrderedBrancher<BooleanTrail, RecencyQueue> {
public:
  using OrderedBrancher::OrderedBrancher;

  // A conjunction that is true settles all its parts; one that is false settles nothing.
  std::optional<Lit> choose() override {
    const auto choice = OrderedBrancher::choose();
    if (choice && !formula_.parts[choice->var()].empty())
      return Lit::of(choice->var());
    return choice;
  }

  void reward(std::span<const Lit> involved) override { order_.renew(involved); }
};

} // namespace dtp
