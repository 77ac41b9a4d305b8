// What the searches' bindings share: their counters, and hints.
#pragma once

#include <nanobind/nanobind.h>

#include "resources/instance.hpp"
#include "sat/settings.hpp"

namespace dtp {

template <class Counting> nanobind::dict counters(const Counting &search) {
  const Counters total = search.counters();
  nanobind::dict named;
  named["checks"] = total.checks;
  named["nodes"] = total.nodes;
  named["conflicts"] = total.conflicts;
  named["restarts"] = total.restarts;
  named["deleted_clauses"] = total.deleted;
  named["shared_clauses"] = total.shared;
  if constexpr (requires { search.bound(); })
    named["moves"] = total.moves;
  return named;
}

inline Schedule hint_from_python(const Lowered<Time> &plain, nanobind::dict times,
                                 nanobind::dict flags) {
  if (!times.size() && !flags.size())
    return {};
  Schedule hint{std::vector(plain.points, kNever), std::vector<bool>(plain.flags)};
  for (const auto [point, time] : times)
    hint.times.at(nanobind::cast<std::size_t>(point)) = nanobind::cast<Time>(time);
  for (const auto [flag, value] : flags)
    hint.flags.at(nanobind::cast<std::size_t>(flag)) = nanobind::cast<bool>(value);
  return hint;
}

} // namespace dtp
