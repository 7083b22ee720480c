// Eigen's dense types, and their views for the Problem interface. Decompositions are slow to compile, so each is
// instantiated once, behind dense.hpp: include no other Eigen module.
#pragma once

#include <Eigen/Core>
#include <vector>

#include <optbench/problems/problem.hpp>

namespace optbench {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

inline Span view(Vector& v) {
  return {v.data(), static_cast<std::size_t>(v.size())};
}

inline ConstSpan view(const Vector& v) {
  return {v.data(), static_cast<std::size_t>(v.size())};
}

inline Eigen::Map<const Vector> as_vector(ConstSpan v) {
  return {v.data(), static_cast<Eigen::Index>(v.size())};
}

inline std::vector<double> to_std(const Vector& v) {
  return {v.data(), v.data() + v.size()};
}

}  // namespace optbench
