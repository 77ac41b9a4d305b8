#include "improve/bounds.hpp"

#include <queue>

#include "resources/groups.hpp"
#include "resources/orders.hpp"

namespace dtp {
namespace {

// Upper limits can add up to far less than this, which times a capacity would overflow.
constexpr Time kLeastTime = -(Time{1} << 36);

struct Job {
  Time head, work, tail;
};

// Jackson's rule: always work on the released job with the longest tail.
Time interrupted_makespan(std::vector<Job> &jobs) {
  std::ranges::sort(jobs, {}, &Job::head);
  std::priority_queue<std::pair<Time, Time>> released;
  Time now = -kNever, finish = -kNever;
  for (std::size_t next = 0; next < jobs.size() || !released.empty();) {
    if (released.empty())
      now = std::max(now, jobs[next].head);
    for (; next < jobs.size() && jobs[next].head <= now; ++next)
      released.emplace(jobs[next].tail, jobs[next].work);
    const auto [tail, work] = released.top();
    released.pop();
    const Time done = next < jobs.size() ? std::min(work, jobs[next].head - now) : work;
    now += done;
    if (done < work)
      released.emplace(tail, work - done);
    else
      finish = std::max(finish, now + tail);
  }
  return finish;
}

} // namespace

Time quick_bound(const Instance &instance, Goal goal, const Schedule &solution) {
  std::vector<Atom> bounds;
  instance.plain.for_each_required([&](const Atom &atom) {
    if (!atom.is_flag())
      bounds.push_back(atom);
  });
  std::vector<Time> earlier(solution.times.size(), kNever), later = earlier;
  earlier[goal.y] = later[goal.x] = 0;
  find_room(bounds, solution.times, false, earlier);
  find_room(bounds, solution.times, true, later);
  if (earlier[goal.x] == kNever)
    return -kNever;
  Time bound = goal.value(solution) - earlier[goal.x];
  std::vector<Job> jobs;
  for (const Group &group : groups_of(instance)) {
    // A changeover that follows every task counts as a part of it, and comes off its tail.
    const Time padding = group.resource ? group.resource->changeover : 0;
    jobs.clear();
    for (const auto &[number, when, amount, least] : group.claims) {
      const Moment start = instance.tasks[number].start, end = instance.tasks[number].end;
      if (when.is_flag() || earlier[start.point] == kNever || later[end.point] == kNever)
        continue;
      const Time head = solution.at(start) - earlier[start.point] - solution.times[goal.y];
      const Time tail = solution.times[goal.x] - solution.at(end) - later[end.point];
      if (std::min(head, tail) >= kLeastTime)
        jobs.push_back(
            {head * group.capacity, (least + padding) * amount, (tail - padding) * group.capacity});
    }
    if (jobs.empty())
      continue;
    const Time finish = interrupted_makespan(jobs);
    bound = std::max(bound, finish / group.capacity + (finish % group.capacity > 0));
  }
  return bound;
}

} // namespace dtp
