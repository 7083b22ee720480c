// Shorthand that lets a small problem read as it is printed.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <iterator>

#include <optbench/problems/model.hpp>

namespace optbench::notation {

/// `const auto [x1, x2] = start_at(model, {-1.2, 1});` adds two variables and names them.
template <std::size_t N>
std::array<Expr, N> start_at(Model& model, const double (&start)[N]) {
  const Variables x = model.variables({std::begin(start), std::end(start)});
  std::array<Expr, N> named;
  for (std::size_t i = 0; i < N; ++i) named[i] = x.all()[i];
  return named;
}

inline void subject_to(Model& model, std::initializer_list<Relation> constraints) {
  for (const Relation& constraint : constraints) model.subject_to(constraint);
}

}  // namespace optbench::notation
