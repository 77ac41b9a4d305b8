// Deletes learnt clauses, because every one kept slows propagation.
//
// A clause's activity is how often, and how lately, conflicts used it. The less active half goes,
// but for those of two literals or two levels. Deletions grow rarer, so the search must end.
#pragma once

#include <cmath>

#include "sat/clauses.hpp"
#include "sat/settings.hpp"

namespace dtp {

template <class Trail> class Reducer {
public:
  Reducer(Trail &trail, Clauses<Trail> &clauses, const Settings &settings)
      : trail_(trail), clauses_(clauses), settings_(settings), due_(settings.reduce_interval) {}

  float new_activity() const { return increment_; }

  void reward(std::span<const ClauseRef> used) {
    for (const ClauseRef ref : used)
      clauses_[ref].activity += increment_;
    increment_ *= kGrowth;
    if (increment_ > kLargest) {
      clauses_.for_each([](auto &clause) { clause.activity /= kLargest; });
      increment_ /= kLargest;
    }
  }

  void reduce_if_due(Counters &counters) {
    if (counters.conflicts < due_)
      return;
    due_ = counters.conflicts +
           static_cast<std::int64_t>(settings_.reduce_interval * std::sqrt(++rounds_));
    std::vector<std::pair<float, Stored *>> candidates;
    clauses_.for_each([&](Stored &clause) {
      if (std::ranges::any_of(clause, [this](auto literal) { return holds_for_good(literal); }))
        clause.doomed = true;
      else if (clause.glue > 2 && clause.size > 2)
        candidates.emplace_back(clause.activity / std::pow(clause.size, settings_.size_penalty),
                                &clause);
    });
    const auto middle = candidates.begin() + candidates.size() / 2;
    std::nth_element(candidates.begin(), middle, candidates.end());
    std::for_each(candidates.begin(), middle, [](auto &each) { each.second->doomed = true; });
    counters.deleted += middle - candidates.begin();
    clauses_.collect();
  }

private:
  using Stored = typename Clauses<Trail>::Stored;
  static constexpr float kGrowth = 1.001f, kLargest = 1e20f;

  bool holds_for_good(typename Trail::Literal literal) const {
    return trail_.is_true(literal) && trail_.position(literal) < trail_.end_of(0);
  }

  Trail &trail_;
  Clauses<Trail> &clauses_;
  const Settings settings_;
  std::int64_t due_, rounds_ = 0;
  float increment_ = 1;
};

} // namespace dtp
