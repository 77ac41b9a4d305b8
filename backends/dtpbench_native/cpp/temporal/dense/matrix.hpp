// All shortest distances, with their history.
//
// cell(a, b) is the length of the shortest path from a to b, or kFar if there is none. Rows are
// cut into chunks of one cache line. Before a chunk changes, its old content goes to a log, which
// serves to undo the change and, much later, to recover the path behind any past distance.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace dtp {

template <class Cell> struct alignas(64) Chunk {
  static constexpr int kLanes = 64 / sizeof(Cell);
  Cell lanes[kLanes];
};

template <class Cell> struct Matrix {
  static constexpr int kLanes = Chunk<Cell>::kLanes;
  static constexpr Cell kFar = std::numeric_limits<Cell>::max();
  // With no simple path longer than this, the sum of two distances cannot wrap around.
  static constexpr std::int64_t kLongestPath = kFar / 2;

  struct Change {
    std::uint32_t chunk;
    // The chunk's change before this one; 0 for none.
    std::uint32_t previous;
    // The caller's name for the edge, and the distance from the row's point to that edge's end.
    std::uint32_t edge;
    Cell reach;
  };
  // The lanes of a chunk that have just fallen to their alarm level or below.
  struct Alarm {
    std::uint32_t chunk, lanes;
  };

  explicit Matrix(int points = 0)
      : points(points), width((points + kLanes - 1) / kLanes), distances(filled(kFar)),
        alarm_levels(filled(std::numeric_limits<Cell>::min())), last_change(distances.size()),
        alarms(distances.size() + 1), rows(points + 1), columns(width + 1), masks(width + 1) {
    for (int point = 0; point < points; ++point)
      at(distances, index(point, point)) = 0;
  }

  std::size_t index(int from, int to) const { return std::size_t(from) * width * kLanes + to; }
  static Cell &at(std::vector<Chunk<Cell>> &chunks, std::size_t index) {
    return chunks[index / kLanes].lanes[index % kLanes];
  }
  Cell distance(int from, int to) { return at(distances, index(from, to)); }

  void make_room_for_an_edge() {
    if (const std::size_t needed = logged + distances.size() + 1; changes.size() < needed) {
      changes.resize(needed + logged / 2);
      old_chunks.resize(changes.size());
    }
  }

  void undo_to(std::uint32_t length) {
    while (logged > length) {
      const Change &change = changes[--logged];
      distances[change.chunk] = old_chunks[logged];
      last_change[change.chunk] = change.previous;
    }
  }

  // Makes the present distances the ones that there have always been.
  void forget_history() {
    for (; logged > 1; --logged)
      last_change[changes[logged - 1].chunk] = 0;
  }

  int points, width;
  std::vector<Chunk<Cell>> distances, alarm_levels, old_chunks;
  std::vector<std::uint32_t> last_change;
  std::vector<Change> changes;
  std::uint32_t logged = 1;
  std::vector<Alarm> alarms;
  // Scratch space for adding an edge.
  std::vector<std::uint32_t> rows, columns, masks;

private:
  std::vector<Chunk<Cell>> filled(Cell value) const {
    Chunk<Cell> chunk;
    std::ranges::fill(chunk.lanes, value);
    return std::vector(std::size_t(points) * width, chunk);
  }
};

} // namespace dtp
