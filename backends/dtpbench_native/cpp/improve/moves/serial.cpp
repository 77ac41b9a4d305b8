#include "improve/moves/serial.hpp"

#include <utility>

namespace dtp {
namespace {

constexpr int kMostLifts = 24;

// A stable order of the activities by a key.
std::vector<int> sorted_by(std::span<const int> order, auto key) {
  std::vector<std::pair<Time, int>> keys;
  keys.reserve(order.size());
  for (const int activity : order)
    keys.emplace_back(key(activity), static_cast<int>(keys.size()));
  std::ranges::sort(keys);
  std::vector<int> list;
  list.reserve(order.size());
  for (const auto &[_, place] : keys)
    list.push_back(order[place]);
  return list;
}

} // namespace

Serial::Serial(const Activities &activities)
    : activities_(activities), empty_(activities.reserved.size()), reserved_(empty_) {
  // Every task is booked with a changeover behind it, which a closed period does not need.
  for (int resource = 0; resource < std::ssize(reserved_); ++resource)
    for (const auto &[period, amount] : activities.reserved[resource]) {
      const Time gap = activities.instance.resource(resource).longest_gap;
      reserved_[resource].take({std::min(period.begin + gap, period.end - 1), period.end}, amount);
    }
}

std::vector<int> Serial::list_by_tails(Time target) const {
  const auto shortest = [this](int activity) {
    return (*std::ranges::min_element(activities_.all[activity].modes, {}, &Mode::least))->least;
  };
  std::vector<Time> tails(activities_.size());
  for (auto at = activities_.order.rbegin(); at != activities_.order.rend(); ++at) {
    const Time length = shortest(*at);
    tails[*at] = activities_.tail(*at, length, target);
    for (const Arc &arc : activities_.out_of(*at))
      tails[*at] = std::max(tails[*at], tails[arc.to] + arc.weight(length, shortest(arc.to)));
  }
  return sorted_by(activities_.order, [&](int activity) { return -tails[activity]; });
}

std::vector<int> Serial::list_by_starts(const Draft &draft) const {
  return sorted_by(activities_.order, [&](int activity) { return draft.starts[activity]; });
}

void Serial::decode(std::span<const int> list, Time target, Draft &draft) {
  draft.starts.resize(activities_.size());
  draft.modes.resize(activities_.size());
  draft.value = kNever;
  lifts_.assign(activities_.size(), -kNever);
  for (int round = 0; pass<false>(list, target, draft), lift_for_loose_lags(draft); ++round)
    if (round == kMostLifts)
      return;
  draft.value = -kNever;
  for (int activity = 0; activity < activities_.size(); ++activity) {
    const Time tail = activities_.tail(activity, draft.modes[activity]->least, target);
    draft.value = std::max(draft.value, draft.starts[activity] + tail);
  }
}

bool Serial::lift_for_loose_lags(const Draft &draft) {
  bool lifted = false;
  for (const Arc &arc : activities_.loose) {
    const Time needed = std::max(draft.starts[arc.from], lifts_[arc.from]) +
                        arc.weight(draft.modes[arc.from]->least, draft.modes[arc.to]->least);
    if (needed > draft.starts[arc.to]) {
      lifts_[arc.to] = std::max(lifts_[arc.to], needed);
      lifted = true;
    }
  }
  work += 2 * std::ssize(activities_.loose);
  return lifted;
}

Draft Serial::justified(const Draft &draft, Time target) {
  least_tail_ = kNever;
  for (int activity = 0; activity < activities_.size(); ++activity)
    if (const Time tail = activities_.tail(activity, 0, target);
        tail > -Activities::kUndirected / 2)
      least_tail_ = std::min(least_tail_, tail);
  least_tail_ = least_tail_ == kNever ? 0 : least_tail_;
  const auto latest_end_first = [this](const Draft &of) {
    return sorted_by(activities_.order, [&](int activity) {
      return -of.starts[activity] - of.modes[activity]->least;
    });
  };
  Draft packed{draft.starts, std::vector<const Mode *>(activities_.size())};
  pass<true>(latest_end_first(draft), target, packed);
  const std::vector<int> list = latest_end_first(packed);
  std::ranges::fill(packed.modes, nullptr);
  decode(list, target, packed);
  work += 20 * activities_.size();
  return packed;
}

// Backwards, time runs the other way and only the order is kept, so calendars are left out.
template <bool kBackward> void Serial::pass(std::span<const int> list, Time target, Draft &draft) {
  profiles_ = kBackward ? empty_ : reserved_;
  placed_.assign(activities_.size(), false);
  for (const int next : list)
    for (pending_.assign(1, next); !pending_.empty();) {
      const int activity = pending_.back();
      const std::size_t waiting = pending_.size();
      if (!placed_[activity])
        for (const Arc &arc : kBackward ? activities_.out_of(activity) : activities_.into(activity))
          if (const int other = kBackward ? arc.to : arc.from; !placed_[other])
            pending_.push_back(other);
      if (pending_.size() > waiting)
        continue;
      pending_.pop_back();
      if (!std::exchange(placed_[activity], true))
        place<kBackward>(activity, target, draft);
    }
}

template <bool kBackward> void Serial::place(int number, Time target, Draft &draft) {
  static const std::vector<Period> kNoPeriods;
  const Activity &activity = activities_.all[number];
  const auto arcs = kBackward ? activities_.out_of(number) : activities_.into(number);
  const Mode *const given = draft.modes[number];
  Time least_cost = 4 * kNever;
  for (const Mode *mode : given ? std::span(&given, 1) : std::span(activity.modes)) {
    const Time length = mode->least;
    Time start = kBackward
                     ? std::max(activities_.tail(number, length, target) - length, least_tail_)
                     : std::max(activity.head(length), lifts_[number]);
    for (const Arc &arc : arcs) {
      const int other = kBackward ? arc.to : arc.from;
      const Time others = draft.modes[other]->least;
      const Time lag =
          kBackward ? arc.weight(length, others) + others - length : arc.weight(others, length);
      start = std::max(start, draft.starts[other] + lag);
    }
    work += 6 + std::ssize(arcs);
    start = first_fit(*mode, start, kBackward ? kNoPeriods : activity.barred);
    // A long mode also keeps its resource from others, so its length counts twice.
    if (const Time cost = start + 2 * length; cost < least_cost) {
      least_cost = cost;
      draft.starts[number] = start;
      draft.modes[number] = mode;
    }
  }
  const Time start = draft.starts[number], end = start + draft.modes[number]->least;
  for (const auto [resource, amount] : draft.modes[number]->uses) {
    profiles_[resource].take({start, end + activities_.instance.resource(resource).longest_gap},
                             amount);
    work += 10;
  }
}

Time Serial::first_fit(const Mode &mode, Time start, const std::vector<Period> &barred) {
  // The calendar and each resource take turns, until all have agreed in a row.
  const std::size_t parties = mode.uses.size() + !barred.empty();
  for (std::size_t turn = 0, agreed = 0; agreed < parties;
       turn = turn + 1 < parties ? turn + 1 : 0) {
    const Time before = start;
    if (turn == mode.uses.size()) {
      start = next_allowed(barred, start);
    } else {
      const auto [number, amount] = mode.uses[turn];
      const Resource &resource = activities_.instance.resource(number);
      start = profiles_[number].first_fit(start, mode.least + resource.longest_gap,
                                          resource.capacity - amount, work);
    }
    agreed = start == before ? agreed + 1 : 1;
  }
  return start;
}

} // namespace dtp
