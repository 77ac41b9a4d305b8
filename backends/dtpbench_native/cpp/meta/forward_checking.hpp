// The filters of sections 3 and 3.2. Invariant, once `filter` has returned true: no live value has
// an impossible literal. A filter hears of shortened distances by `note`, and `forget` drops them.
#pragma once

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "meta/distances.hpp"
#include "meta/domains.hpp"

namespace dtp::meta {

template <class Number> struct State {
  Distances<Number> distances;
  Domains<Number> domains;
  Effort &effort;
};

template <class Number> class ForwardChecking {
public:
  explicit ForwardChecking(State<Number> &state) : state_(state) {}

  void note(std::span<const typename Distances<Number>::Change>) {}
  void forget() {}

  bool filter() {
    auto &domains = state_.domains;
    return domains.with_literals([&](auto literals) {
      std::int64_t checks = 0;
      const bool consistent = domains.live().all_of([&](int value) {
        for (const auto &literal : literals(value)) {
          ++checks;
          if (state_.distances.impossible(literal)) [[unlikely]]
            return domains.remove(value);
        }
        return true;
      });
      state_.effort.checks += checks;
      return consistent;
    });
  }

private:
  State<Number> &state_;
};

template <class Number> class IncrementalForwardChecking {
public:
  explicit IncrementalForwardChecking(State<Number> &state)
      : state_(state), first_affected_(state.distances.cells() + 1) {
    for (int value = 0; value < state.domains.values(); ++value)
      for (const auto &literal : state.domains.literals(value)) {
        amv_.push_back({literal.opposite, value, literal.r});
        ++first_affected_[literal.opposite + 1];
      }
    std::sort(amv_.begin(), amv_.end(), [&](const Affected &a, const Affected &b) {
      state.effort.spend(1);
      return std::tie(a.cell, a.r, a.value) < std::tie(b.cell, b.r, b.value);
    });
    std::partial_sum(first_affected_.begin(), first_affected_.end(), first_affected_.begin());
  }

  void note(std::span<const typename Distances<Number>::Change> changes) {
    if (changed_.size() < noted_ + changes.size())
      changed_.resize(noted_ + changes.size());
    const bool merge = noted_ > 0;
    int *const first = changed_.data();
    int *last = first + noted_;
    for (const auto &change : changes) {
      const int cell = change.cell;
      *last = cell;
      last += first_affected_[cell] != first_affected_[cell + 1];
    }
    if (merge) {
      std::inplace_merge(first, first + noted_, last);
      last = std::unique(first, last);
      state_.effort.spend(noted_);
    }
    noted_ = last - first;
  }

  void forget() { noted_ = 0; }

  bool filter() {
    const auto remove = [&](int value) { return state_.domains.remove(value); };
    for (const int cell : std::span(changed_.data(), std::exchange(noted_, 0)))
      if (!all_ruled_out(cell, state_.distances.at(cell), [](int) { return false; }, remove))
        return false;
    return true;
  }

  // Passes `take` the live values of a cell's AMV that fail at this distance, while it says true.
  template <class Skip, class Take>
  bool all_ruled_out(int cell, Number distance, Skip skip, Take take) {
    const Affected *const last = amv_.data() + first_affected_[cell + 1];
    for (const Affected *each = amv_.data() + first_affected_[cell]; each != last; ++each) {
      if (!state_.domains.live().contains(each->value) || skip(each->value))
        continue;
      ++state_.effort.checks;
      if (each->r + distance >= 0)
        break;
      if (!take(each->value))
        return false;
    }
    return true;
  }

private:
  struct Affected {
    int cell;
    int value;
    Number r;
  };

  State<Number> &state_;
  // The AMV of a cell runs from first_affected_[cell] up to first_affected_[cell + 1], by rising r.
  std::vector<Affected> amv_;
  std::vector<int> first_affected_;
  std::vector<int> changed_;
  std::size_t noted_ = 0;
};

} // namespace dtp::meta
