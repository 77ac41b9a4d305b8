// Cuts a trace down to the steps that its ending needs, and prints those that are not premises.
//
// Whoever uses it first learns what is needed, and says how the proof spells each part of that.
#pragma once

#include <functional>
#include <string>

#include "proof/trace.hpp"

namespace dtp {

class Printer {
public:
  // A literal's view bounds `plus - minus`; both are -1 for a plain Boolean.
  struct Ends {
    int plus = -1, minus = -1;
  };
  struct Variable {
    bool needed = false, is_point = false;
    // The proof's view of the difference that it bounds, and a Boolean's two literals as text.
    Word view = 0;
    std::string literals[2];
    StepId link = 0;
  };
  struct Use {
    bool needed = false;
    // Its place in the proof's supply, and the step that gives it its length.
    Word number = 0, length = 0;
  };
  struct Supply {
    Word number = 0;
    std::vector<Use> uses;
    // The uses, by the variable of the point where they start and of that where they end.
    std::unordered_map<Var, std::vector<Word>> at_point;
  };
  struct Premise {
    StepId step;
    std::vector<Word> words;
  };

  Printer(const Trace &, std::vector<Ends> by_view, std::span<const Var> point_variables);

  // Returns false if the ending rests on a step that no proof can have.
  bool trim(std::span<const Word> ending);
  // `next` is the number of the first step to print.
  void print(Word next, Word anchor_name, const std::function<void(std::string_view)> &write);

  std::vector<Variable> variables;
  std::vector<Supply> supplies;
  // In order.
  std::vector<Premise> premises;
  // By step: its number in the proof.
  std::vector<Word> numbers;

private:
  void need(std::span<const Word> hints);
  void list_uses(Record);
  void print_step(Record, Word anchor_name);
  void print_hints(std::span<const Word>);
  void print_cycle(std::span<const Word>);
  void print_link(View);
  void order_path(std::span<const Word> edges, int from);
  void put(std::int64_t number);
  void close_list();

  const Trace &trace_;
  const std::vector<Ends> ends_;
  const std::span<const Var> point_variables_;
  std::vector<bool> needed_;
  std::vector<Word> uses_, path_, open_, first_out_, next_out_;
  // By view: the last step that has its link already.
  std::vector<Word> linked_;
  Word step_ = 0;
  std::vector<char> text_;
  char *cursor_ = nullptr;
};

} // namespace dtp
