// The module dtpbench_native._meta_core: picks a number type and a filter, and runs one search.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "binding/from_python.hpp"
#include "binding/without_gil.hpp"
#include "meta/arc_consistency.hpp"
#include "meta/incremental_arc_consistency.hpp"
#include "meta/search.hpp"

namespace nb = nanobind;

namespace dtp::meta {
namespace {

using Reply = std::tuple<std::optional<bool>, std::vector<std::int64_t>, std::vector<bool>,
                         std::map<std::string, std::int64_t>>;

template <class N> bool decide(State<N> &state, const std::string &filter, Strategy strategy) {
  if (filter == "forward")
    return Search<N, ForwardChecking<N>>(state, strategy).csp_dtp_solver();
  if (filter == "incremental")
    return Search<N, IncrementalForwardChecking<N>>(state, strategy).csp_dtp_solver();
  if (filter == "arc")
    return Search<N, ArcConsistency<N, PairwiseReviser<N>>>(state, strategy).csp_dtp_solver();
  if (filter == "incremental_arc")
    return Search<N, ArcConsistency<N, IncrementalReviser<N>>>(state, strategy).csp_dtp_solver();
  throw std::invalid_argument("unknown filter " + filter);
}

template <class Number>
Reply solve(const Lowered<Number> &problem, const std::string &filter, Strategy strategy,
            std::size_t undo_cells, Watchdog &watchdog) {
  Effort effort{watchdog};
  State<Number> state{{problem.points, problem.flags, undo_cells, effort},
                      {problem, strategy.prefer_negative},
                      effort};
  Reply reply;
  auto &[solvable, times, flags, counts] = reply;
  try {
    solvable = decide(state, filter, strategy);
  } catch (const Stopped &) {
    // No answer, but the counters stand.
  }
  if (solvable.value_or(false)) {
    for (int point = 0; point < problem.points; ++point)
      times.push_back(state.distances.time_of(point));
    for (int flag = 0; flag < problem.flags; ++flag)
      flags.push_back(
          state.distances.implied(literal_of<Number>({kFlag, flag, 1}, problem.points)));
  }
  counts = {{"checks", effort.checks}, {"nodes", effort.nodes}, {"screens", effort.screens}};
  return reply;
}

template <class Number>
Reply search_with(nb::handle form, nb::handle chosen, std::size_t undo_cells, double seconds) {
  const auto problem = lowered_from_python<Number>(form);
  const auto filter = nb::cast<std::string>(chosen.attr("filter"));
  const Strategy strategy{nb::cast<std::string>(chosen.attr("ordering")) == "negative",
                          nb::cast<bool>(chosen.attr("semantic_branching")),
                          nb::cast<bool>(chosen.attr("skip_implied"))};
  return without_gil(seconds, [&](Watchdog &watchdog) {
    return solve(problem, filter, strategy, undo_cells, watchdog);
  });
}

Reply search(nb::handle form, nb::handle strategy, bool wide, std::size_t undo_cells,
             double seconds) {
  return wide ? search_with<std::int64_t>(form, strategy, undo_cells, seconds)
              : search_with<std::int32_t>(form, strategy, undo_cells, seconds);
}

} // namespace
} // namespace dtp::meta

NB_MODULE(_meta_core, module) { module.def("search", &dtp::meta::search); }
