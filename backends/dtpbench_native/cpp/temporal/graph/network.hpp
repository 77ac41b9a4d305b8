// A set of edges together with times that keep all of them.
//
// Under such times no edge has negative slack, so Dijkstra's algorithm applies. A new edge that the
// times overstep is absorbed by pulling what follows its end earlier and pushing what precedes its
// start later. The two searches take turns by effort, which keeps them off long chains and points
// with many edges; if they meet, the edge closes a negative cycle. Removing an edge moves nothing.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "temporal/formula.hpp"

namespace dtp {

template <class Number> class Network {
public:
  Network(const Formula<Number> &formula, std::vector<Number> &times)
      : formula_(formula), times_(times) {}

  // The points that the last `add` moved earlier, and later.
  std::vector<int> moved[2];
  std::int64_t work = 0;

  void catch_up() {
    times_.resize(formula_.points());
    for (Side &side : sides_) {
      side.arcs.resize(formula_.points());
      side.labels.resize(formula_.points());
    }
  }

  // On a negative cycle, appends its literals and returns false with nothing changed.
  bool add(Lit lit, std::vector<Lit> &cycle) {
    const Edge<Number> &edge = formula_.edge(lit);
    moved[0].clear();
    moved[1].clear();
    const Number excess = times_[edge.to] - times_[edge.from] - edge.length;
    if (excess > Number{} && !make_room(edge, excess, cycle)) {
      cycle.push_back(lit);
      return false;
    }
    sides_[0].arcs[edge.from].push_back({edge.to, lit, edge.length});
    sides_[1].arcs[edge.to].push_back({edge.from, lit, edge.length});
    return true;
  }

  void remove(Lit lit) {
    const Edge<Number> &edge = formula_.edge(lit);
    for (auto *arcs : {&sides_[0].arcs[edge.from], &sides_[1].arcs[edge.to]}) {
      const auto found = std::ranges::find(arcs->rbegin(), arcs->rend(), lit, &Arc::lit);
      arcs->erase(std::next(found).base());
    }
  }

private:
  struct Arc {
    int other;
    Lit lit;
    Number length;
  };
  struct Label {
    std::uint64_t round = 0;
    Number distance{};
    Lit via = kTrue;
  };
  using Entry = std::pair<Number, int>;
  // Side 0 follows edges forwards from the new edge's end; side 1 backwards from its start.
  struct Side {
    std::vector<std::vector<Arc>> arcs;
    std::vector<Label> labels;
    std::vector<Entry> queue;
    std::vector<int> settled;
    std::size_t effort = 0;
  };

  bool make_room(const Edge<Number> &edge, const Number &excess, std::vector<Lit> &cycle) {
    ++round_;
    for (const int way : {0, 1}) {
      sides_[way].queue.clear();
      sides_[way].settled.clear();
      sides_[way].effort = 0;
      label(sides_[way], way ? edge.from : edge.to, Number{}, kTrue);
    }
    while (radius(0, excess) + radius(1, excess) < excess) {
      const int way = next_effort(sides_[1]) <= next_effort(sides_[0]);
      if (const std::optional<int> meeting = expand(way, excess)) {
        trace(*meeting, cycle);
        return false;
      }
    }
    const Number later = radius(1, excess);
    shift(0, excess - later);
    shift(1, later);
    return true;
  }

  void label(Side &side, int point, const Number &distance, Lit via) {
    side.labels[point] = {round_, distance, via};
    side.queue.emplace_back(distance, point);
    std::ranges::push_heap(side.queue, std::greater{});
  }

  // Every point nearer than this has been settled.
  const Number &radius(int way, const Number &excess) const {
    return sides_[way].queue.empty() ? excess : sides_[way].queue.front().first;
  }

  static std::size_t next_effort(const Side &side) {
    return side.effort + side.arcs[side.queue.front().second].size() + 1;
  }

  std::optional<int> expand(int way, const Number &excess) {
    Side &side = sides_[way];
    std::ranges::pop_heap(side.queue, std::greater{});
    const auto [distance, point] = std::move(side.queue.back());
    side.queue.pop_back();
    if (side.labels[point].distance < distance)
      return std::nullopt;
    side.settled.push_back(point);
    side.effort += side.arcs[point].size() + 1;
    work += 4 * static_cast<std::int64_t>(side.arcs[point].size() + 1);
    for (const Arc &arc : side.arcs[point]) {
      const Number gap = times_[point] - times_[arc.other];
      const Number reached = distance + (way ? arc.length - gap : arc.length + gap);
      if (excess <= reached)
        continue;
      if (const Label &own = side.labels[arc.other]; own.round == round_ && own.distance <= reached)
        continue;
      label(side, arc.other, reached, arc.lit);
      const Label &opposite = sides_[!way].labels[arc.other];
      if (opposite.round == round_ && reached + opposite.distance < excess)
        return arc.other;
    }
    return std::nullopt;
  }

  void trace(int meeting, std::vector<Lit> &cycle) const {
    for (const int way : {0, 1})
      for (Lit lit = sides_[way].labels[meeting].via; lit != kTrue;) {
        cycle.push_back(lit);
        lit = sides_[way].labels[way ? formula_.edge(lit).to : formula_.edge(lit).from].via;
      }
  }

  void shift(int way, const Number &amount) {
    for (const int point : sides_[way].settled) {
      const Number step = amount - sides_[way].labels[point].distance;
      if (step <= Number{})
        break;
      times_[point] = way ? times_[point] + step : times_[point] - step;
      moved[way].push_back(point);
      // Times never move back by themselves, so in a long search they can drift without limit.
      if constexpr (std::is_integral_v<Number>)
        if (std::abs(times_[point]) > kFurthestTime)
          throw std::overflow_error("times have drifted past 64 bits");
    }
  }

  static constexpr std::int64_t kFurthestTime = std::int64_t{1} << 60;

  const Formula<Number> &formula_;
  std::vector<Number> &times_;
  Side sides_[2];
  std::uint64_t round_ = 0;
};

} // namespace dtp
