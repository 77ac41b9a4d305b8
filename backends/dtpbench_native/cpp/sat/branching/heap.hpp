// Variables in a binary heap, the most active on top.
#pragma once

#include <optional>
#include <vector>

#include "sat/trail.hpp"

namespace dtp {

class ActivityHeap {
public:
  Var variables() const { return static_cast<Var>(activity_.size()); }
  double activity(Var var) const { return activity_[var]; }

  void add_variable(double activity) {
    activity_.push_back(activity);
    places_.push_back(kAbsent);
  }

  void insert(Var var) {
    if (places_[var] != kAbsent)
      return;
    heap_.push_back(var);
    rise(var, heap_.size() - 1);
  }

  // The most active variable that is wanted. Those above it stay out until `level` is undone.
  template <class Wanted> std::optional<Var> first(Level level, Wanted wanted) {
    while (!heap_.empty() && !wanted(heap_.front()))
      if (const Var var = pop(); level)
        popped_.emplace_back(var, level);
    return heap_.empty() ? std::nullopt : std::optional(heap_.front());
  }

  // Removes the first variable, for the decision that follows `level`.
  Var take(Level level) { return popped_.emplace_back(pop(), level + 1).first; }

  void restore(Level level) {
    for (; !popped_.empty() && popped_.back().second > level; popped_.pop_back())
      insert(popped_.back().first);
  }

  void raise(Var var, double amount) {
    activity_[var] += amount;
    if (places_[var] != kAbsent)
      rise(var, places_[var]);
  }

  void scale(double factor) {
    for (double &activity : activity_)
      activity *= factor;
  }

private:
  static constexpr std::uint32_t kAbsent = ~0u;

  Var pop() {
    const Var top = heap_.front(), last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty())
      sink(last, 0);
    places_[top] = kAbsent;
    return top;
  }

  void put(Var var, std::size_t place) {
    heap_[place] = var;
    places_[var] = static_cast<std::uint32_t>(place);
  }

  void rise(Var var, std::size_t place) {
    for (; place && activity_[heap_[(place - 1) / 2]] < activity_[var]; place = (place - 1) / 2)
      put(heap_[(place - 1) / 2], place);
    put(var, place);
  }

  void sink(Var var, std::size_t place) {
    for (std::size_t child; (child = 2 * place + 1) < heap_.size(); place = child) {
      if (child + 1 < heap_.size())
        child += activity_[heap_[child + 1]] > activity_[heap_[child]];
      if (activity_[heap_[child]] <= activity_[var])
        break;
      put(heap_[child], place);
    }
    put(var, place);
  }

  std::vector<double> activity_;
  std::vector<Var> heap_;
  std::vector<std::uint32_t> places_;
  // Variables out of the heap, each with the lowest level at which it may stay out.
  std::vector<std::pair<Var, Level>> popped_;
};

} // namespace dtp
