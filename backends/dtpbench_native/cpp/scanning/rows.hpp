// What a scanner makes: constraints in flat arrays, as dtpbench/model/packed.py describes them.
//
// A scanner takes only the commonest lines or commands of a format, and makes of them exactly what
// the reader in Python would. It stops before anything else, so it has no error of its own.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string_view>
#include <vector>

namespace dtp::scanning {

// Numbers are counted in millionths. Two of the largest can be added without overflow.
inline constexpr std::int64_t kUnit = 1'000'000;
inline constexpr std::int64_t kLargest = 4'000'000'000'000 * kUnit;
// A run ends soon after this many literals or characters, so that Python can heed Ctrl-C.
inline constexpr std::size_t kRunLiterals = 4096, kRunCharacters = 1 << 18;

// The lowest bit is a bound's strictness, or the value that a flag or a helper must have.
enum Kind : std::uint8_t { kWeak, kStrict, kFlagOff, kFlagOn, kHelperOff, kHelperOn };
enum class Relation { kAtMost, kBelow, kAtLeast, kAbove, kEqual };

struct Literal {
  int x = 0, y = 0;
  std::int64_t limit = 0;
  Kind kind = kWeak;

  Literal operator~() const {
    const auto opposite = static_cast<Kind>(kind ^ 1);
    return kind <= kStrict ? Literal{y, x, -limit, opposite} : Literal{x, y, limit, opposite};
  }
};

// `plus - minus + offset`, where 0 stands for no point.
struct Linear {
  int plus = 0, minus = 0;
  std::int64_t offset = 0;

  Linear operator-() const { return {minus, plus, -offset}; }

  // False, and spoilt, if the sum has no such form.
  bool add(const Linear &other) {
    if ((plus && other.plus) || (minus && other.minus))
      return false;
    *this = {plus + other.plus, minus + other.minus, offset + other.offset};
    return (!plus || plus != minus) && -kLargest <= offset && offset <= kLargest;
  }

  bool has_points() const { return plus || minus; }

  // The bound for `*this relation 0`. An equation is kAtLeast, and then kAtMost.
  Literal bound(Relation relation) const {
    const Kind kind =
        relation == Relation::kBelow || relation == Relation::kAbove ? kStrict : kWeak;
    return relation <= Relation::kBelow ? Literal{plus, minus, -offset, kind}
                                        : Literal{minus, plus, offset, kind};
  }
};

inline bool is_digit(char c) { return '0' <= c && c <= '9'; }

// Digits, with perhaps a point between them.
inline std::optional<std::int64_t> number_of(std::string_view word) {
  const std::size_t point = std::min(word.find('.'), word.size());
  if (point == 0 || point > 13 || point + 1 == word.size() || word.size() > point + 7)
    return std::nullopt;
  std::uint64_t value = 0;
  for (std::size_t at = 0; at < point + 7; ++at) {
    if (at == point)
      continue;
    const char digit = at < word.size() ? word[at] : '0';
    if (!is_digit(digit))
      return std::nullopt;
    value = 10 * value + (digit - '0');
  }
  return value <= kLargest ? std::optional<std::int64_t>(value) : std::nullopt;
}

inline std::optional<Relation> relation_of(std::string_view word) {
  constexpr std::string_view kWords[] = {"<=", "<", ">=", ">", "="};
  const auto found = std::ranges::find(kWords, word);
  return found == std::end(kWords) ? std::nullopt : std::optional(Relation(found - kWords));
}

struct Rows {
  std::vector<int> xs, ys;
  std::vector<std::int64_t> limits;
  std::vector<Kind> kinds;
  std::vector<int> first_literal{0}, first_disjunct{0}, lines;

  int size() const { return static_cast<int>(lines.size()); }

  void push(const Literal &literal) {
    xs.push_back(literal.x);
    ys.push_back(literal.y);
    limits.push_back(literal.limit);
    kinds.push_back(literal.kind);
  }
  void close_disjunct() { first_literal.push_back(static_cast<int>(xs.size())); }
  void close_row(int line) {
    first_disjunct.push_back(static_cast<int>(first_literal.size()) - 1);
    lines.push_back(line);
  }

  void truncate(int rows) {
    lines.resize(rows);
    first_disjunct.resize(rows + 1);
    first_literal.resize(first_disjunct.back() + 1);
    const std::size_t literals = first_literal.back();
    xs.resize(literals);
    ys.resize(literals);
    limits.resize(literals);
    kinds.resize(literals);
  }

  // Restates the limits over their least common denominator, and returns that.
  std::int64_t reduce() {
    std::int64_t divisor = kUnit;
    for (const std::int64_t limit : limits)
      if (limit % kUnit)
        divisor = std::gcd(divisor, limit);
    for (std::int64_t &limit : limits)
      limit /= divisor;
    return kUnit / divisor;
  }
};

// What one call has read. `offset` and `line` are where it stopped.
struct Run {
  std::size_t offset = 0;
  int line = 0;
  Rows constraints{}, definitions{};
  // For each constraint of a `.dtp` file, its name; empty if it has none.
  std::vector<std::string_view> labels{};

  bool is_full(std::size_t start) const {
    return constraints.xs.size() >= kRunLiterals || offset - start >= kRunCharacters;
  }
};

} // namespace dtp::scanning
