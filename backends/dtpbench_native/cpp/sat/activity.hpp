// Branches on the variable that took most part in recent conflicts.
//
// A variable whose constraints all hold already is set aside until the search backtracks: giving
// it a value would only add an edge that no solution needs. Every open variable of an unsatisfied
// constraint is in the heap.
#pragma once

#include <algorithm>
#include <random>

#include "sat/boolean_formula.hpp"
#include "sat/heap.hpp"
#include "sat/propagator.hpp"
#include "sat/settings.hpp"

namespace dtp {

template <class Trail> class ActivityBrancher : public Brancher<typename Trail::Literal> {
public:
  using Literal = typename Trail::Literal;

  // `guide` has the value to try first for each variable, and is read anew by every search.
  ActivityBrancher(const BooleanFormula &formula, const Trail &trail,
                   const std::vector<bool> &guide, const Settings &settings)
      : formula_(formula), trail_(trail), guide_(guide), settings_(settings),
        random_(settings.seed) {}

  void catch_up() override {
    while (heap_.variables() < formula_.variables())
      heap_.add_variable(static_cast<double>(random_() >> 11) * 0x1p-63);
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
    return preferred(heap_.take(trail_.level()));
  }

  Level level_to_keep(Level level) override {
    const std::optional<Var> next = most_active();
    while (next && level < trail_.level() &&
           activity(trail_[trail_.end_of(level)].literal.var()) > activity(*next))
      ++level;
    return level;
  }

  void before_backtrack(Level level) override {
    heap_.restore(level);
    for (Position position = trail_.end_of(level); position < trail_.size(); ++position)
      phases_[trail_[position].literal.var()] = Lit{trail_[position].literal.view}.positive();
  }

  void reward(std::span<const Literal> involved) override {
    const double amount = settings_.favour_small_conflicts
                              ? increment_ * kUsualConflict / static_cast<double>(involved.size())
                              : increment_;
    for (const Literal literal : involved)
      heap_.raise(literal.var(), amount);
    increment_ /= settings_.decay;
    if (increment_ > kLargest) {
      heap_.scale(1 / kLargest);
      increment_ /= kLargest;
    }
    per_increment_ = 1 / increment_;
  }

protected:
  std::optional<Var> most_active() {
    return heap_.first(trail_.level(), [this](Var var) {
      return trail_.is_open(Lit::of(var)) && is_relevant(var);
    });
  }
  void prefer(Lit lit) { phases_[lit.var()] = lit.positive(); }
  double activity(Var var) const { return heap_.activity(var) * per_increment_; }
  Lit preferred(Var var) const { return Lit::of(var, phases_[var]); }

private:
  static constexpr double kLargest = 1e100, kUsualConflict = 30;

  void note_occurrence(Var var) {
    if (occurrences_[var].empty() || occurrences_[var].back() != known_)
      occurrences_[var].push_back(known_);
    heap_.insert(var);
  }

  bool is_relevant(Var var) const {
    return std::ranges::any_of(occurrences_[var], [this](std::uint32_t row) {
      return std::ranges::none_of(formula_.constraints[row],
                                  [this](Lit disjunct) { return trail_.is_true(disjunct); });
    });
  }

  const BooleanFormula &formula_;
  const Trail &trail_;
  const std::vector<bool> &guide_;
  const Settings settings_;
  std::mt19937_64 random_;
  ActivityHeap heap_;
  double increment_ = 1, per_increment_ = 1;
  std::vector<std::uint8_t> phases_;
  std::vector<std::vector<std::uint32_t>> occurrences_;
  std::uint32_t known_ = 0;
};

} // namespace dtp
