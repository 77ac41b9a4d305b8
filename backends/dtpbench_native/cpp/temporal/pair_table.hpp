// A value for each unordered pair of points, made on first use.
//
// A pair's slot is the first one from its hash that is empty or its own, and at most half the slots
// are taken. Values never move, and lie in the order of first use: with a million pairs, a table
// of linked nodes spends its time on cache misses.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

#include "common/prefetch.hpp"

namespace dtp {

template <class Value> class PairTable {
public:
  std::size_t size() const { return values_.size(); }

  Value &at(int x, int y) {
    if (2 * size() >= slots_.size())
      grow();
    const int low = std::min(x, y), high = std::max(x, y);
    Slot &slot = find(low, high);
    if (!slot.number) {
      values_.emplace_back();
      slot = {low, high, static_cast<std::uint32_t>(size())};
    }
    return values_[slot.number - 1];
  }

  void expect(int x, int y) const { prefetch(&slots_[home(std::min(x, y), std::max(x, y))]); }

private:
  struct Slot {
    int low = 0, high = 0;
    // Its value's, counted from 1.
    std::uint32_t number = 0;
  };

  std::size_t home(int low, int high) const {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    const auto key = static_cast<std::uint64_t>(low) << 32 | static_cast<std::uint64_t>(high);
    return key * kGoldenRatio >> (64 - bits_);
  }

  Slot &find(int low, int high) {
    for (std::size_t index = home(low, high);; ++index) {
      Slot &slot = slots_[index & (slots_.size() - 1)];
      if (!slot.number || (slot.low == low && slot.high == high))
        return slot;
    }
  }

  void grow() {
    const auto old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    ++bits_;
    for (const Slot &slot : old)
      if (slot.number)
        find(slot.low, slot.high) = slot;
  }

  int bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << bits_);
  std::deque<Value> values_;
};

} // namespace dtp
