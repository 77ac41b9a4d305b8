// Branching for schedules: order first the two tasks whose bounds have caused most conflicts and
// whose windows are narrowest. Other constraints are left to the activity brancher.
#pragma once

#include <cmath>

#include "cdcl/activity.hpp"

namespace dtp {

class Urgency final : public ActivityBrancher<BoundTrail> {
public:
  Urgency(const Formula<std::int64_t> &formula, const BoundTrail &trail,
          const std::vector<bool> &guide, const Settings &settings)
      : ActivityBrancher(formula, trail, guide, settings), formula_(formula), trail_(trail) {}

  void catch_up() override {
    ActivityBrancher::catch_up();
    pairs_.clear();
    for (std::size_t row = 0; row < formula_.constraints.size(); ++row)
      if (const auto lits = formula_.constraints[row]; lits.size() == 2 && lits[0] == ~lits[1])
        pairs_.push_back({lits[0], formula_.edge(lits[0]).from, formula_.edge(lits[0]).to});
    open_.assign(1, pairs_.size());
  }

  std::optional<Lit> choose() override {
    heat_.resize(formula_.points()); width_.resize(formula_.points());
    const float beta = TUNE(BETA, 1), alpha = TUNE(ALPHA, 1), e0 = TUNE(E0, 0.01), w0 = TUNE(W0, 1); const int dom = TUNE(DOM, 1);
    for (int point = 0; point < formula_.points(); ++point) {
      const Var var = formula_.point_variables[point];
      heat_[point] = beta * activity(var) + e0;
      width_[point] = trail_.limit(2 * var) + trail_.limit(2 * var + 1) + w0;
    }
    open_.resize(trail_.level() + 1, open_.back());
    std::size_t count = 0;
    for (std::size_t index = 0; index < open_.back(); ++index) {
      const bool open = trail_.is_open(pairs_[index].lit);
      std::swap(pairs_[index], pairs_[count]);
      count += open;
    }
    open_.back() = count;
    if (!count)
      return ActivityBrancher::choose();
    float best = -1; Lit pick{};
    for (const Pair &pair : std::span(pairs_).first(count)) {
      const float w = width_[pair.from] + width_[pair.to];
      const float score = (alpha * static_cast<float>(activity(pair.lit.var())) + heat_[pair.from] + heat_[pair.to]) / (dom == 0 ? 1 : dom == 1 ? w : w * w);
      if (score > best) best = score, pick = pair.lit;
    }
    if (TUNE(SLACKPH, 0) > 0 && (++calls_ / 1000) % int(TUNE(SLACKPH, 0)) == 0) return slack(pick) > slack(~pick) ? pick : ~pick;
    return preferred(pick.var());
  }

  void before_backtrack(Level level) override {
    ActivityBrancher::before_backtrack(level);
    open_.resize(std::min<std::size_t>(open_.size(), level + 1));
  }

private:
  std::int64_t slack(Lit lit) const { const auto &e = formula_.edge(lit); return trail_.limit(2 * formula_.point_variables[e.from]) + e.length + trail_.limit(2 * formula_.point_variables[e.to] + 1); }
  struct Pair {
    Lit lit;
    int from, to;
  };

  const Formula<std::int64_t> &formula_;
  const BoundTrail &trail_;
  std::vector<Pair> pairs_;
  // By level: the pairs still open are among this many at the front.
  std::vector<std::size_t> open_;
  std::vector<float> heat_, width_;
  std::uint64_t calls_ = 0;
};

} // namespace dtp
