// Branching for small problems of two-way choices between bounds, such as the paper's random ones.
//
// Deciding a disjunct adds its edge, or else its negation's and the other disjunct's. The best one
// tightens the problem most on both sides. An edge's impact is its own strength and that of the
// edges it would force at once, by ruling out their alternatives. That is dear, so it is found for
// a shortlist only. Constraints of any other form are left to the activity brancher.
//
// The constants here and in this folder were fitted on generated problems.
#pragma once

#include <bit>
#include <cmath>
#include <cstring>

#include "sat/branching/activity.hpp"
#include "temporal/formula.hpp"
#include "temporal/lookahead/clashes.hpp"
#include "temporal/lookahead/shortlist.hpp"

namespace dtp {

template <class Cell> class Lookahead final : public ActivityBrancher<BooleanTrail> {
public:
  Lookahead(const Formula<std::int64_t> &formula, const BooleanTrail &trail,
            const std::vector<bool> &guide, const Settings &settings, const Matrix<Cell> &matrix,
            VectorPath path)
      : ActivityBrancher(formula, trail, guide, settings), formula_(formula), matrix_(matrix),
        path_(path) {}

  void catch_up() override {
    ActivityBrancher::catch_up();
    choices_.clear();
    for (std::size_t row = 0; row < formula_.constraints.size(); ++row)
      if (const auto lits = formula_.constraints[row]; formula_.is_two_bounds(lits))
        choices_.push_back({{lits[0], lits[1]}, {}});
    choose_unit();
    for (Choice &choice : choices_)
      for (const int side : {0, 1})
        choice.edges[side] = rough(choice.lits[side]);
    open_.resize(2 * choices_.size());
    edges_.resize(open_.size());
    strengths_.resize(open_.size());
  }

  std::optional<Lit> choose() override {
    const std::span<RoughEdge> edges = list_open_disjuncts();
    if (edges.empty())
      return ActivityBrancher::choose();
    round_distances(path_, distances_, matrix_, shift_);
    estimate_strengths(path_, distances_, edges, usual_length_, strengths_.data());
    // To rule out a disjunct is to force the other.
    for (std::size_t index = 0; index < edges.size(); index += 2) {
      edges[index].weight = weight(strengths_[index + 1]);
      edges[index + 1].weight = weight(strengths_[index]);
    }
    const Lit looser =
        best_of(shortlist_.draw_up(path_, {strengths_.data(), edges.size()}, kBatch / 4), edges);
    // Threads part ways at the top, and tell each other what they have refuted.
    return settings_.member >> std::min<Level>(trail_.level(), 31) & 1 ? ~looser : looser;
  }

private:
  // The usual length is rounded to fewer units than this.
  static constexpr std::uint64_t kMostUnits = 16;
  static constexpr float kWeightOfStrength = 8, kLeastWeight = 2, kMostWeight = 64;
  static constexpr float kLeastImpact = 0.05f;
  // Enough to make a restart try something else.
  static constexpr float kActivityBonus = 0.003f;
  // Enough to make another seed search elsewhere.
  static constexpr float kMostLuck = 0.15f;

  struct Choice {
    Lit lits[2];
    RoughEdge edges[2];
  };

  void choose_unit() {
    std::vector<std::uint64_t> sizes{1};
    for (const Choice &choice : choices_)
      for (const Lit lit : choice.lits)
        sizes.push_back(std::max<std::int64_t>(1, std::abs(formula_.edge(lit).length)));
    const auto median = sizes.begin() + sizes.size() / 2;
    std::ranges::nth_element(sizes, median);
    shift_ = std::bit_width(*median / kMostUnits);
    usual_length_ = static_cast<int>(*median >> shift_);
  }

  RoughEdge rough(Lit lit) const {
    const auto &edge = formula_.edge(lit);
    const double length = std::round(std::ldexp(static_cast<double>(edge.length), -shift_));
    constexpr double kLongest = RoughEdge::kLongest;
    return {static_cast<std::uint8_t>(edge.from), static_cast<std::uint8_t>(edge.to),
            static_cast<std::int8_t>(std::clamp(length, -kLongest, kLongest))};
  }

  // A constraint's two disjuncts are at indices that differ in the last bit.
  std::span<RoughEdge> list_open_disjuncts() {
    Lit *const open = open_.data();
    RoughEdge *const edges = edges_.data();
    std::size_t count = 0;
    for (const Choice &choice : choices_) {
      const int is_open = int{trail_.is_open(choice.lits[0])} & trail_.is_open(choice.lits[1]);
      std::memcpy(open + count, choice.lits, sizeof choice.lits);
      std::memcpy(edges + count, choice.edges, sizeof choice.edges);
      count += 2 * is_open;
    }
    return {edges, count};
  }

  static std::uint8_t weight(Strength forced) {
    return static_cast<std::uint8_t>(
        std::min(kMostWeight, kLeastWeight + kWeightOfStrength * forced.of_edge));
  }

  // Threads must agree on a decision to take different sides of it, so they share the seed here.
  float favour(Var var) const {
    const auto luck = settings_.common_seed * 0x9e3779b97f4a7c15 * (2 * var + 1) >> 56;
    return 1 + kActivityBonus * static_cast<float>(activity(var)) + kMostLuck / 256 * luck;
  }

  // The looser side of the best decision, as it is the likelier to hold a solution.
  Lit best_of(std::span<const std::uint32_t> shortlist, std::span<const RoughEdge> edges) const {
    const auto index_at = [&](std::size_t place) { return shortlist[place / 2] + place % 2; };
    std::array<RoughEdge, kBatch> batch{};
    for (std::size_t place = 0; place < 2 * shortlist.size(); ++place) {
      batch[2 * place] = edges[index_at(place)];
      batch[2 * place + 1] = batch[2 * place].negation();
    }
    const auto forced = weigh_clashes(path_, distances_, batch, edges);
    const auto impact = [&](float strength, std::size_t lane) {
      return kLeastImpact + strength + forced[lane] / kWeightOfStrength;
    };
    float top = 0;
    Lit best = open_[0];
    for (std::size_t place = 0; place < 2 * shortlist.size(); ++place) {
      const std::size_t index = index_at(place);
      const float if_true = impact(strengths_[index].of_edge, 2 * place);
      const float if_false = impact(strengths_[index].of_negation, 2 * place + 1) +
                             impact(strengths_[index ^ 1].of_edge, 2 * (place ^ 1));
      if (const float score = if_true * if_false * favour(open_[index].var()); score > top) {
        top = score;
        best = if_true < if_false ? open_[index] : ~open_[index];
      }
    }
    return best;
  }

  const Formula<std::int64_t> &formula_;
  const Matrix<Cell> &matrix_;
  const VectorPath path_;
  int shift_ = 0, usual_length_ = 1;
  std::vector<Choice> choices_;
  std::vector<Lit> open_;
  std::vector<RoughEdge> edges_;
  std::vector<Strength> strengths_;
  Shortlist shortlist_;
  RoughDistances distances_;
};

} // namespace dtp
