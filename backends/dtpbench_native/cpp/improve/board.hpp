// What the tactics of one optimisation share: the best solution, and the best bound.
//
// A schedule is checked and tightened before it is kept, so no heuristic has to be trusted.
#pragma once

#include <mutex>

#include "resources/orders.hpp"

namespace dtp {

struct Standing {
  std::shared_ptr<const Schedule> best;
  Time value = kNever;
  // No solution's value is below it. kNever means that there is no solution.
  Time bound = -kNever;
  bool unbounded = false;
  // From the best solution's first time to its last.
  Time span = 0;

  bool is_closed() const { return unbounded || bound >= value; }
};

class Board {
public:
  Board(const Instance &instance, Goal goal) : instance(instance), goal(goal) {}

  const Instance &instance;
  const Goal goal;

  Standing standing() const {
    const std::lock_guard lock(mutex_);
    return standing_;
  }

  // Returns false if it is no solution; otherwise leaves it tightened.
  bool offer(Schedule &schedule) {
    auto bounds = partial_order(instance, schedule);
    if (!bounds)
      return false;
    const bool bounded = minimise_within(*bounds, goal, schedule);
    const auto [first, last] = std::ranges::minmax(schedule.times);
    const std::lock_guard lock(mutex_);
    if (!standing_.unbounded && (!bounded || goal.value(schedule) < standing_.value))
      standing_ = {std::make_shared<Schedule>(schedule), goal.value(schedule), standing_.bound,
                   !bounded, last - first};
    return true;
  }

  void raise_bound(Time bound) {
    const std::lock_guard lock(mutex_);
    standing_.bound = std::max(standing_.bound, bound);
  }

  // The work of an offer, for the watchdog.
  std::int64_t offer_work() const {
    return 30 * std::ssize(instance.tasks) + 15 * std::ssize(instance.plain.literals);
  }

private:
  mutable std::mutex mutex_;
  Standing standing_;
};

} // namespace dtp
