// The meta-CSP's variables and values. Invariant: every value is either live or on the trail.
// Assigning a variable moves its values to the trail, in order, where the search reads them.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "meta/bit_set.hpp"
#include "meta/literal.hpp"
#include "meta/ordering.hpp"

namespace dtp::meta {

template <class Number> class Domains {
public:
  Domains(const Lowered<Number> &problem, bool prefer_negative)
      : first_value_(problem.first_disjunct.begin(), problem.first_disjunct.end()),
        live_(first_value_.back()), ordering_(problem.constraints()), trail_(first_value_.back()) {
    literals_.reserve(problem.literals.size());
    for (const auto &lowered : problem.literals)
      literals_.push_back(literal_of(lowered, problem.points));
    for (int variable = 0; variable < variables(); ++variable)
      for (int value = first_value_[variable]; value < first_value_[variable + 1]; ++value) {
        const auto *first = literals_.data() + problem.first_literal[value];
        const auto *last = literals_.data() + problem.first_literal[value + 1];
        const bool negative = std::any_of(first, last, [](const auto &p) { return p.r < 0; });
        values_.push_back({{first, last}, variable, negative || !prefer_negative});
        one_literal_each_ &= last - first == 1;
        toggle(value, 1);
      }
  }

  int variables() const { return static_cast<int>(first_value_.size()) - 1; }
  int values() const { return static_cast<int>(values_.size()); }
  std::size_t literal_count() const { return literals_.size(); }
  std::span<const Literal<Number>> literals(int value) const { return values_[value].literals; }
  int variable_of(int value) const { return values_[value].variable; }
  const BitSet &live() const { return live_; }
  int size(int variable) const { return ordering_.size(variable); }
  bool all_assigned() const { return removed_ == values_.size(); }
  int select_variable() const { return ordering_.select_variable(); }

  // Calls `use` with a function that acts as `literals`. In the paper's case, one literal to a
  // value, that function's spans have a fixed size, so the caller's loops over them compile away.
  template <class Use> bool with_literals(Use use) const {
    if (!one_literal_each_)
      return use([this](int value) { return literals(value); });
    return use([first = literals_.data()](int value) {
      return std::span<const Literal<Number>, 1>(first + value, 1);
    });
  }

  bool any_empty() const {
    return std::adjacent_find(first_value_.begin(), first_value_.end()) != first_value_.end();
  }

  // Stops at the first live value of the variable that fails the test.
  template <class Test> bool all_values(int variable, Test test) const {
    for (int value = first_value_[variable], end = first_value_[variable + 1]; value < end; ++value)
      if (live_.contains(value) && !test(value))
        return false;
    return true;
  }

  // Returns the values to try. They stay in place until an undo reaches them.
  std::span<const int> assign(int variable) {
    const std::size_t before = mark();
    all_values(variable, [&](int value) { return remove(value); });
    return removed_since(before);
  }

  // Returns whether the value's variable has another left.
  bool remove(int value) {
    trail_[removed_++] = value;
    toggle(value, -1);
    return size(variable_of(value)) > 0;
  }

  std::size_t mark() const { return removed_; }

  std::span<const int> removed_since(std::size_t mark) const {
    return {trail_.data() + mark, trail_.data() + removed_};
  }

  void undo(std::size_t mark) {
    for (const int value : removed_since(mark))
      toggle(value, 1);
    removed_ = mark;
  }

private:
  struct Value {
    std::span<const Literal<Number>> literals;
    int variable;
    bool preferred;
  };

  void toggle(int value, int step) {
    live_.flip(value);
    ordering_.count(values_[value].variable, values_[value].preferred, step);
  }

  std::vector<int> first_value_;
  std::vector<Literal<Number>> literals_;
  std::vector<Value> values_;
  bool one_literal_each_ = true;
  BitSet live_;
  Ordering ordering_;
  std::vector<int> trail_;
  std::size_t removed_ = 0;
};

} // namespace dtp::meta
