// Binds the search for the least cost.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "binding/searches.hpp"
#include "binding/tasks_from_python.hpp"
#include "binding/without_gil.hpp"
#include "costs/cost_optimizer.hpp"

namespace dtp::costs {

inline std::vector<Time> rates_from_python(nanobind::dict given, int points) {
  std::vector<Time> rates(points);
  for (const auto [point, rate] : given)
    rates.at(nanobind::cast<std::size_t>(point)) = nanobind::cast<Time>(rate);
  return rates;
}

inline std::vector<Penalty> penalties_from_python(nanobind::iterable given, int flags) {
  std::vector<Penalty> penalties;
  std::vector<bool> has_penalty(flags);
  for (nanobind::handle pair : given) {
    const Atom kept = literal_from_python<Time>(pair[0], 0, flags);
    penalties.push_back({opposite(kept), nanobind::cast<Time>(pair[1])});
    expect(penalties.back().weight > 0 && !has_penalty[kept.y],
           "a penalty has no weight, or shares its flag");
    has_penalty[kept.y] = true;
  }
  return penalties;
}

inline void make_optimizer(CostOptimizer *place, nanobind::handle form, nanobind::dict points,
                           nanobind::iterable paid, nanobind::dict times, nanobind::dict flags,
                           Method method, VectorPath path, std::uint64_t seed) {
  Instance instance = instance_from_python(form);
  expect(instance.plain.points > 0 && path <= widest_vector_path(),
         "no time zero, or a vector path the processor lacks");
  auto rates = rates_from_python(points, instance.plain.points);
  auto penalties = penalties_from_python(paid, instance.plain.flags);
  const Schedule hint = hint_from_python(instance.plain, times, flags);
  nanobind::gil_scoped_release released;
  new (place) CostOptimizer({std::move(instance), std::move(rates), std::move(penalties)}, hint,
                            {method, path, 1, seed});
}

inline void bind(nanobind::module_ &module) {
  nanobind::class_<CostOptimizer>(module, "CostOptimizer")
      .def("__init__", make_optimizer)
      .def("advance",
           [](CostOptimizer &search, double seconds, std::int64_t steps, double pause) {
             return without_gil(seconds, [&](Watchdog &watchdog) {
               return search.advance(watchdog, steps, pause);
             });
           })
      .def("state", &CostOptimizer::state)
      .def("value", &CostOptimizer::value)
      .def("bound", &CostOptimizer::bound)
      .def("solution",
           [](const CostOptimizer &search) {
             const Schedule best = search.solution();
             return std::pair(best.times, best.flags);
           })
      .def("counters", counters<CostOptimizer>);
}

} // namespace dtp::costs
