#include "improve/neighbourhoods.hpp"

#include <cmath>
#include <numeric>

namespace dtp {
namespace {

// What one search may spend.
constexpr std::int64_t kConflicts = 50;
constexpr double kFirstSize = 15, kLeastSize = 2, kMostSize = 400;
// A size changes by this share over the root of its searches so far, but by no less than the least.
constexpr double kFirstGrowth = 0.6, kLeastGrowth = 0.05;
// So many more tasks than are freed stay movable, where moving them may help.
constexpr int kMargin = 200;
// After this many fruitless searches the next may end worse, by up to this share of the best value.
constexpr std::int64_t kPatience = 100;
constexpr double kSetback = 0.01;
// This share of the searches may end with an equal value. Their guides move each freed task by up
// to so many times the longest one.
constexpr double kSideways = 0.7, kMostShake = 2;

} // namespace

Neighbourhoods::Neighbourhoods(Board &board, std::uint64_t seed) : board_(board), draws_(seed) {
  std::ranges::fill(sizes_, kFirstSize);
}

void Neighbourhoods::take_turn(Watchdog &watchdog) {
  const Instance &instance = board_.instance;
  if (neighbours_.empty()) {
    neighbours_.resize(instance.plain.points);
    for (const auto [x, y, limit] : instance.plain.literals) {
      if (x > 0 && y > 0 && x != board_.goal.x && y != board_.goal.x) {
        neighbours_[x].push_back(y);
        neighbours_[y].push_back(x);
      }
      only_forward_ &= x == kFlag || limit <= 0 || x == board_.goal.x || y == board_.goal.x;
    }
    for (const Resource &resource : *instance.resources)
      only_forward_ &= resource.closed.empty();
    // Tasks that start on one point pull each other both ways.
    std::vector<int> starting(instance.plain.points);
    for (const Task &task : instance.tasks)
      only_forward_ &= !task.start.point || !starting[task.start.point]++;
  }
  if (const Standing now = board_.standing(); now.value < std::exchange(seen_, now.value)) {
    current_ = *now.best;
    idle_ = 0;
  }
  search_one(watchdog);
}

void Neighbourhoods::search_one(Watchdog &watchdog) {
  const Goal goal = board_.goal;
  const auto kind = static_cast<Kind>(draws_.below(kKinds));
  Contraction contraction;
  const auto small = subproblem(choose(kind, static_cast<int>(sizes_[kind])), contraction);
  watchdog.expired(2 * board_.offer_work());
  if (!small)
    return;
  const Goal small_goal{contraction.places[goal.x].point, contraction.places[goal.y].point};
  Scheduler scheduler(*small, {.restart_unit = 50, .seed = draws_.word()});
  watchdog.expired(1000 + 60 * std::ssize(small->plain.literals) + 100 * std::ssize(small->tasks));

  // An equal solution is a step too, but only a shaken guide leads to another one.
  const Time before = goal.value(current_);
  Time wanted = before - 1;
  Schedule guide = contraction.apply(current_);
  guide.times[0] = 0;
  guide.times[small_goal.x] = current_.times[goal.x];
  const bool is_stuck = ++idle_ > kPatience;
  if (is_stuck || draws_.share() < kSideways) {
    const auto setback = static_cast<Time>(std::abs(static_cast<double>(seen_)) * kSetback);
    wanted = is_stuck ? std::max(before, seen_ + 1 + setback) : before;
    guide = shaken(*small, std::move(guide));
  }
  scheduler.lean_to(std::move(guide));
  Verdict verdict = Verdict::kSat;
  for (watchdog.pause_after(kNever); verdict == Verdict::kSat;) {
    scheduler.require(small_goal.at_most(wanted));
    verdict = scheduler.solve({}, watchdog, kConflicts - scheduler.counters().conflicts);
    if (verdict != Verdict::kSat)
      break;
    Schedule found = contraction.undo(scheduler.solution());
    watchdog.expired(board_.offer_work());
    if (!board_.offer(found))
      throw std::logic_error("a neighbourhood's solution breaks a constraint");
    current_ = std::move(found);
    wanted = std::min(wanted, goal.value(current_)) - 1;
    if (is_stuck || board_.standing().is_closed())
      break;
  }
  counters_ += scheduler.counters();
  if (goal.value(current_) != before)
    idle_ = 0;
  const double most = std::min(kMostSize, static_cast<double>(by_start_.size()));
  const double growth = 1 + std::max(kLeastGrowth, kFirstGrowth / std::sqrt(++searches_[kind]));
  sizes_[kind] *= verdict == Verdict::kUnknown ? 1 / growth : growth;
  sizes_[kind] = std::max(kLeastSize, std::min(most, sizes_[kind]));
}

// Marks the freed tasks, and returns the stretch of tasks that stay movable around them.
std::span<const int> Neighbourhoods::choose(Kind kind, int size) {
  const std::vector<Task> &tasks = board_.instance.tasks;
  const int count = static_cast<int>(tasks.size());
  by_start_.resize(count);
  std::iota(by_start_.begin(), by_start_.end(), 0);
  std::ranges::stable_sort(by_start_, {}, [&](int task) { return current_.at(tasks[task].start); });
  const auto around = [&](int middle, int length) {
    length = std::min(length, count);
    return std::span<const int>(by_start_).subspan(
        std::clamp(middle - length / 2, 0, count - length), length);
  };
  const int middle = draws_.below(count);
  const int width =
      kind == kStretch ? size : size * (2 + draws_.below(kind == kScattered ? 3 : 10));
  const std::span<const int> core = around(middle, width);
  freed_.assign(count, false);
  if (kind == kChains) {
    free_chains(core, size);
  } else if (kind == kResources) {
    // The tasks go in a random order of their resources.
    std::vector<std::uint64_t> ranks(board_.instance.resources->size());
    std::ranges::generate(ranks, [this] { return draws_.word(); });
    std::vector<std::pair<std::uint64_t, int>> ranked;
    for (const int task : core) {
      std::uint64_t rank = ~std::uint64_t{0};
      for (const Demand &use : tasks[task].modes[current_.mode_of(tasks[task])].uses)
        rank = std::min(rank, ranks[use.resource]);
      ranked.emplace_back(rank, static_cast<int>(ranked.size()));
    }
    std::ranges::sort(ranked);
    ranked.resize(std::min<std::size_t>(ranked.size(), size));
    for (const auto &[_, place] : ranked)
      freed_[core[place]] = true;
  } else {
    for (const int task : core)
      freed_[task] = draws_.below(core.size()) < size;
  }
  // Tasks on one point can only move together.
  std::vector<bool> is_loose(current_.times.size());
  for (const int task : core)
    if (freed_[task] && tasks[task].start.point)
      is_loose[tasks[task].start.point] = true;
  const std::span<const int> region =
      board_.goal.y ? by_start_ : around(middle, width + (only_forward_ ? 0 : kMargin));
  for (const int task : region)
    freed_[task] = freed_[task] || is_loose[tasks[task].start.point];
  return region;
}

// Frees tasks together with those that the plain constraints join them to, such as whole jobs.
void Neighbourhoods::free_chains(std::span<const int> region, int size) {
  const std::vector<Task> &tasks = board_.instance.tasks;
  std::unordered_map<int, std::vector<int>> tasks_at;
  for (const int task : region)
    for (const int point : {tasks[task].start.point, tasks[task].end.point})
      tasks_at[point].push_back(task);
  for (std::size_t tries = region.size(); size > 0 && tries--;) {
    std::vector<int> points{tasks[region[draws_.below(region.size())]].start.point};
    for (std::size_t next = 0; next < points.size() && size > 0; ++next) {
      const auto found = tasks_at.extract(points[next]);
      if (found.empty())
        continue;
      for (const int task : found.mapped()) {
        size -= !freed_[task];
        freed_[task] = true;
      }
      std::ranges::copy(neighbours_[points[next]], std::back_inserter(points));
    }
  }
}

// Ties the points outside the region, and moves `times` of those behind it as late as they can be.
Contraction Neighbourhoods::tie_outside(std::span<const int> region, std::span<const Atom> order,
                                        std::vector<Time> &times) const {
  const Instance &instance = board_.instance;
  const int x = board_.goal.x;
  enum Side : char { kInside, kBefore, kBehind };
  std::vector<Side> sides(times.size(), kInside);
  const auto mark = [&](std::span<const int> tasks, Side side) {
    for (const int task : tasks)
      sides[instance.tasks[task].start.point] = sides[instance.tasks[task].end.point] = side;
  };
  const int *const first = by_start_.data(), *const past = region.data() + region.size();
  mark({past, first + by_start_.size()}, kBehind);
  mark({first, region.data()}, kBefore);
  mark(region, kInside);
  sides[0] = sides[x] = kInside;

  std::vector<Time> room(times.size(), kNever);
  for (std::size_t point = 0; point < times.size(); ++point)
    if (sides[point] == kBefore || point == 0 || static_cast<int>(point) == x)
      room[point] = 0;
  find_room(order, times, true, room);
  Time most = 0;
  for (const Time each : room)
    most = std::max(most, each < kNever ? each : 0);
  Contraction made;
  made.places.resize(times.size());
  for (std::size_t point = 0; point < times.size(); ++point) {
    times[point] += std::min(room[point], most);
    if (sides[point] == kInside)
      made.places[point] = {made.points++};
  }
  for (std::size_t point = 0; point < times.size(); ++point)
    if (sides[point] == kBefore)
      made.places[point] = {0, times[point]};
    else if (sides[point] == kBehind)
      made.places[point] = {made.places[x].point, times[point] - times[x]};
  return made;
}

std::optional<Instance> Neighbourhoods::subproblem(std::span<const int> region,
                                                   Contraction &contraction) {
  const Instance &instance = board_.instance;
  const int x = board_.goal.x;
  // A scheduler holds no times further out.
  const auto [least, most] = std::ranges::minmax(current_.times);
  if (std::max(most, -least) > Reach::kForScheduler)
    return std::nullopt;
  std::vector<Time> late = current_.times;
  const bool is_whole = region.size() == by_start_.size();
  if (is_whole)
    contraction.extend(instance.plain.points, 0);
  else
    contraction = tie_outside(region, partial_order(instance, current_).value(), late);

  std::vector<bool> is_fixed(instance.plain.flags);
  for (std::size_t task = 0; task < freed_.size(); ++task)
    for (const Mode &mode : instance.tasks[task].modes)
      if (mode.when.is_flag() && !freed_[task])
        is_fixed[mode.when.y] = true;
  for (int flag = 0; flag < instance.plain.flags; ++flag)
    contraction.flag_places.push_back(!is_fixed[flag]        ? contraction.flags++
                                      : current_.flags[flag] ? Contraction::kOn
                                                             : Contraction::kOff);
  Instance small{contraction.apply(instance.plain), {}, instance.resources};
  const auto require = [&](const Atom &atom) {
    if (const Atom moved = contraction.apply(atom); moved.x != moved.y)
      small.plain.require(moved);
  };
  std::vector<Atom> order;
  task_orders(instance, current_, freed_, order);
  std::ranges::for_each(order, require);

  // The freed tasks stay between two times, so the tasks beyond those can be left out.
  Time begin = kNever, end = -kNever, gap = 0;
  for (const int task : region) {
    const Task &own = instance.tasks[task];
    begin = std::min(begin, current_.at(own.start));
    end = std::max(end, late[own.end.point] + own.end.offset);
  }
  for (const Resource &resource : *instance.resources)
    gap = std::max(gap, resource.longest_gap);
  const bool has_before = region.data() != by_start_.data();
  const bool has_behind = &region.back() != &by_start_.back();
  for (std::size_t task = 0; task < freed_.size(); ++task) {
    const Task &own = instance.tasks[task];
    const Moment start = contraction.apply(own.start), finish = contraction.apply(own.end);
    if (freed_[task] && has_before)
      require(precedes({0, begin}, own.start));
    if (freed_[task] && has_behind)
      require(precedes(own.end, {x, end - late[x]}));
    const bool is_before = has_before && finish.point == 0 && finish.offset + gap <= begin;
    const bool is_behind = has_behind && start.point == contraction.places[x].point &&
                           start.offset + late[x] >= end + gap;
    if (freed_[task] || !(is_before || is_behind)) {
      small.tasks.push_back(contraction.apply(own));
      small.tasks.back().settled = !freed_[task];
    }
  }
  return small;
}

Schedule Neighbourhoods::shaken(const Instance &small, Schedule guide) {
  Time longest = 1;
  for (const Task &task : small.tasks)
    if (!task.settled)
      longest = std::max(longest, guide.at(task.end) - guide.at(task.start));
  const double reach = static_cast<double>(longest) * kMostShake * draws_.share();
  for (const Task &task : small.tasks) {
    if (task.settled || task.start.point == 0)
      continue;
    const auto shift = static_cast<Time>(reach * (2 * draws_.share() - 1));
    guide.times[task.start.point] += shift;
    if (task.end.point != task.start.point && task.end.point)
      guide.times[task.end.point] += shift;
  }
  return guide;
}

} // namespace dtp
