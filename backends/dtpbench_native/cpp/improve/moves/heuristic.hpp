// What the fast tactics share: a view of the instance that follows the best solution's choices.
#pragma once

#include "improve/moves/activities.hpp"
#include "improve/tactic.hpp"

namespace dtp {

class Heuristic : public Tactic {
public:
  Heuristic(Board &board, std::shared_ptr<const Activities> activities, std::uint64_t seed)
      : board_(board), activities_(std::move(activities)), draws_(seed) {}

  void take_turn(Watchdog &watchdog) final {
    if (const Standing now = board_.standing();
        now.value < value_ || !std::exchange(begun_, true)) {
      if (now.best && !activities_->suits(*now.best)) {
        activities_ = std::make_shared<Activities>(board_.instance, board_.goal, *now.best);
        watchdog.expired(board_.offer_work());
        begin();
      } else if (value_ == kNever) {
        begin();
      }
      begun_ = true;
      value_ = now.value;
      if (now.best)
        adopt(activities_->draft_of(*now.best));
    }
    search(watchdog);
  }

protected:
  // Starts afresh on `activities_`.
  virtual void begin() = 0;
  // Takes in a better solution that another tactic has found.
  virtual void adopt(Draft) = 0;
  virtual void search(Watchdog &) = 0;

  // The value to reach. Before the first solution, any that is far off will do.
  Time target() const { return std::min(value_ - 1, Activities::kUndirected); }

  bool offer(const Draft &draft, Watchdog &watchdog) {
    watchdog.expired(board_.offer_work());
    Schedule schedule = activities_->schedule_of(draft);
    if (!board_.offer(schedule))
      return false;
    value_ = std::min(value_, board_.goal.value(schedule));
    return true;
  }

  Board &board_;
  std::shared_ptr<const Activities> activities_;
  Draws draws_;

private:
  Time value_ = kNever;
  bool begun_ = false;
};

} // namespace dtp
