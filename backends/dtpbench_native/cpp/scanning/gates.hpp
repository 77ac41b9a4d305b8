// One assertion's Boolean structure, and its flattening into rows with helpers.
//
// It follows dtpbench/model/formula.py step by step, so that the helpers get the same numbers.
#pragma once

#include <span>
#include <utility>

#include "scanning/rows.hpp"

namespace dtp::scanning {

// Thrown at whatever is left to Python.
struct Declined {};

// A literal or a gate, by its place in `Gates`.
struct Formula {
  int index = 0;
  bool is_gate = false, is_positive = true;

  Formula operator~() const { return {index, is_gate, !is_positive}; }
};

class Gates {
public:
  void clear() {
    literals_.clear();
    gates_.clear();
    operands_.clear();
  }

  Formula literal(const Literal &made) {
    literals_.push_back(made);
    return {static_cast<int>(literals_.size()) - 1};
  }

  Formula join(bool is_and, std::span<const Formula> operands) {
    if (operands.size() == 1)
      return operands[0];
    Gate gate{is_and, static_cast<int>(operands_.size()), static_cast<int>(operands.size())};
    for (const Formula operand : operands) {
      operands_.push_back(operand);
      if (operand.is_gate) {
        ++gates_[operand.index].uses;
        gate.depth = std::max(gate.depth, gates_[operand.index].depth + 1);
      }
    }
    gates_.push_back(gate);
    return {static_cast<int>(gates_.size()) - 1, true};
  }

  Formula join(bool is_and, Formula a, Formula b) {
    const Formula both[] = {a, b};
    return join(is_and, both);
  }

  Formula constant(bool value) { return join(value, {}); }

  Formula if_then_else(Formula condition, Formula then, Formula otherwise) {
    return join(true, join(false, ~condition, then), join(false, condition, otherwise));
  }

  // Splits it at its outer `and`s, and makes a constraint of each part.
  void require(Formula formula, Run &run, int line) {
    if (!formula.is_gate || gates_[formula.index].is_small())
      return flatten(formula, run, line);
    for (std::vector<Formula> pending{formula}, parts; !pending.empty();) {
      const Formula part = pending.back();
      pending.pop_back();
      if (part.is_gate) {
        Gate &gate = own_gate(part);
        if (std::exchange(gate.is_seen[part.is_positive], true))
          continue;
        if (gate.is_and == part.is_positive) {
          open(part, true, part.index, parts);
          pending.insert(pending.end(), parts.rbegin(), parts.rend());
          continue;
        }
      }
      flatten(part, run, line);
    }
  }

private:
  static constexpr int kUnnamed = -1, kAwaited = -2;

  struct Gate {
    bool is_and;
    int first, size, depth = 1, uses = 0, helper = kUnnamed;
    bool is_seen[2] = {};

    bool is_small() const { return depth == 1 && size <= 2; }
  };

  // Python has one gate for `true` in a whole file, so it must be the one to remember that.
  Gate &own_gate(Formula formula) {
    if (gates_[formula.index].size == 0)
      throw Declined();
    return gates_[formula.index];
  }

  // Opens nested gates of one kind. A shared gate stays closed unless it is `own`.
  void open(Formula formula, bool is_and, int own, std::vector<Formula> &found) {
    found.clear();
    for (unopened_.assign(1, formula); !unopened_.empty();) {
      const Formula part = unopened_.back();
      unopened_.pop_back();
      const Gate *gate = part.is_gate ? &gates_[part.index] : nullptr;
      if (!gate || (gate->is_and == part.is_positive) != is_and ||
          (part.index != own && gate->uses > 1 && !gate->is_small())) {
        found.push_back(part);
        continue;
      }
      for (int at = gate->first + gate->size; at-- > gate->first;)
        unopened_.push_back(part.is_positive ? operands_[at] : ~operands_[at]);
    }
  }

  void for_each_disjunct(Formula formula, auto visit) {
    const int own = formula.is_gate ? formula.index : -1;
    open(formula, false, own, disjuncts_);
    for (const Formula disjunct : disjuncts_) {
      open(disjunct, true, own, conjuncts_);
      visit(conjuncts_);
    }
  }

  void flatten(Formula formula, Run &run, int line) {
    awaited_.clear();
    for (unvisited_.assign(1, formula); !unvisited_.empty();) {
      const Formula visited = unvisited_.back();
      unvisited_.pop_back();
      for_each_disjunct(visited, [this](const std::vector<Formula> &parts) {
        for (const Formula part : parts)
          if (part.is_gate && own_gate(part).helper == kUnnamed) {
            gates_[part.index].helper = kAwaited;
            awaited_.push_back(part.index);
            unvisited_.push_back({part.index, true});
          }
      });
    }
    std::ranges::stable_sort(awaited_, {}, [this](int gate) { return gates_[gate].depth; });
    for (const int gate : awaited_) {
      write({gate, true}, run.definitions, line);
      gates_[gate].helper = run.definitions.size() - 1;
    }
    write(formula, run.constraints, line);
  }

  void write(Formula formula, Rows &rows, int line) {
    for_each_disjunct(formula, [&](const std::vector<Formula> &parts) {
      for (const Formula part : parts) {
        const Literal made = part.is_gate ? Literal{0, gates_[part.index].helper, 0, kHelperOn}
                                          : literals_[part.index];
        rows.push(part.is_positive ? made : ~made);
      }
      rows.close_disjunct();
    });
    rows.close_row(line);
  }

  std::vector<Literal> literals_;
  std::vector<Gate> gates_;
  std::vector<Formula> operands_, unopened_, unvisited_, disjuncts_, conjuncts_;
  std::vector<int> awaited_;
};

} // namespace dtp::scanning
