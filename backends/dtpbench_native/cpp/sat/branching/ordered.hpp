// Branches on the first variable of an order, with the value that it last had.
//
// A variable whose constraints all hold already is set aside until the search backtracks: giving
// it a value would only add an edge that no solution needs. Every open variable of an unsatisfied
// constraint is in the order.
#pragma once

#include <algorithm>
#include <random>

#include "sat/boolean_formula.hpp"
#include "sat/propagator.hpp"
#include "sat/settings.hpp"

namespace dtp {

template <class Trail, class Order>
class OrderedBrancher : public Brancher<typename Trail::Literal> {
public:
  using Literal = typename Trail::Literal;

  // `guide` has the value to try first for each variable, and is read anew by every search.
  OrderedBrancher(const BooleanFormula &formula, const Trail &trail, const std::vector<bool> &guide,
                  const Settings &settings)
      : formula_(formula), trail_(trail), settings_(settings), guide_(guide),
        random_(settings.seed) {}

  void catch_up() override {
    while (order_.variables() < formula_.variables())
      order_.add_variable(static_cast<double>(random_() >> 11) * 0x1p-63);
    occurrences_.resize(formula_.variables());
    for (; known_ < formula_.constraints.size(); ++known_)
      for (const Lit disjunct : formula_.constraints[known_]) {
        note_occurrence(disjunct.var());
        for (const Lit part : formula_.parts[disjunct.var()])
          note_occurrence(part.var());
      }
    phases_.resize(formula_.variables());
  }

  void begin() override { std::ranges::copy(guide_, phases_.begin()); }

  std::optional<Literal> choose() override {
    if (!most_active())
      return std::nullopt;
    return preferred(order_.take(trail_.level()));
  }

  Level level_to_keep(Level level) override {
    const std::optional<Var> next = most_active();
    while (next && level < trail_.level() &&
           order_.activity(trail_[trail_.end_of(level)].literal.var()) > order_.activity(*next))
      ++level;
    return level;
  }

  void before_backtrack(Level level) override {
    order_.restore(level);
    for (Position position = trail_.end_of(level); position < trail_.size(); ++position)
      phases_[trail_[position].literal.var()] = Lit{trail_[position].literal.view}.positive();
  }

protected:
  std::optional<Var> most_active() {
    return order_.first(trail_.level(), [this](Var var) {
      return trail_.is_open(Lit::of(var)) && is_relevant(var);
    });
  }
  void prefer(Lit lit) { phases_[lit.var()] = lit.positive(); }
  Lit preferred(Var var) const { return Lit::of(var, phases_[var]); }

  const BooleanFormula &formula_;
  const Trail &trail_;
  const Settings settings_;
  Order order_;

private:
  void note_occurrence(Var var) {
    if (occurrences_[var].empty() || occurrences_[var].back() != known_)
      occurrences_[var].push_back(known_);
    order_.insert(var);
  }

  bool is_relevant(Var var) const {
    return std::ranges::any_of(occurrences_[var], [this](std::uint32_t row) {
      return std::ranges::none_of(formula_.constraints[row],
                                  [this](Lit disjunct) { return trail_.is_true(disjunct); });
    });
  }

  const std::vector<bool> &guide_;
  std::mt19937_64 random_;
  std::vector<std::uint8_t> phases_;
  std::vector<std::vector<std::uint32_t>> occurrences_;
  std::uint32_t known_ = 0;
};

} // namespace dtp
