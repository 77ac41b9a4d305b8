// Scans SMT-LIB's declarations of constants, and assertions over differences, connectives and
// `let`. Terms nest deeply, so an open parenthesis is a frame on a stack of its own.
#pragma once

#include <variant>

#include "scanning/names.hpp"
#include "scanning/smtlib_tokens.hpp"

namespace dtp::scanning {

class SmtlibCommands {
public:
  // Takes a symbol and a sort, unless something is wrong with them.
  using Declare = std::function<bool(std::string_view, std::string_view)>;

  SmtlibCommands(Numbering point, Numbering flag, Declare declare, std::size_t deepest)
      : point_(std::move(point)), flag_(std::move(flag)), declare_(std::move(declare)),
        deepest_(deepest) {}

  Run scan(std::string_view text, std::size_t start, int line) {
    Run run{start, line};
    tokens_ = {text, start, line};
    while (!run.is_full(start) && tokens_.accept('(')) {
      const int constraints = run.constraints.size(), definitions = run.definitions.size();
      try {
        if (!command(run))
          break;
      } catch (const Declined &) {
        run.constraints.truncate(constraints);
        run.definitions.truncate(definitions);
        break;
      }
      run.offset = tokens_.at;
      run.line = tokens_.line;
    }
    return run;
  }

private:
  using Value = std::variant<Formula, Linear>;

  // `binding` counts from 1 in `bindings_`.
  struct Symbol {
    int point = 0, flag = 0, binding = 0;
  };
  // A declined term leaves its bindings until the next, which may be in another text.
  struct Binding {
    std::string name;
    Value value;
    int shadowed;
  };
  // A `let` has a frame for its list and one for each binding, which has the name as its `head`.
  enum class Part { kApplication, kLet, kList, kBinding };
  struct Frame {
    Part part;
    std::string_view head;
    // Where its operands start in `values_`; and where its bindings, or their names, do.
    std::size_t first_value, first_name = 0;
  };

  bool command(Run &run) {
    const int line = tokens_.line;
    const std::string_view head = tokens_.atom();
    if (head == "assert") {
      const Formula formula = as<Formula>(term());
      tokens_.expect(')');
      gates_.require(formula, run, line);
      return true;
    }
    if (head != "declare-fun" && head != "declare-const")
      return false;
    const std::string_view symbol = tokens_.atom();
    if (head == "declare-fun" && !(tokens_.accept('(') && tokens_.accept(')')))
      return false;
    const std::string_view sort = tokens_.atom();
    return tokens_.accept(')') && declare_(symbol, sort);
  }

  template <class Sort> static Sort as(const Value &value) {
    require(std::holds_alternative<Sort>(value));
    return std::get<Sort>(value);
  }

  static void require(bool condition) {
    if (!condition)
      throw Declined();
  }

  Value term() {
    unbind(0);
    gates_.clear();
    frames_.clear();
    values_.clear();
    unbound_.clear();
    do {
      const bool in_list = !frames_.empty() && frames_.back().part == Part::kList;
      if (tokens_.accept('(')) {
        open(in_list);
      } else if (!frames_.empty() && tokens_.accept(')')) {
        close();
      } else {
        require(!in_list);
        values_.push_back(meaning(tokens_.atom()));
      }
    } while (!frames_.empty());
    return values_[0];
  }

  void open(bool in_list) {
    // The assertion itself is a level, and a `let` adds two at once.
    require(frames_.size() + 3 <= deepest_);
    const std::string_view head = tokens_.atom();
    if (in_list) {
      frames_.push_back({Part::kBinding, SmtlibTokens::symbol_name(head), values_.size()});
    } else if (head == "let") {
      tokens_.expect('(');
      frames_.push_back({Part::kLet, head, values_.size(), bindings_.size()});
      frames_.push_back({Part::kList, head, values_.size(), unbound_.size()});
    } else {
      frames_.push_back({Part::kApplication, head, values_.size()});
    }
  }

