// Scans the `.dtp` lines that are comparisons and flags under `and` and `or`, with a blank between
// any two tokens. A line's form is checked first, as numbering a point also declares it.
#pragma once

#include "scanning/names.hpp"
#include "scanning/rows.hpp"

namespace dtp::scanning {

class DtpLines {
public:
  // `claim` takes a constraint's name, unless it is in use.
  DtpLines(Numbering point, Numbering flag, std::function<bool(std::string_view)> claim)
      : point_(std::move(point)), flag_(std::move(flag)), claim_(std::move(claim)) {}

  Run scan(std::string_view text, std::size_t start, int line) {
    Run run{start, line};
    while (run.offset < text.size() && !run.is_full(start)) {
      const std::string_view head = text.substr(run.offset, kLongestLine);
      const std::size_t length = head.find('\n');
      if (length == head.npos || !take(head.substr(0, length), run))
        break;
      run.offset += length + 1;
      ++run.line;
    }
    return run;
  }

private:
  static constexpr std::size_t kLongestLine = 1 << 16;

  struct Numbers {
    int point = 0, flag = 0;
  };

  static bool starts_a_name(char c) { return c == '_' || ('a' <= (c | 32) && (c | 32) <= 'z'); }
  static bool is_in_label(char c) { return starts_a_name(c) || is_digit(c) || c == '.'; }

  bool take(std::string_view line, Run &run) {
    split(line);
    if (words_.empty())
      return true;
    std::string_view label;
    if (words_[0].ends_with(':')) {
      label = words_[0].substr(0, words_[0].size() - 1);
      if (!starts_a_name(words_[0][0]) || !std::ranges::all_of(label, is_in_label))
        return false;
    }
    Rows &rows = run.constraints;
    for (const bool for_real : {false, true}) {
      rows_ = for_real ? &rows : nullptr;
      at_ = !label.empty();
      if (!disjunction() || (for_real && !label.empty() && !claim_(label))) {
        rows.truncate(rows.size());
        return false;
      }
    }
    rows.close_row(run.line);
    run.labels.push_back(label);
    return true;
  }

  void split(std::string_view line) {
    words_.clear();
    for (std::size_t at = 0; at < line.size() && line[at] != '#';) {
      const std::size_t first = at;
      while (at < line.size() && line[at] != ' ' && line[at] != '\t')
        ++at;
      if (at == first)
        ++at;
      else
        words_.push_back(line.substr(first, at - first));
    }
  }

  std::string_view word(std::size_t ahead = 0) const {
    return at_ + ahead < words_.size() ? words_[at_ + ahead] : "";
  }
  bool accept(std::string_view wanted) { return word() == wanted && ++at_; }

  bool disjunction() {
    do {
      do {
        if (!factor())
          return false;
      } while (accept("and"));
      if (rows_)
        rows_->close_disjunct();
    } while (accept("or"));
    return at_ == words_.size();
  }

  bool factor() {
    const bool is_negated = accept("not");
    if (word(1) != "" && word(1) != "or" && word(1) != "and")
      return !is_negated && chain();
    const int flag = number(&Numbers::flag, flag_);
    push({0, flag, 0, is_negated ? kFlagOff : kFlagOn});
    return flag;
  }

  bool chain() {
    Linear left, right;
    if (!sum(left) || !relation_of(word()))
      return false;
    for (; const auto relation = relation_of(word()); left = right) {
      ++at_;
      if (!sum(right) || !left.add(-right) || !left.has_points())
        return false;
      if (relation == Relation::kEqual)
        push(left.bound(Relation::kAtLeast));
      push(left.bound(relation == Relation::kEqual ? Relation::kAtMost : *relation));
    }
    return true;
  }

  bool sum(Linear &total) {
    total = {};
    for (bool is_negative = false;;) {
      Linear term;
      const bool has_sign = word().starts_with('-');
      if (const auto size = number_of(word().substr(has_sign))) {
        term.offset = has_sign ? -*size : *size;
        ++at_;
      } else if (!(term.plus = number(&Numbers::point, point_))) {
        return false;
      }
      if (!total.add(is_negative ? -term : term))
        return false;
      if (!(is_negative = accept("-")) && !accept("+"))
        return true;
    }
  }

  // While only the form is checked, a name's place in the line stands for its number.
  int number(int Numbers::*kind, const Numbering &ask) {
    const std::string_view name = word();
    if (name.empty() || !starts_a_name(name[0]))
      return 0;
    ++at_;
    if (!rows_) {
      names_.expect(name);
      return static_cast<int>(at_);
    }
    int &known = names_[name].*kind;
    return known ? known : known = ask(name);
  }

  void push(const Literal &literal) {
    if (rows_)
      rows_->push(literal);
  }

  const Numbering point_, flag_;
  const std::function<bool(std::string_view)> claim_;
  Names<Numbers> names_;
  std::vector<std::string_view> words_;
  std::size_t at_ = 0;
  Rows *rows_ = nullptr;
};

} // namespace dtp::scanning
