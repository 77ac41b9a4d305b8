// The two things a search is assembled from, beside its clauses.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "proof/trace.hpp"
#include "sat/trail.hpp"

namespace dtp {

enum class Step { kConflict, kProgress, kFixpoint };

// The work after which a propagator hands back, so that the clock is read.
inline constexpr std::int64_t kShortStretch = 100'000;

// Keeps the edges of the true literals free of negative cycles.
template <class Trail> class Propagator {
public:
  using Literal = typename Trail::Literal;

  virtual ~Propagator() = default;

  // Takes in what the formula has gained: at level 0, unless the search itself added it.
  virtual void catch_up() = 0;
  // Does a short stretch of work. On a conflict, appends true literals that cannot all hold.
  virtual Step propagate(std::vector<Literal> &conflict) = 0;
  // Appends literals, true before `position`, that imply `needed`, which that event implies too.
  virtual void explain(Position position, Literal needed, std::vector<Literal> &out) = 0;
  // For a trace. Where no step is given, the literals form a negative cycle.
  virtual StepId step_of(Reason) const { return 0; }
  virtual std::optional<StepId> step_of_conflict() const { return std::nullopt; }
  // Forgets the events from `end` on.
  virtual void backtrack(Position end) = 0;
  // At a fixpoint, writes times that keep every true literal's edge.
  virtual void publish_times() = 0;

  // Rough memory accesses so far, for the watchdog.
  std::int64_t work = 0;
};

template <class Literal> class Brancher {
public:
  virtual ~Brancher() = default;

  virtual void catch_up() = 0;
  // Called as a search begins.
  virtual void begin() {}
  // An open literal, or nothing once every constraint is satisfied. A brancher that has added to
  // the formula returns kTrue, and is asked again.
  virtual std::optional<Literal> choose() = 0;
  // At a restart: the level up to which it would only make the same decisions again.
  virtual Level level_to_keep(Level least) { return least; }
  // Called before the trail goes back to `level`.
  virtual void before_backtrack(Level) {}
  // Called with the literals that took part in a conflict.
  virtual void reward(std::span<const Literal>) {}
};

} // namespace dtp
