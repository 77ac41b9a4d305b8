// The constraints that repair has yet to look at, the lowest rank first.
//
// New ones wait in a sorted backlog. Only those suspected again enter the heap, which therefore
// stays small enough for the cache however large the problem is. None is in both.
#pragma once

#include <algorithm>
#include <cstdint>
#include <queue>
#include <span>
#include <vector>

namespace dtp {

class Suspects {
public:
  std::uint32_t known() const { return static_cast<std::uint32_t>(ranks_.size()); }
  bool empty() const { return backlog_.empty() && heap_.empty(); }

  // Takes in the next constraints, one for each rank, and suspects them.
  void extend(std::span<const std::uint32_t> ranks) {
    for (const std::uint32_t rank : ranks) {
      ranks_.push_back(rank);
      waiting_.push_back(true);
      backlog_.push_back(key(known() - 1));
    }
    const auto fresh = backlog_.end() - std::ssize(ranks);
    std::sort(fresh, backlog_.end(), std::greater{});
    std::inplace_merge(backlog_.begin(), fresh, backlog_.end(), std::greater{});
  }

  void insert(std::uint32_t row) {
    if (!waiting_[row])
      heap_.push(key(row));
    waiting_[row] = true;
  }

  std::uint32_t first() const {
    return static_cast<std::uint32_t>(heap_is_first() ? heap_.top() : backlog_.back());
  }

  void pop() {
    waiting_[first()] = false;
    heap_is_first() ? heap_.pop() : backlog_.pop_back();
  }

private:
  std::uint64_t key(std::uint32_t row) const { return std::uint64_t{ranks_[row]} << 32 | row; }

  bool heap_is_first() const {
    return backlog_.empty() || (!heap_.empty() && heap_.top() < backlog_.back());
  }

  std::vector<std::uint32_t> ranks_;
  std::vector<bool> waiting_;
  std::vector<std::uint64_t> backlog_;
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> heap_;
};

} // namespace dtp
