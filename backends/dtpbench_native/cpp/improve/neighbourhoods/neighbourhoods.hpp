// Neighbourhood search, for any instance: frees a few tasks of a solution, keeps the others in
// their partial order, and lets clause learning put the few back.
//
// Each kind of selection grows while it is searched to the end, and shrinks while it is not.
#pragma once

#include "improve/neighbourhoods/selection.hpp"

namespace dtp {

class Neighbourhoods final : public Tactic {
public:
  Neighbourhoods(Board &, std::uint64_t seed);

  bool is_ready(const Standing &standing) const override {
    return standing.best && !board_.instance.tasks.empty();
  }
  void take_turn(Watchdog &) override;
  Counters counters() const override { return counters_; }

private:
  void search_one(Watchdog &);
  Schedule shaken(const Instance &, Schedule);

  Board &board_;
  Draws draws_;
  Schedule current_;
  Time seen_ = kNever;
  std::optional<Selector> selector_;
  double sizes_[Selector::kKinds], searches_[Selector::kKinds] = {};
  std::int64_t idle_ = 0;
  Counters counters_;
};

} // namespace dtp
