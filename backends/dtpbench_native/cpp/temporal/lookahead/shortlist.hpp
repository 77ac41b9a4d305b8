// Picks the choices that promise most by their strengths alone.
#pragma once

#include <vector>

#include "temporal/lookahead/strengths.hpp"

namespace dtp {

class Shortlist {
public:
  // At most `length` indices of a choice's first edge, in no order. They last until the next call.
  std::span<const std::uint32_t> draw_up(VectorPath, std::span<const Strength>, std::size_t length);

private:
  std::vector<float> ratings_;
  std::vector<std::uint32_t> indices_;
};

} // namespace dtp
