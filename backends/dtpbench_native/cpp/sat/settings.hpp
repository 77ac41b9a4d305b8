// What differs from one search to another.
#pragma once

#include <cstdint>

namespace dtp {

struct Settings {
  // What is left of a variable's activity after one conflict.
  double decay = 0.95;
  // Whether a conflict raises activities the more, the fewer variables it involves.
  bool favour_small_conflicts = false;
  // Whether to branch on the latest conflict's variables instead, without activities.
  bool branches_by_recency = false;
  // Conflicts in one unit of the Luby sequence of restarts.
  std::int64_t restart_unit = 100;
  // Whether to restart by glue instead, at least that many conflicts apart.
  bool restarts_by_glue = false;
  // Conflicts before the first deletion of learnt clauses.
  std::int64_t reduce_interval = 1000;
  // At a deletion, a clause's activity is divided by this power of its size.
  float size_penalty = 0;
  // Its own, and the one that all searches side by side have in common.
  std::uint64_t seed = 0, common_seed = 0;
  // Its number among the searches that run side by side.
  int member = 0;
};

// The first search has the measured settings; the others restart and forget at other rates.
inline Settings vary(Settings settings, std::uint64_t seed, int member) {
  settings.member = member;
  settings.common_seed = seed;
  settings.seed = seed + 0x9e3779b97f4a7c15 * member;
  settings.restart_unit *= 1 + member % 4;
  settings.decay = 1 - (1 - settings.decay) * (1 + member % 3 / 2.0);
  return settings;
}

struct Counters {
  std::int64_t checks = 0;
  std::int64_t nodes = 0;
  std::int64_t conflicts = 0;
  std::int64_t restarts = 0;
  std::int64_t deleted = 0;
  std::int64_t shared = 0;
  std::int64_t moves = 0;

  void operator+=(const Counters &other) {
    checks += other.checks;
    nodes += other.nodes;
    conflicts += other.conflicts;
    restarts += other.restarts;
    deleted += other.deleted;
    shared += other.shared;
    moves += other.moves;
  }
};

} // namespace dtp
