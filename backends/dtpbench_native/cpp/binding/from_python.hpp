// Copies a NormalForm out of Python, refusing any index that the search could not trust.
#pragma once

#include <nanobind/nanobind.h>

#include <stdexcept>

#include "common/lowered.hpp"

namespace dtp {

template <class Number>
LoweredLiteral<Number> literal_from_python(nanobind::handle triple, int points, int flags) {
  const auto items = nanobind::cast<nanobind::tuple>(triple);
  if (items.size() != 3)
    throw std::invalid_argument("a lowered literal is a triple");
  LoweredLiteral<Number> literal{nanobind::cast<int>(items[0]), nanobind::cast<int>(items[1]),
                                 nanobind::cast<Number>(items[2])};
  if (literal.x < kFlag || literal.x >= points || literal.y < 0 ||
      literal.y >= (literal.is_flag() ? flags : points))
    throw std::invalid_argument("a lowered literal names a point or flag that does not exist");
  return literal;
}

template <class Number> Lowered<Number> lowered_from_python(nanobind::handle form, Origin row = 0) {
  Lowered<Number> lowered;
  lowered.points = nanobind::cast<int>(form.attr("points"));
  lowered.flags = nanobind::cast<int>(form.attr("flags"));
  for (nanobind::handle constraint : nanobind::cast<nanobind::list>(form.attr("constraints"))) {
    for (nanobind::handle disjunct : nanobind::cast<nanobind::list>(constraint)) {
      for (nanobind::handle triple : nanobind::cast<nanobind::list>(disjunct))
        lowered.literals.push_back(
            literal_from_python<Number>(triple, lowered.points, lowered.flags));
      lowered.close_disjunct();
    }
    lowered.close_constraint(row++);
  }
  return lowered;
}

} // namespace dtp
