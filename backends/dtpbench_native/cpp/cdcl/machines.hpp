// Reasons about all the tasks of a machine at once. Clauses over pairs need exponentially many
// steps to see that tasks do not fit between two times; adding up their durations takes one.
#pragma once

#include "cdcl/formula.hpp"
#include "cdcl/propagator.hpp"

namespace dtp {

class Machines {
public:
  Machines(const Formula<std::int64_t> &formula, BoundTrail &trail)
      : formula_(formula), trail_(trail) {}

  void catch_up();
  // A point's window has narrowed.
  void notice(Var point);
  Step propagate(std::vector<BoundLit> &conflict, std::int64_t &work);
  static bool gave(Reason reason) { return reason.data & kMark; }
  void explain(Reason reason, BoundLit needed, std::vector<BoundLit> &out) const;
  void backtrack(Position end);

private:
  static constexpr std::uint32_t kMark = 1u << 31;

  // `view` is the start, or in mirrored time the negated start; the window is as last read.
  struct Slot {
    View view;
    std::int32_t duration, offset;
    std::int32_t release = 0, deadline = 0;
  };
  struct Machine {
    // Forwards, and in mirrored time; both by falling release.
    std::vector<Slot> slots[2];
    bool waiting = false;
  };
  struct Deduction {
    Position position;
    std::uint32_t first, last;
    std::int32_t limit;
  };

  void read_windows(std::vector<Slot> &slots) const;
  bool check(std::vector<Slot> &slots, bool prune, std::vector<BoundLit> &conflict);

  const Formula<std::int64_t> &formula_;
  BoundTrail &trail_;
  std::vector<Machine> machines_;
  std::vector<std::vector<std::uint32_t>> machines_of_;
  std::vector<std::uint32_t> waiting_;
  std::vector<Deduction> deductions_;
  std::vector<BoundLit> premises_;
  std::size_t known_ = 0;
};

} // namespace dtp