  void close() {
    const Frame frame = frames_.back();
    frames_.pop_back();
    const auto operands = std::span(values_).subspan(frame.first_value);
    if (frame.part == Part::kApplication) {
      const Value result = applied(frame.head, operands);
      values_.resize(frame.first_value);
      values_.push_back(result);
    } else if (frame.part == Part::kList) {
      bind(std::span(unbound_).subspan(frame.first_name), operands);
      unbound_.resize(frame.first_name);
      values_.resize(frame.first_value);
    } else {
      require(operands.size() == 1);
      if (frame.part == Part::kLet)
        unbind(frame.first_name);
      else
        unbound_.push_back(frame.head);
    }
  }

  void bind(std::span<const std::string_view> names, std::span<const Value> values) {
    const int earlier = static_cast<int>(bindings_.size());
    for (std::size_t at = 0; at < names.size(); ++at) {
      int &binding = symbols_[names[at]].binding;
      require(binding <= earlier);
      bindings_.push_back({std::string(names[at]), values[at], binding});
      binding = static_cast<int>(bindings_.size());
    }
  }

  void unbind(std::size_t kept) {
    for (; bindings_.size() > kept; bindings_.pop_back())
      symbols_[bindings_.back().name].binding = bindings_.back().shadowed;
  }

  Value meaning(std::string_view token) {
    if (const auto number = is_digit(token[0]) ? number_of(token) : std::nullopt)
      return Linear{.offset = *number};
    const std::string_view name = SmtlibTokens::symbol_name(token);
    Symbol &symbol = symbols_[name];
    if (symbol.binding)
      return bindings_[symbol.binding - 1].value;
    if (name == "true" || name == "false")
      return gates_.constant(name == "true");
    if (!symbol.flag && (symbol.point || (symbol.point = point_(name))))
      return Linear{.plus = symbol.point};
    require(symbol.flag || (symbol.flag = flag_(name)));
    return gates_.literal({0, symbol.flag, 0, kFlagOn});
  }

  Value applied(std::string_view head, std::span<const Value> operands) {
    require(!operands.empty());
    if (std::holds_alternative<Linear>(operands[0]))
      return calculated(head, operands);
    std::vector<Formula> &parts = parts_;
    parts.clear();
    for (const Value &operand : operands)
      parts.push_back(as<Formula>(operand));
    if (head == "and" || head == "or")
      return gates_.join(head == "and", parts);
    if (head == "not" && parts.size() == 1)
      return ~parts[0];
    if (head == "ite" && parts.size() == 3)
      return gates_.if_then_else(parts[0], parts[1], parts[2]);
    require(parts.size() == 2);
    if (head == "=>")
      return gates_.join(false, ~parts[0], parts[1]);
    require(head == "=" || head == "xor" || head == "distinct");
    const Formula same = head == "=" ? parts[1] : ~parts[1];
    return gates_.if_then_else(parts[0], same, ~same);
  }

  Value calculated(std::string_view head, std::span<const Value> operands) {
    Linear total = as<Linear>(operands[0]);
    for (const Value &operand : operands.subspan(1))
      require(total.add(head == "+" ? as<Linear>(operand) : -as<Linear>(operand)));
    if (head == "+" || head == "-")
      return head == "-" && operands.size() == 1 ? -total : total;
    require(operands.size() == 2 && total.has_points());
    const auto bound = [&](Relation relation) { return gates_.literal(total.bound(relation)); };
    if (head == "distinct")
      return gates_.join(false, bound(Relation::kBelow), bound(Relation::kAbove));
    if (head == "=")
      return gates_.join(true, bound(Relation::kAtLeast), bound(Relation::kAtMost));
    const auto relation = relation_of(head);
    require(relation.has_value());
    return bound(*relation);
  }

  const Numbering point_, flag_;
  const Declare declare_;
  const std::size_t deepest_;
  SmtlibTokens tokens_{};
  Names<Symbol> symbols_;
  Gates gates_;
  std::vector<Frame> frames_;
  std::vector<Value> values_;
  std::vector<Binding> bindings_;
  // The names of the lists that are still open.
  std::vector<std::string_view> unbound_;
  std::vector<Formula> parts_;
};

} // namespace dtp::scanning
