#include "temporal/lookahead/shortlist.hpp"

#include <bit>

#include "temporal/lookahead/tiles.hpp"

namespace dtp {
namespace {

// What any edge may force, and the worth of a negation against that of a disjunct.
constexpr float kUnseenStrength = 0.4f, kNegationShare = 0.4f;

float rating(Strength a, Strength b) {
  const float first = a.of_edge + kUnseenStrength, second = b.of_edge + kUnseenStrength;
  return first * second + kNegationShare * std::max(first * a.of_negation, second * b.of_negation);
}

// About the highest value that so many reach. Positive floats are ordered as their bits are.
float threshold(std::span<const float> ratings, std::size_t length) {
  std::uint32_t found = 0;
  for (std::uint32_t bit = 1 << 30; bit >= 1 << 19; bit >>= 1) {
    std::uint32_t reaching = 0;
    for (const float rating : ratings)
      reaching += rating >= std::bit_cast<float>(found | bit);
    found |= reaching >= length ? bit : 0;
  }
  return std::bit_cast<float>(found);
}

} // namespace

std::span<const std::uint32_t>
Shortlist::draw_up(VectorPath path, std::span<const Strength> strengths, std::size_t length) {
  const std::size_t choices = strengths.size() / 2;
  ratings_.resize(std::max(choices, ratings_.size()));
  indices_.resize(ratings_.size());
  float *const ratings = ratings_.data();
  std::uint32_t *const indices = indices_.data();
  std::size_t count = 0;
  with_tiles(path, [=, &count](auto) {
    for (std::size_t choice = 0; choice < choices; ++choice)
      ratings[choice] = rating(strengths[2 * choice], strengths[2 * choice + 1]);
    const float least = threshold({ratings, choices}, length);
    for (std::uint32_t choice = 0; choice < choices; ++choice) {
      indices[count] = 2 * choice;
      count += ratings[choice] >= least;
    }
  });
  const auto rating_at = [=](std::uint32_t index) { return ratings[index / 2]; };
  for (; count > length; --count)
    *std::ranges::min_element(indices, indices + count, {}, rating_at) = indices[count - 1];
  return {indices, count};
}

} // namespace dtp
