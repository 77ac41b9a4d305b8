#include "cdcl/assemble.hpp"

#include "cdcl/activity.hpp"
#include "cdcl/dense.hpp"
#include "cdcl/repair.hpp"
#include "cdcl/sparse.hpp"

namespace dtp {
namespace {

constexpr int kMostMatrixPoints = 4000;
constexpr int kMostSparsePoints = 10'000;

Settings settings_for(Method method, const Options &options, int member, bool solved_before) {
  Settings settings;
  settings.seed = options.seed + 0x9e3779b97f4a7c15 * member;
  (void)method;
  settings.decay = TUNE(DECAY, 0.99);
  settings.restart_unit = TUNE(RESTART, 500);
  settings.reduce_interval = TUNE(REDUCE, 1000);
  settings.follow_solution = TUNE(FOLLOW, 0) == 2 || (TUNE(FOLLOW, 0) == 1 && solved_before);
  return settings;
}

template <class Chosen, class Trail, class Number, class... Extras>
std::unique_ptr<Solver> portfolio(Workspace<Number> &space, const Options &options, Method method,
                                  Extras... extras) {
  std::vector<SearchParts<Trail>> members(options.threads);
  for (int member = 0; member < options.threads; ++member) {
    auto &[trail, propagator, brancher, settings] = members[member];
    settings = settings_for(method, options, member, space.solved_before);
    propagator = std::make_unique<Chosen>(space.formula, *trail, space.solution.times, extras...);
    brancher = std::make_unique<ActivityBrancher<Trail>>(space.formula, *trail, space.guide, settings);
  }
  return std::make_unique<Portfolio<Trail>>(space.formula, std::move(members));
}

template <class Cell, class... Wider>
Assembly dense(Workspace<std::int64_t> &space, const Options &options) {
  if constexpr (sizeof...(Wider) > 0)
    if (space.formula.path_bound > Matrix<Cell>::kLongestPath)
      return dense<Wider...>(space, options);
  return {portfolio<Dense<Cell>, BooleanTrail>(space, options, Method::kDense, options.vector_path),
          Method::kDense, Matrix<Cell>::kLongestPath, kMostMatrixPoints};
}

} // namespace

template <class Number> Assembly assemble_repair(Workspace<Number> &space) {
  std::vector<SearchParts<BooleanTrail>> members(1);
  auto repair = std::make_unique<Repair<Number>>(space.formula, *members[0].trail, space.solution);
  members[0].brancher = std::make_unique<typename Repair<Number>::Cheapest>(*repair);
  members[0].propagator = std::move(repair);
  members[0].settings.restart_unit = TUNE(RRESTART, 1e9);
  return {std::make_unique<Portfolio<BooleanTrail>>(space.formula, std::move(members))};
}

template <class Number> Assembly assemble_search(Workspace<Number> &space, const Options &options) {
  if constexpr (std::is_same_v<Number, std::int64_t>) {
    const auto &formula = space.formula;
    const Method method = options.method == Method::kAutomatic ? best_method(formula) : options.method;
    if (method == Method::kSparse && formula.points() <= kMostSparsePoints &&
        formula.path_bound <= Sparse::kLongestPath)
      return {portfolio<Sparse, BoundTrail>(space, options, method, best_anchor(formula)), method,
              Sparse::kLongestPath, kMostSparsePoints};
    if (method == Method::kDense && formula.points() <= kMostMatrixPoints)
      return dense<std::int16_t, std::int32_t, std::int64_t>(space, options);
  }
  return {portfolio<Graph<Number>, BooleanTrail>(space, options, Method::kGraph)};
}

template Assembly assemble_repair(Workspace<std::int64_t> &);
template Assembly assemble_repair(Workspace<BigInt> &);
template Assembly assemble_search(Workspace<std::int64_t> &, const Options &);
template Assembly assemble_search(Workspace<BigInt> &, const Options &);

} // namespace dtp
