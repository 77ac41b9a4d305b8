#include "costs/improving/annealing.hpp"

#include <cmath>

namespace dtp::costs {
namespace {

// Moves for each task in the first round, and how much longer each round is than the last.
constexpr double kFirstRound = 40, kGrowth = 2;
// The share of worse moves that is taken. A short round cannot recover from much heat.
constexpr double kFirstShare = 0.1, kMostShare = 0.25;
// How fast the temperature follows that share.
constexpr double kAgility = 0.01;
// Changeovers from further back are left to the ledger's check.
constexpr int kMostDepth = 12;

struct Manner {
  // The share of worse moves that is taken at the end of a round.
  double last_share;
  // The share of moves that only swap neighbours, and the chance that another reaches one further.
  double swaps, further;
};

// In a shop a long move mostly closes a cycle. Where being early costs too, tasks crowd round their
// best times, and only a long move gets one past the others.
Manner manner_for(bool is_regular) {
  return is_regular ? Manner{0.04, 0.75, 0.5} : Manner{0.01, 0.35, 0.7};
}

// How many of the tasks before one can hold it back, as those between take time too.
int depth_of(const Resource &machine, std::span<const Task *const> tasks,
             const Schedule &schedule) {
  if (machine.listed.empty())
    return 1;
  const bool is_full = tasks.size() * tasks.size() <= 4 * machine.listed.size();
  Time step = kNever;
  for (const Task *first : tasks) {
    Time gap = is_full ? machine.longest_gap : 0;
    for (const Task *second : tasks.first(is_full ? tasks.size() : 0))
      gap = first == second ? gap : std::min(gap, machine.gap(first->id, second->id));
    step = std::min(step, first->modes[schedule.mode_of(*first)].least + gap);
  }
  return static_cast<int>(std::clamp<Time>((machine.longest_gap + step - 1) / step, 1, kMostDepth));
}

} // namespace

bool Annealing::suits(const Instance &instance, const Objective &objective) {
  std::vector<int> users(instance.resources->size());
  for (const Task &task : instance.tasks)
    for (const Mode &mode : task.modes)
      for (const Demand &use : mode.uses)
        if (instance.resource(use.resource).capacity == 1 && ++users[use.resource] > 1)
          return objective.weighs_times();
  return false;
}

Annealing::Annealing(Ledger &ledger, std::uint64_t seed)
    : ledger_(ledger), is_regular_(ledger.objective.is_regular()), draws_(seed),
      rest_{{}, ledger.instance.tasks, ledger.instance.resources} {
  for (Task &task : rest_.tasks)
    for (Mode &mode : task.modes)
      std::erase_if(mode.uses,
                    [this](auto use) { return rest_.resource(use.resource).capacity == 1; });
}

// A task stays between the same two closed periods.
void Annealing::form_lines(std::vector<Atom> &fixed) {
  const Instance &instance = ledger_.instance;
  std::vector<std::vector<const Task *>> users(instance.resources->size());
  for (const Task &task : instance.tasks)
    for (const Demand &use : task.modes[best_.mode_of(task)].uses)
      if (instance.resource(use.resource).capacity == 1)
        users[use.resource].push_back(&task);
  lines_.clear();
  posts_.clear();
  owners_.clear();
  for (int number = 0; number < std::ssize(users); ++number) {
    const Resource &machine = instance.resource(number);
    std::ranges::stable_sort(users[number], {},
                             [this](auto task) { return best_.at(task->start); });
    Line &line = lines_.emplace_back(&machine);
    line.depth = depth_of(machine, users[number], best_);
    for (const Task *task : users[number]) {
      const auto post = static_cast<int>(posts_.size());
      posts_.push_back(
          {task, number, static_cast<int>(line.posts.size()), static_cast<int>(owners_.size())});
      line.posts.push_back(post);
      owners_.insert(owners_.end(), line.depth, post);
      const auto next =
          std::ranges::upper_bound(machine.closed, best_.at(task->start), {}, &Period::end);
      if (next != machine.closed.begin())
        fixed.push_back(precedes({0, std::prev(next)->end}, task->start));
      if (next != machine.closed.end())
        fixed.push_back(precedes(task->end, {0, next->begin}));
    }
  }
}

Atom Annealing::bound_behind(const Line &line, int place, int back) const {
  const Task &task = *posts_[line.posts[place]].task;
  if (back > place)
    return {task.start.point, task.start.point, 0};
  const Task &other = *posts_[line.posts[place - back]].task;
  return precedes(other.end, task.start, line.machine->gap(other.id, task.id));
}

void Annealing::begin_round(Watchdog &watchdog) {
  const Instance &instance = ledger_.instance;
  best_ = *ledger_.standing().best;
  std::vector<Atom> fixed, slots;
  chosen_bounds(instance.plain, best_, fixed);
  task_orders(rest_, best_, {}, fixed);
  form_lines(fixed);
  for (const Line &line : lines_)
    for (int place = 0; place < std::ssize(line.posts); ++place)
      for (int back = 1; back <= line.depth; ++back)
        slots.push_back(bound_behind(line, place, back));
  watchdog.expired(4 * size_of(instance));
  timing_ =
      slots.empty() ? nullptr : make_timing(ledger_.objective, fixed, slots, best_.times, watchdog);
  value_ = best_value_ = ledger_.standing().value - ledger_.objective.of_penalties(best_);
  const double growth = std::pow(kGrowth, std::min<std::int64_t>(rounds_++, 40));
  const double length = kFirstRound * growth * static_cast<double>(posts_.size());
  left_ = timing_ ? static_cast<std::int64_t>(length) : 0;
  share_ = std::min(kMostShare, kFirstShare * std::sqrt(growth));
  cooling_ = std::pow(manner_for(is_regular_).last_share / share_, 1 / std::max(1.0, length));
}

void Annealing::relink(Line &line, int first, int last) {
  const int past = std::min(last + 1 + line.depth, static_cast<int>(line.posts.size()));
  for (int place = first; place < past; ++place)
    for (int back = 1; back <= line.depth; ++back)
      timing_->replace(posts_[line.posts[place]].first_slot + back - 1,
                       bound_behind(line, place, back));
  timing_->work += 2 * (past - first) * line.depth;
}

bool Annealing::accepts(Time rise) {
  if (rise <= 0)
    return true;
  if (temperature_ == 0)
    temperature_ = static_cast<double>(rise) / 8;
  const bool taken = static_cast<double>(rise) < -temperature_ * std::log(1 - draws_.share());
  temperature_ *= 1 + kAgility * (taken ? 1 - 1 / share_ : 1) *
                          std::sqrt(share_ * manner_for(is_regular_).last_share) * 10;
  return taken;
}

void Annealing::try_move() {
  const std::optional<int> slot = timing_->costly_slot(draws_);
  if (!slot)
    return;
  const Post &post = posts_[owners_[*slot]];
  Line &line = lines_[post.line];
  int last = post.place, first = last - 1 - (*slot - post.first_slot);
  enum { kPostpone, kAdvance, kExchange } kind = kAdvance;
  if (draws_.share() > manner_for(is_regular_).swaps) {
    int reach = 1;
    while (draws_.share() < manner_for(is_regular_).further)
      ++reach;
    const bool backwards = draws_.below(2);
    kind = !draws_.below(3) ? kExchange : backwards ? kAdvance : kPostpone;
    first = std::max(0, first - (backwards ? reach : 0));
    last = std::min(static_cast<int>(line.posts.size()) - 1, last + (backwards ? 0 : reach));
  }
  const auto part = std::span(line.posts).subspan(first, last - first + 1);
  old_order_.assign(part.begin(), part.end());
  if (kind == kExchange)
    std::swap(part.front(), part.back());
  else
    std::ranges::rotate(part, kind == kAdvance ? part.end() - 1 : part.begin() + 1);
  relink(line, first, last);
  ++moves_;
  const std::optional<Time> value = timing_->settle();
  if (!value || !accepts(*value - value_)) {
    timing_->undo();
    std::ranges::copy(old_order_, part.begin());
    return;
  }
  timing_->keep();
  for (int place = first; place <= last; ++place)
    posts_[line.posts[place]].place = place;
  if ((value_ = *value) < best_value_) {
    best_value_ = value_;
    best_.times = timing_->times();
    has_news_ = true;
  }
}

void Annealing::take_turn(Watchdog &watchdog) {
  if (left_ <= 0)
    begin_round(watchdog);
  for (; left_ > 0; share_ *= cooling_) {
    --left_;
    try_move();
    if (watchdog.expired(10 + std::exchange(timing_->work, 0)))
      break;
  }
  if (Schedule found = std::exchange(has_news_, false) ? best_ : Schedule{}; !found.times.empty())
    ledger_.offer(found, watchdog);
}

} // namespace dtp::costs
