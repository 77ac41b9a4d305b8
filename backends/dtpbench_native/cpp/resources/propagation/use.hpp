// A claim on a resource as the propagators see it, and the way in which they deduce.
#pragma once

#include "resources/groups.hpp"
#include "sat/propagator.hpp"

namespace dtp {

// A moment, with the view that bounds its point from above.
struct Hand {
  View view;
  std::int32_t offset;

  std::int32_t earliest(const BoundTrail &trail) const { return offset - trail.limit(view ^ 1); }
  std::int32_t latest(const BoundTrail &trail) const { return offset + trail.limit(view); }
  BoundLit from(Time time) const { return {view ^ 1, static_cast<std::int32_t>(offset - time)}; }
  BoundLit until(Time time) const { return {view, static_cast<std::int32_t>(time - offset)}; }
};

// While `present` holds, the end is at least `least` after the start, and `least` is above 0.
struct Use {
  Hand start, end;
  std::int32_t least, amount;
  Lit present = kTrue;
  // Null for a closed period.
  const Task *task = nullptr;
};

// Keeps the reason for each deduction until it is undone.
class Deductions {
public:
  explicit Deductions(BoundTrail &trail) : trail(trail) {}

  // The true literals that the next deduction or conflict rests on.
  void because(BoundLit literal) { literals_.push_back(literal); }
  void because_present(const Use &use) {
    if (use.present != kTrue)
      because(use.present);
  }

  // Returns false on a conflict.
  bool deduce(BoundLit literal) {
    if (trail.is_false(literal)) {
      because(~literal);
      return fail();
    }
    if (trail.is_true(literal)) {
      literals_.resize(starts_.back());
      return true;
    }
    positions_.push_back(trail.size());
    trail.assign(literal, {Reason::kResource, static_cast<std::uint32_t>(starts_.size() - 1)});
    starts_.push_back(literals_.size());
    return true;
  }

  bool fail() {
    conflict.assign(literals_.begin() + starts_.back(), literals_.end());
    literals_.resize(starts_.back());
    failed = true;
    return false;
  }

  void explain(Reason reason, std::vector<BoundLit> &out) const {
    out.insert(out.end(), literals_.begin() + starts_[reason.data],
               literals_.begin() + starts_[reason.data + 1]);
  }

  void backtrack(Position end) {
    for (; !positions_.empty() && positions_.back() >= end; positions_.pop_back())
      starts_.pop_back();
    literals_.resize(starts_.back());
    failed = false;
  }

  BoundTrail &trail;
  std::vector<BoundLit> conflict;
  bool failed = false;
  std::int64_t work = 0;

private:
  std::vector<BoundLit> literals_;
  std::vector<std::size_t> starts_{0};
  std::vector<Position> positions_;
};

} // namespace dtp
