// Variables in the order in which they were last renewed, the latest first. It is used as an
// ActivityHeap is.
//
// A renewed variable takes a new place at the end of a list, and a bit for each place says whether
// its variable is in the queue.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include "sat/trail.hpp"

namespace dtp {

class RecencyQueue {
public:
  Var variables() const { return static_cast<Var>(places_.size()); }
  std::size_t activity(Var var) const { return places_[var]; }

  // New variables come before all others, and among themselves go by `activity`.
  void add_variable(double activity) {
    newcomers_.emplace_back(activity, variables());
    places_.emplace_back();
    append(variables() - 1);
  }

  void insert(Var var) {
    const std::size_t word = places_[var] / kBits;
    present_[word] |= bit(places_[var]);
    top_ = std::max(top_, word);
  }

  // The latest variable that is wanted. Those before it stay out until `level` is undone.
  template <class Wanted> std::optional<Var> first(Level level, Wanted wanted) {
    admit_newcomers();
    while (true) {
      while (top_ && !present_[top_])
        --top_;
      if (!present_[top_])
        return std::nullopt;
      if (wanted(front()))
        return front();
      if (const Var var = pop(); level)
        popped_.emplace_back(var, level);
    }
  }

  // Removes the first variable, for the decision that follows `level`.
  Var take(Level level) { return popped_.emplace_back(pop(), level + 1).first; }

  void restore(Level level) {
    for (; !popped_.empty() && popped_.back().second > level; popped_.pop_back())
      insert(popped_.back().first);
  }

  // The literals' variables keep their order among themselves.
  void renew(const auto &literals) {
    renewed_.clear();
    for (const auto literal : literals)
      renewed_.push_back(places_[literal.var()]);
    std::ranges::sort(renewed_);
    for (const std::size_t place : renewed_)
      move_to_end(list_[place]);
    if (list_.size() > kMostPlacesEach * places_.size())
      close_gaps();
  }

private:
  static constexpr std::size_t kBits = 64, kMostPlacesEach = 16;

  static std::uint64_t bit(std::size_t place) { return std::uint64_t{1} << place % kBits; }
  Var front() const { return list_[top_ * kBits + std::bit_width(present_[top_]) - 1]; }

  Var pop() {
    const Var var = front();
    present_[top_] ^= bit(places_[var]);
    return var;
  }

  void append(Var var) {
    places_[var] = list_.size();
    list_.push_back(var);
    if (present_.size() * kBits < list_.size())
      present_.push_back(0);
  }

  void move_to_end(Var var) {
    const std::size_t place = places_[var];
    const bool is_present = present_[place / kBits] & bit(place);
    present_[place / kBits] &= ~bit(place);
    append(var);
    if (is_present)
      insert(var);
  }

  void admit_newcomers() {
    if (newcomers_.empty())
      return;
    std::ranges::sort(newcomers_);
    for (const auto &[_, var] : std::exchange(newcomers_, {}))
      move_to_end(var);
  }

  void close_gaps() {
    const auto list = std::exchange(list_, {});
    const auto present = std::exchange(present_, {0});
    top_ = 0;
    for (std::size_t place = 0; place < list.size(); ++place)
      if (const Var var = list[place]; places_[var] == place) {
        append(var);
        if (present[place / kBits] & bit(place))
          insert(var);
      }
  }

  std::vector<Var> list_;
  std::vector<std::size_t> places_, renewed_;
  std::vector<std::uint64_t> present_{0};
  // No later word has a bit.
  std::size_t top_ = 0;
  std::vector<std::pair<double, Var>> newcomers_;
  // Variables out of the queue, each with the lowest level at which it may stay out.
  std::vector<std::pair<Var, Level>> popped_;
};

} // namespace dtp
