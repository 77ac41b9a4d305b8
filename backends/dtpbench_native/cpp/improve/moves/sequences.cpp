#include "improve/moves/sequences.hpp"

#include <bit>
#include <utility>

namespace dtp {
namespace {

// Loose lags that are still broken after the work of so many passes are taken to close a cycle.
constexpr std::int64_t kMostPasses = 6, kPatientPasses = 200;

int machine_of(const Mode *mode) { return mode->uses.empty() ? -1 : mode->uses[0].resource; }

} // namespace

Sequences::Sequences(const Activities &activities)
    : none(activities.size()), activities_(activities), nodes_(none + 1), modes_(none),
      firsts_(activities.reserved.size()), lifted_by_(none, none), marked_(none + 1),
      closed_(activities.reserved.size()),
      loose_(activities.loose.all().begin(), activities.loose.all().end()) {
  nodes_[none].head = nodes_[none].tail = -kNever;
  for (const int way : {0, 1}) {
    for (int activity = 0; activity < none; ++activity) {
      first_[way].push_back(static_cast<int>(links_[way].size()));
      for (const Arc &arc : way ? activities.out_of(activity) : activities.into(activity))
        links_[way].push_back({way ? arc.to : arc.from, 0});
      irregular_ |= !activities.all[activity].barred.empty();
    }
    first_[way].push_back(static_cast<int>(links_[way].size()));
  }
  for (int machine = 0; machine < std::ssize(closed_); ++machine) {
    for (const auto &[period, _] : activities.reserved[machine])
      closed_[machine].push_back(period);
    join(closed_[machine]);
    irregular_ |= !closed_[machine].empty() || activities.instance.resource(machine).longest_gap;
  }
  for (int activity = 0; activity < none; ++activity) {
    const Activity &own = activities.all[activity];
    if (std::max(own.lead[0], own.lead[1]) > -kNever ||
        std::min(own.deadline[0], own.deadline[1]) < kNever)
      last_ones_.push_back(activity);
  }
}

Draft Sequences::draft() const {
  Draft draft{{}, modes_, value_};
  for (int activity = 0; activity < none; ++activity)
    draft.starts.push_back(nodes_[activity].head);
  return draft;
}

void Sequences::set_mode(int activity, const Mode *mode) {
  Node &node = nodes_[activity];
  modes_[activity] = mode;
  node.machine = machine_of(mode);
  node.length = mode->least;
  node.release = activities_.all[activity].head(node.length);
  node.least_tail = activities_.tail(activity, node.length, target_);
  const auto weigh = [this](int way, int at) {
    Link *link = links_[way].data() + first_[way][at];
    for (const Arc &arc : way ? activities_.out_of(at) : activities_.into(at))
      link++->weight = arc.weight(nodes_[arc.from].length, nodes_[arc.to].length);
  };
  for (const int way : {0, 1}) {
    weigh(way, activity);
    for (const Arc &arc : way ? activities_.out_of(activity) : activities_.into(activity))
      if (way ? arc.from_end : arc.to_end)
        weigh(!way, way ? arc.to : arc.from);
  }
}

bool Sequences::load(const Draft &draft, Time target) {
  target_ = target;
  std::vector<Time> starts = draft.starts;
  for (const int activity : activities_.order) {
    const Mode *const given = draft.modes[activity];
    nodes_[activity].length = (given ? given : activities_.all[activity].modes[0])->least;
    for (const Arc &arc : activities_.into(activity))
      starts[activity] = std::max(starts[activity], starts[arc.from]);
  }
  order_ = activities_.order;
  std::ranges::stable_sort(order_, {}, [&](int activity) { return starts[activity]; });
  std::ranges::fill(firsts_, none);
  std::vector<int> lasts = firsts_;
  for (int place = 0; place < none; ++place) {
    const int activity = order_[place];
    const Mode *const given = draft.modes[activity];
    set_mode(activity, given ? given : activities_.all[activity].modes[0]);
    Node &node = nodes_[activity];
    node.place = place;
    node.previous = node.next = none;
    if (node.machine < 0)
      continue;
    node.previous = std::exchange(lasts[node.machine], activity);
    (node.previous == none ? firsts_[node.machine] : nodes_[node.previous].next) = activity;
  }
  work += 40 * none;
  return evaluate(0, none - 1, kPatientPasses);
}

void Sequences::aim_at(Time target) {
  target_ = target;
  for (const int activity : last_ones_)
    nodes_[activity].least_tail = activities_.tail(activity, nodes_[activity].length, target);
  evaluate(none, none - 1, kPatientPasses);
}

bool Sequences::move(int activity, const Mode *mode, int behind) {
  const Node &node = nodes_[activity];
  const Mode *const old_mode = modes_[activity];
  const int was_behind = node.previous;
  lowest_ = highest_ = node.place;
  const auto settle = [&] {
    return put_in_order(node.previous, activity) && put_in_order(activity, node.next);
  };
  relink(activity, mode, behind);
  if (settle() && evaluate(lowest_, highest_, kMostPasses))
    return true;
  relink(activity, old_mode, was_behind);
  settle();
  // The order has changed, so the allowance that was just enough before may not be now.
  evaluate(lowest_, highest_, kPatientPasses);
  return false;
}

void Sequences::relink(int activity, const Mode *mode, int behind) {
  Node &node = nodes_[activity];
  const auto connect = [&](int first, int second) {
    (first == none ? firsts_[node.machine] : nodes_[first].next) = second;
    nodes_[second].previous = first;
    // The heads from the second on, and the tails up to the first, are out of date.
    lowest_ = second == none ? lowest_ : std::min(lowest_, nodes_[second].place);
    highest_ = first == none ? highest_ : std::max(highest_, nodes_[first].place);
  };
  if (node.machine >= 0)
    connect(node.previous, node.next);
  if (mode != modes_[activity])
    set_mode(activity, mode);
  node.previous = node.next = none;
  if (node.machine >= 0) {
    connect(activity, behind == none ? firsts_[node.machine] : nodes_[behind].next);
    connect(behind, activity);
  }
}

// Moves `later`, and what follows from it before `earlier`, to behind `earlier`.
bool Sequences::put_in_order(int earlier, int later) {
  const int first = nodes_[later].place, last = nodes_[earlier].place;
  if (earlier == none || later == none || last < first)
    return true;
  moved_.clear();
  for (int place = first; place <= last; ++place) {
    const int at = order_[place];
    bool follows = at == later || marked_[nodes_[at].previous];
    for (int link = first_[0][at]; link < first_[0][at + 1]; ++link)
      follows |= marked_[links_[0][link].other];
    if ((marked_[at] = follows))
      moved_.push_back(at);
  }
  const bool is_cycle = marked_[earlier];
  int place = first;
  for (int from = first; !is_cycle && from <= last; ++from)
    if (const int at = order_[from]; !marked_[at])
      order_[nodes_[at].place = place++] = at;
  for (const int at : moved_) {
    marked_[at] = false;
    if (!is_cycle)
      order_[nodes_[at].place = place++] = at;
  }
  lowest_ = std::min(lowest_, first);
  highest_ = std::max(highest_, last);
  work += 2 * (last - first);
  return !is_cycle;
}

bool Sequences::evaluate(int first, int last, std::int64_t passes) {
  if (activities_.loose.all().empty()) {
    irregular_ ? find_heads<true>(first, none) : find_heads<false>(first, none);
    irregular_ ? find_tails<true>(0, last + 1) : find_tails<false>(0, last + 1);
  } else if (!settle_loose_lags(passes)) {
    return false;
  }
  work += std::ssize(last_ones_);
  value_ = -kNever;
  for (const int activity : last_ones_)
    value_ = std::max(value_, nodes_[activity].head + nodes_[activity].least_tail);
  return true;
}

// A loose lag is looked at as soon as both its ends are known. If it is broken, the pass goes back.
bool Sequences::settle_loose_lags(std::int64_t passes) {
  const auto weight = [this](const Arc &arc) {
    return arc.weight(nodes_[arc.from].length, nodes_[arc.to].length);
  };
  const auto later_end = [this](const Arc &arc) {
    return std::max(nodes_[arc.from].place, nodes_[arc.to].place);
  };
  const auto earlier_end = [this](const Arc &arc) {
    return std::min(nodes_[arc.from].place, nodes_[arc.to].place);
  };
  for (const Arc &arc : loose_) {
    nodes_[arc.to].release = activities_.all[arc.to].head(nodes_[arc.to].length);
    nodes_[arc.from].least_tail = activities_.tail(arc.from, nodes_[arc.from].length, target_);
    lifted_by_[arc.to] = none;
  }
  work += 20 * std::ssize(loose_);
  std::int64_t allowance = passes * none;
  std::ranges::sort(loose_, {}, later_end);
  int known = 0;
  for (auto arc = loose_.begin(); arc != loose_.end();) {
    const int past = std::max(known, later_end(*arc) + 1);
    irregular_ ? find_heads<true>(known, past) : find_heads<false>(known, past);
    if ((allowance -= 1 + past - std::exchange(known, past)) < 0)
      return false;
    if (const Time needed = nodes_[arc->from].head + weight(*arc); needed > nodes_[arc->to].head) {
      nodes_[arc->to].release = needed;
      lifted_by_[arc->to] = arc->from;
      known = nodes_[arc->to].place;
      arc = std::ranges::lower_bound(loose_.begin(), arc, known, {}, later_end);
    } else {
      ++arc;
    }
  }
  irregular_ ? find_heads<true>(known, none) : find_heads<false>(known, none);

  // The same for the tails, which only guide the search, and so may stop short.
  std::ranges::sort(loose_, std::greater{}, earlier_end);
  known = none;
  allowance = kMostPasses * none;
  for (auto arc = loose_.begin(); arc != loose_.end() && allowance > 0;) {
    const int first = std::min(known, earlier_end(*arc));
    irregular_ ? find_tails<true>(first, known) : find_tails<false>(first, known);
    allowance -= 1 + std::exchange(known, first) - first;
    if (const Time needed = nodes_[arc->to].tail + weight(*arc); needed > nodes_[arc->from].tail) {
      nodes_[arc->from].least_tail = needed;
      known = nodes_[arc->from].place + 1;
      arc = std::ranges::upper_bound(loose_.begin(), arc, known, std::greater{}, earlier_end);
    } else {
      ++arc;
    }
  }
  irregular_ ? find_tails<true>(0, known) : find_tails<false>(0, known);
  for (const Arc &arc : loose_)
    nodes_[arc.from].least_tail = activities_.tail(arc.from, nodes_[arc.from].length, target_);
  return true;
}

template <bool kIrregular> void Sequences::find_heads(int first, int past) {
  Node *const nodes = nodes_.data();
  const Link *const links = links_[0].data();
  const int *const firsts = first_[0].data();
  work += (past - first) * (1 + kIrregular);
  for (const int at : std::span(order_).subspan(first, past - first)) {
    Node &node = nodes[at];
    Time head = node.release;
    for (int link = firsts[at]; link < firsts[at + 1]; ++link)
      head = std::max(head, nodes[links[link].other].head + links[link].weight);
    node.free_head = head;
    head = std::max(head, nodes[node.previous].end());
    if constexpr (kIrregular) {
      const Time longest =
          node.machine < 0 ? 0 : activities_.instance.resource(node.machine).longest_gap;
      for (int other = node.previous; nodes[other].end() + longest > head;
           other = nodes[other].previous)
        head = std::max(head, nodes[other].end() + gap(node.machine, other, at));
      head = allowed_head(at, node.machine, node.length, head);
    }
    node.head = head;
  }
}

template <bool kIrregular> void Sequences::find_tails(int first, int past) {
  Node *const nodes = nodes_.data();
  const Link *const links = links_[1].data();
  const int *const firsts = first_[1].data();
  work += (past - first) * (1 + kIrregular);
  for (int place = past; place-- > first;) {
    const int at = order_[place];
    Node &node = nodes[at];
    Time tail = node.least_tail;
    for (int link = firsts[at]; link < firsts[at + 1]; ++link)
      tail = std::max(tail, nodes[links[link].other].tail + links[link].weight);
    node.free_tail = tail;
    const Time wait = kIrregular ? gap(node.machine, at, node.next) : 0;
    tail = std::max(tail, node.length + wait + nodes[node.next].tail);
    node.tail = kIrregular ? allowed_tail(at, node.machine, node.length, tail) : tail;
  }
}

Time Sequences::allowed_head(int activity, int machine, Time length, Time head) const {
  while (true) {
    head = next_allowed(activities_.all[activity].barred, head);
    if (machine < 0)
      return head;
    const auto closure = std::ranges::upper_bound(closed_[machine], head, {}, &Period::end);
    if (closure == closed_[machine].end() || head + length <= closure->begin)
      return head;
    head = closure->end;
  }
}

// A tail is the target less a latest start.
Time Sequences::allowed_tail(int activity, int machine, Time length, Time tail) const {
  for (Time start = target_ - tail;;) {
    start = last_allowed(activities_.all[activity].barred, start);
    if (machine < 0)
      return target_ - start;
    const auto closure = std::ranges::upper_bound(closed_[machine], start, {}, &Period::end);
    if (closure == closed_[machine].end() || start + length <= closure->begin)
      return target_ - start;
    start = closure->begin - length;
  }
}

void Sequences::trace(std::uint64_t dice, std::vector<int> &path) const {
  // Of `count` equal candidates so far, the last is taken with a chance of one in `count`.
  const auto takes = [&dice](unsigned &count) {
    dice = std::rotr(dice, 7);
    return (dice & 0xffff) % ++count == 0;
  };
  path.clear();
  int at = none;
  unsigned count = 0;
  for (const int activity : last_ones_)
    if (nodes_[activity].head + nodes_[activity].least_tail == value_ && takes(count))
      at = activity;
  while (at != none && std::ssize(path) < none) {
    path.push_back(at);
    const Node &node = nodes_[at];
    const Time wait = irregular_ ? gap(node.machine, node.previous, at) : 0;
    const Time machine_ready = nodes_[node.previous].end() + wait;
    const Time ready = std::max(node.free_head, machine_ready);
    int cause = node.release == ready ? lifted_by_[at] : none;
    count = 0;
    if (machine_ready == ready && takes(count))
      cause = node.previous;
    for (int link = first_[0][at]; link < first_[0][at + 1]; ++link)
      if (const auto [other, weight] = links_[0][link];
          nodes_[other].head + weight == ready && takes(count))
        cause = other;
    at = cause;
  }
}

} // namespace dtp
