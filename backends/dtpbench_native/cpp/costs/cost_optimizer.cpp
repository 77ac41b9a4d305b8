#include "costs/cost_optimizer.hpp"

#include <cmath>

#include "costs/improving/annealing.hpp"
#include "costs/improving/neighbourhoods.hpp"
#include "costs/improving/opening.hpp"
#include "costs/improving/sliding.hpp"
#include "costs/proving/prover.hpp"

namespace dtp::costs {
namespace {

// About a millisecond, and enough for a search to reach a solution of a large instance.
constexpr std::int64_t kLeastTurn = 200'000, kTurnPerSize = 20;
// A gain multiplies a share by up to this, and fades over this share of all the work so far.
constexpr double kReward = 4, kMemory = 0.1;

} // namespace

CostOptimizer::CostOptimizer(Preparation prepared, const Schedule &hint, const Options &options)
    : prepared_(std::move(prepared)), ledger_(prepared_.instance, prepared_.objective),
      hint_(prepared_.apply(hint)), turn_(kLeastTurn + kTurnPerSize * size_of(prepared_.instance)) {
  if (!hint_.times.empty())
    ledger_.waive_penalties(hint_);
  const Objective &objective = prepared_.objective;
  const bool anneals = Annealing::suits(prepared_.instance, objective);
  const auto enlist = [this](std::unique_ptr<Tactic> tactic, double share, double turns_to_wait) {
    players_.push_back({std::move(tactic), share, turns_to_wait * static_cast<double>(turn_)});
  };
  Draws draws(options.seed);
  enlist(std::make_unique<Prover>(ledger_, hint_, options), anneals ? 0.2 : 1, 0);
  enlist(std::make_unique<Opening>(ledger_, hint_, options), 2, 1);
  enlist(std::make_unique<Neighbourhoods>(
             ledger_, Options{options.method, options.vector_path, 1, draws.word()}),
         anneals ? 0.1 : 0.4, 4);
  if (Sliding::suits(prepared_.instance, objective))
    enlist(std::make_unique<Sliding>(ledger_, draws.word()), 0.2, 0);
  if (anneals)
    enlist(std::make_unique<Annealing>(ledger_, draws.word()), 1, 4);
}

void CostOptimizer::take_turn(Watchdog &watchdog) {
  const Standing before = ledger_.standing();
  Player *next = nullptr;
  for (Player &player : players_)
    if (player.tactic->is_ready(before) && (!next || player.debt < next->debt))
      next = &player;
  // Time spent waiting for a first solution earns nothing.
  for (Player &player : players_)
    player.debt = std::max(player.debt, next->debt);
  const std::int64_t started = watchdog.spent();
  watchdog.pause_after(turn_);
  next->tactic->take_turn(watchdog);
  const auto spent = static_cast<double>(watchdog.spent() - started + 1);
  work_ += spent;
  for (Player &player : players_)
    player.credit *= std::exp(-spent / (kMemory * work_ + static_cast<double>(turn_)));
  if (const Standing &now = ledger_.standing();
      now.value < before.value || now.bound > before.bound)
    next->credit = 1;
  next->debt += spent / (next->share * (1 + (kReward - 1) * next->credit));
}

std::int64_t CostOptimizer::advance(Watchdog &watchdog, std::int64_t steps, double pause) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::duration<double>(pause);
  std::int64_t taken = 0;
  while (!ledger_.standing().is_closed() && !watchdog.stopped()) {
    take_turn(watchdog);
    if (++taken >= steps || std::chrono::steady_clock::now() >= until)
      break;
  }
  return taken;
}

Optimizer::State CostOptimizer::state() const {
  return ledger_.standing().is_closed() ? Optimizer::State::kProved : Optimizer::State::kOpen;
}

std::optional<Time> CostOptimizer::value() const {
  const Standing &now = ledger_.standing();
  return now.best ? std::optional(now.value + prepared_.offset) : std::nullopt;
}

std::optional<Time> CostOptimizer::bound() const {
  const Time least = std::min(ledger_.standing().bound, ledger_.standing().value);
  return std::abs(least) < kNever ? std::optional(least + prepared_.offset) : std::nullopt;
}

Schedule CostOptimizer::solution() const {
  if (!value())
    throw std::logic_error("there is no solution yet");
  return prepared_.undo(*ledger_.standing().best);
}

Counters CostOptimizer::counters() const {
  Counters total;
  for (const Player &player : players_)
    total += player.tactic->counters();
  return total;
}

} // namespace dtp::costs
