// Neighbourhood search, for any instance: frees a few tasks of a solution, keeps the others in
// their partial order, and lets clause learning put the few back.
//
// Tasks far before the freed ones are tied to time zero, and those far behind to the goal's point,
// so a neighbourhood's search is small however large the instance. Each kind grows while it is
// searched to the end, and shrinks while it is not.
#pragma once

#include "engine/scheduler.hpp"
#include "improve/tactic.hpp"
#include "resources/contraction.hpp"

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
  enum Kind { kStretch, kScattered, kResources, kChains, kKinds };

  void search_one(Watchdog &);
  std::span<const int> choose(Kind, int size);
  void free_chains(std::span<const int> region, int size);
  Contraction tie_outside(std::span<const int> region, std::span<const Atom> kept_order,
                          std::vector<Time> &times) const;
  std::optional<Instance> subproblem(std::span<const int> region, Contraction &);
  Schedule shaken(const Instance &, Schedule);

  Board &board_;
  Draws draws_;
  Schedule current_;
  Time seen_ = kNever;
  // Whether nothing pulls a task towards a later one, so that far tasks lose nothing by being tied.
  bool only_forward_ = true;
  double sizes_[kKinds], searches_[kKinds] = {};
  // The points that a plain constraint joins to each point.
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> by_start_;
  std::vector<bool> freed_;
  std::int64_t idle_ = 0;
  Counters counters_;
};

} // namespace dtp
