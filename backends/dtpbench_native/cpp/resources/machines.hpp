// Reasons about all the tasks of a machine at once. Clauses over pairs need exponentially many
// steps to see that tasks do not fit between two times; adding up their durations takes one.
//
// A machine is waiting if a window of its tasks has narrowed since it was last checked.
#pragma once

#include "sat/propagator.hpp"
#include "temporal/formula.hpp"

namespace dtp {

class Machines {
public:
  // A machine with more work than `most_load` is left to the clauses, so that no sum overflows.
  Machines(const Formula<std::int64_t> &formula, const BoundTrail &trail, std::int32_t most_load)
      : formula_(formula), trail_(trail), most_load_(most_load) {}

  void catch_up();
  // A point's window has narrowed.
  void notice(Var point);
  Step propagate(std::vector<BoundLit> &conflict, std::int64_t &work);
  void backtrack();

private:
  // A task, with its window as last read.
  struct Slot {
    View start;
    std::int32_t duration;
    std::int32_t release = 0, deadline = 0;
  };
  struct Machine {
    // By falling release.
    std::vector<Slot> slots;
    bool waiting = false;
  };

  void read_windows(std::vector<Slot> &slots) const;
  static bool find_overload(std::span<const Slot> slots, std::vector<BoundLit> &conflict);

  const Formula<std::int64_t> &formula_;
  const BoundTrail &trail_;
  const std::int32_t most_load_;
  std::vector<Machine> machines_;
  std::vector<std::vector<std::uint32_t>> machines_of_;
  std::vector<std::uint32_t> waiting_;
  std::size_t known_ = 0;
};

} // namespace dtp
