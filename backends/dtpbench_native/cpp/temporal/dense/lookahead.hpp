// Branching for small problems of two-way choices between bounds, such as the paper's random ones.
//
// A literal's impact is how many open disjuncts its edge would rule out, each of which forces its
// constraint's other disjunct. The best variable has a high impact both ways, and has been active
// in conflicts. Constraints of any other form are left to the activity brancher.
#pragma once

#include <bit>
#include <cmath>
#include <cstring>

#include "sat/activity.hpp"
#include "temporal/dense/clashes.hpp"

namespace dtp {

template <class Cell> class Lookahead final : public ActivityBrancher<BooleanTrail> {
public:
  Lookahead(const Formula<std::int64_t> &formula, const BooleanTrail &trail,
            const std::vector<bool> &guide, const Settings &settings, const Matrix<Cell> &matrix,
            VectorPath path)
      : ActivityBrancher(formula, trail, guide, settings), formula_(formula), trail_(trail),
        matrix_(matrix), path_(path) {}

  void catch_up() override {
    ActivityBrancher::catch_up();
    choices_.clear();
    double total = 0;
    for (std::size_t row = 0; row < formula_.constraints.size(); ++row)
      if (const auto lits = formula_.constraints[row]; formula_.is_two_bounds(lits)) {
        choices_.push_back({{lits[0], lits[1]}, {}});
        for (const Lit lit : lits)
          total += std::abs(static_cast<double>(formula_.edge(lit).length));
      }
    shift_ = std::bit_width(
        static_cast<std::uint64_t>(total / (2 * choices_.size() + 1) / kUnitsInAnEdge));
    for (Choice &choice : choices_)
      for (const int side : {0, 1})
        choice.edges[side] = rough(choice.lits[side]);
  }

  std::optional<Lit> choose() override {
    list_open_disjuncts();
    if (open_.empty())
      return ActivityBrancher::choose();
    round_distances(path_, tables_, matrix_, shift_);
    count_clashes(path_, tables_, edges_, edges_, impacts_);
    shortlist();
    count_clashes(path_, tables_, negations_, edges_, negation_impacts_);
    return best_of_shortlist();
  }

private:
  // Lengths are rounded so that the average one is about this many units.
  static constexpr double kUnitsInAnEdge = 8;
  // What a forced partner's impact is worth, against that of the negation itself.
  static constexpr float kPartnerWeight = 1.5f;
  // Keeps a variable that has been in no conflict in the running.
  static constexpr float kLeastActivity = 0.3f;
  // The shortlist assumes this impact for each negation, and takes this share of the best score.
  static constexpr float kUsualNegationImpact = 5, kShortlistShare = 0.1f;

  struct Choice {
    Lit lits[2];
    RoughEdge edges[2];
  };

  // A constraint's two disjuncts are at indices that differ in the last bit.
  void list_open_disjuncts() {
    open_.resize(2 * choices_.size());
    edges_.resize(open_.size());
    Lit *const open = open_.data();
    RoughEdge *const edges = edges_.data();
    std::size_t count = 0;
    for (const Choice &choice : choices_) {
      std::memcpy(open + count, choice.lits, sizeof choice.lits);
      std::memcpy(edges + count, choice.edges, sizeof choice.edges);
      count += 2 * (int{trail_.is_open(choice.lits[0])} & trail_.is_open(choice.lits[1]));
    }
    open_.resize(count);
    edges_.resize(count);
  }

  // The square of the product of the impacts, to weigh it against activity.
  float score(std::size_t index, float negation_impact) const {
    const float impact =
        (impacts_[index] + 1) * (impacts_[index ^ 1] * kPartnerWeight + negation_impact + 1);
    return impact * impact * (static_cast<float>(activity(open_[index].var())) + kLeastActivity);
  }

  // Most negations rule out little, so only the most promising are counted.
  void shortlist() {
    scores_.resize(open_.size());
    float top = 0;
    for (std::size_t index = 0; index < open_.size(); ++index)
      top = std::max(top, scores_[index] = score(index, kUsualNegationImpact));
    shortlist_.resize(open_.size());
    std::size_t count = 0;
    top *= kShortlistShare;
    for (std::uint32_t index = 0; index < open_.size(); ++index) {
      shortlist_[count] = index;
      count += scores_[index] >= top;
    }
    shortlist_.resize(count);
    negations_.clear();
    for (const std::uint32_t index : shortlist_)
      negations_.push_back({edges_[index].to, edges_[index].from,
                            static_cast<std::int8_t>(-edges_[index].length - 1)});
  }

  Lit best_of_shortlist() const {
    std::pair<float, std::size_t> best{};
    for (std::size_t place = 0; place < shortlist_.size(); ++place)
      best = std::max(best, {score(shortlist_[place], negation_impacts_[place]), place});
    return preferred(open_[shortlist_[best.second]].var());
  }

  RoughEdge rough(Lit lit) const {
    const auto &edge = formula_.edge(lit);
    const std::int64_t length = edge.length;
    return {static_cast<std::uint8_t>(edge.from), static_cast<std::uint8_t>(edge.to),
            static_cast<std::int8_t>(std::clamp<std::int64_t>(
                length >> shift_, -ClashTables::kLongestEdge, ClashTables::kLongestEdge))};
  }

  const Formula<std::int64_t> &formula_;
  const BooleanTrail &trail_;
  const Matrix<Cell> &matrix_;
  const VectorPath path_;
  int shift_ = 0;
  std::vector<Choice> choices_;
  std::vector<Lit> open_;
  std::vector<RoughEdge> edges_, negations_;
  std::vector<std::uint8_t> impacts_, negation_impacts_;
  std::vector<float> scores_;
  std::vector<std::uint32_t> shortlist_;
  ClashTables tables_;
};

} // namespace dtp
