// Invariant: d[a][b] is the shortest distance from a to b over the edges added so far, which hold
// no negative cycle, or kInfinity. The log can undo the edges from `first_logged_` on; to bound
// memory it is dropped when it grows too long, and older states are then rebuilt from their edges.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "meta/effort.hpp"
#include "meta/literal.hpp"

namespace dtp::meta {

template <class Number> class Distances {
public:
  struct Change {
    int cell;
    Number before;
  };

  Distances(int points, int flags, std::size_t undo_cells, Effort &effort)
      : points_(points), undo_cells_(undo_cells), effort_(effort),
        cells_(points_ * points_ + 2 * static_cast<std::size_t>(flags)), rows_(points_),
        columns_(points_) {
    clear();
  }

  int points() const { return static_cast<int>(points_); }
  std::size_t cells() const { return cells_.size(); }
  Number at(int cell) const { return cells_[cell]; }

  bool impossible(const Literal<Number> &p) const { return p.r + cells_[p.opposite] < 0; }
  bool implied(const Literal<Number> &p) const { return cells_[p.own] <= p.r; }

  bool clash(const Literal<Number> &p, const Literal<Number> &q) const {
    if (p.is_flag() || q.is_flag())
      return p.own == q.opposite;
    return p.r + cells_[p.x * points_ + q.y] + q.r + cells_[q.x * points_ + p.y] < 0;
  }

  // Calls `visit(cell, length)`, by rising cell, for each distance that a new edge may shorten.
  template <class Visit> void paths_through(const Literal<Number> &edge, Visit visit) {
    screen(edge);
    visit_screened(edge, visit);
  }

  // Adds an edge that is neither impossible nor implied. The changes last until the next call.
  std::span<const Change> add(const Literal<Number> &edge) {
    if (logged_ > undo_cells_) {
      first_logged_ = edges_.size();
      logged_ = 0;
    }
    const std::size_t room = logged_ + screen(edge);
    if (log_.size() < room)
      log_.resize(room);
    Change *const first = log_.data() + logged_;
    Change *last = first;
    Number *const cells = cells_.data();
    // Without a branch, since whether a cell improves is unpredictable.
    visit_screened(edge, [&](int cell, Number length) {
      const Number before = cells[cell];
      *last = {cell, before};
      last += length < before;
      cells[cell] = std::min(length, before);
    });
    edges_.push_back({edge, logged_});
    logged_ += last - first;
    return {first, last};
  }

  std::size_t mark() const { return edges_.size(); }

  void undo(std::size_t mark) {
    if (mark < first_logged_)
      return rebuild(mark);
    if (mark == edges_.size())
      return;
    const std::size_t kept = edges_[mark].logged_before;
    for (std::size_t entry = logged_; entry-- > kept;)
      cells_[log_[entry].cell] = log_[entry].before;
    logged_ = kept;
    edges_.resize(mark);
  }

  // The earliest schedule that starts at 0.
  Number time_of(int point) const {
    const Number *row = cells_.data() + point * points_;
    return -*std::min_element(row, row + points_);
  }

private:
  // The caller keeps paths below a sixteenth of the range, so two of these can still be added.
  static constexpr Number kInfinity = std::numeric_limits<Number>::max() / 4;

  struct Edge {
    Literal<Number> literal;
    std::size_t logged_before;
  };
  struct Part {
    int offset;
    Number length;
  };

  // A path a -> y -> x -> b improves on d[a][b] only if it improves on d[a][x] and on d[y][b].
  // Finds those rows a and columns b, and returns how many cells they cross in.
  std::size_t screen(const Literal<Number> edge) {
    if (edge.is_flag())
      return 1;
    const std::size_t points = points_;
    const Number *const d = cells_.data();
    const Number *const from_x = d + edge.x * points, *const from_y = d + edge.y * points;
    Part *row = rows_.data(), *column = columns_.data();
    for (std::size_t point = 0, start = 0; point < points; ++point, start += points) {
      const Number to_y = d[start + edge.y];
      *row = {static_cast<int>(start), to_y + edge.r};
      row += (to_y < kInfinity) & (to_y + edge.r < d[start + edge.x]);
      const Number onward = from_x[point];
      *column = {static_cast<int>(point), onward};
      column += (onward < kInfinity) & (onward + edge.r < from_y[point]);
    }
    screened_rows_ = {rows_.data(), row};
    screened_columns_ = {columns_.data(), column};
    const std::size_t crossings = screened_rows_.size() * screened_columns_.size();
    effort_.spend(points + crossings);
    return crossings;
  }

  template <class Visit> void visit_screened(const Literal<Number> &edge, Visit visit) const {
    if (edge.is_flag())
      return visit(edge.own, edge.r);
    for (const Part row : screened_rows_)
      for (const Part column : screened_columns_)
        visit(row.offset + column.offset, row.length + column.length);
  }

  void rebuild(std::size_t mark) {
    const std::vector<Edge> kept(edges_.begin(), edges_.begin() + mark);
    clear();
    effort_.spend(cells_.size());
    for (const Edge &edge : kept)
      add(edge.literal);
  }

  void clear() {
    std::fill(cells_.begin(), cells_.end(), kInfinity);
    for (std::size_t point = 0; point < points_; ++point)
      cells_[point * (points_ + 1)] = 0;
    edges_.clear();
    logged_ = first_logged_ = 0;
  }

  std::size_t points_;
  std::size_t undo_cells_;
  Effort &effort_;
  std::vector<Number> cells_;
  std::vector<Edge> edges_;
  std::vector<Change> log_;
  std::size_t logged_ = 0;
  std::size_t first_logged_ = 0;
  std::vector<Part> rows_, columns_;
  std::span<const Part> screened_rows_, screened_columns_;
};

} // namespace dtp::meta
