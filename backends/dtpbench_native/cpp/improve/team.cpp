#include "improve/team.hpp"

#include <cmath>
#include <cstdio>

#include "improve/moves/breeding.hpp"
#include "improve/moves/tabu.hpp"
#include "improve/neighbourhoods.hpp"
#include "improve/proving.hpp"
#include "improve/tune.hpp"

namespace dtp {
namespace {

// About a millisecond.
constexpr std::int64_t kLeastTurn = 300'000;

} // namespace

Team::Team(const Brief &brief, std::uint64_t seed, int member) : board_(brief.board) {
  Draws draws(seed + 0x9e3779b97f4a7c15 * member);
  const auto size = static_cast<double>(board_.instance.tasks.size());
  settling_work_ = tune("SETTLE", 10) * size * size * size;
  const auto enlist = [this](auto tactic, Role role, double share) {
    if (share > 0)
      players_.push_back({std::move(tactic), role, share});
  };
  if (const auto &activities = brief.activities) {
    const bool is_shop = activities->is_shop;
    enlist(std::make_unique<Breeding>(board_, activities, brief.hint, draws.word()), kImproves,
           tune("GA", is_shop ? 2 : 60) / 100.0);
    if (is_shop)
      enlist(std::make_unique<Tabu>(board_, activities, draws.word()), kImproves,
             tune("TS", 100) / 100.0);
    enlist(std::make_unique<Neighbourhoods>(board_, draws.word()), kImproves,
           tune("LNS", is_shop ? 10 : 40) / 100.0);
  }
  if (!brief.is_provable)
    return;
  const Settings settings{.decay = tune("DECAY", 950) / 1000.0,
                          .restart_unit = tune("RESTART", 100) * (1 + member % 4),
                          .keep_to_guide = tune("KEEP", 0) != 0,
                          .seed = draws.word()};
  enlist(std::make_unique<Prover>(board_, brief.ceiling, brief.guide, settings), kProves,
         tune("PROVE", 10) / 100.0);
  if (brief.ceiling == kNever)
    enlist(std::make_unique<Climber>(board_, brief.ceiling, brief.guide, settings), kClimbs,
           tune("CLIMB", 15) / 100.0);
}

double Team::share_of(const Player &player) const {
  double share = player.standing_share;
  if (player.role == kImproves) {
    // Once they have stalled for longer than an instance of this size deserves, proof takes over.
    share *= std::max(0.02, settling_work_ / (settling_work_ + since_value_));
  } else if (player.role == kClimbs) {
    share *= std::max(0.1, 1 - since_bound_ / (spent_ + 1));
  }
  return share;
}

bool Team::take_turn(Watchdog &watchdog) {
  const Standing before = board_.standing();
  Player *next = nullptr;
  for (Player &player : players_)
    if (!player.tactic->is_ready(before))
      player.clock = std::max(player.clock, now_);
    else if (!next || player.clock < next->clock)
      next = &player;
  if (!next)
    return false;
  now_ = next->clock;
  const std::int64_t started = watchdog.spent();
  watchdog.pause_after(kLeastTurn + 4 * board_.offer_work());
  const auto t0 = std::chrono::steady_clock::now();
  next->tactic->take_turn(watchdog);
  const auto work = static_cast<double>(1000 + watchdog.spent() - started);
  const Standing after = board_.standing();
  spent_ += work;
  next->total += work;
  next->wins += after.value < before.value;
  next->work += std::chrono::duration<double>(std::chrono::steady_clock::now() - t0).count();
  since_value_ = after.value < before.value ? 0 : since_value_ + work;
  since_bound_ = after.bound > before.bound ? 0 : since_bound_ + work;
  next->clock += work / share_of(*next);
  if (tune("LOG", 0) > 1 && (after.value < before.value || after.bound > before.bound))
    std::fprintf(stderr, "%6.0fM %s %ld %ld\n", spent_ / 1e6, typeid(*next->tactic).name(),
                 after.value, after.bound);
  return true;
}

Counters Team::counters() const {
  Counters total;
  for (const Player &player : players_)
    total += player.tactic->counters();
  if (tune("LOG", 0))
    for (const Player &player : players_)
      std::fprintf(stderr, "  %s: %.2fs %.1fns/unit wins %d confl %ld moves %ld\n",
                   typeid(*player.tactic).name(), player.work,
                   player.work / (player.total + 1) * 1e9, player.wins,
                   player.tactic->counters().conflicts, player.tactic->counters().moves);
  return total;
}

} // namespace dtp
