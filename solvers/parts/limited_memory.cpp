#include <optbench/solvers/parts/limited_memory.hpp>

#include <algorithm>
#include <cmath>

#include <optbench/solvers/linalg/vector_kernels.hpp>
#include <optbench/solvers/parts/quasi_newton.hpp>

namespace optbench {

int LimitedMemoryBfgs::declare_pairs(Options& options) {
  return static_cast<int>(options.integer("pairs", 10, "the pairs that limited-memory BFGS keeps", 1, 200));
}

void LimitedMemoryBfgs::clear() {
  *this = LimitedMemoryBfgs(static_cast<int>(capacity_));
}

bool LimitedMemoryBfgs::update(const Vector& s, const Vector& y) {
  const double sy = kernels::dot(view(s), view(y));
  const double scale = kernels::dot(view(y), view(y)) / sy;
  if (!has_positive_curvature(s, y) || !std::isnormal(scale)) return false;
  Pair pair;
  if (pairs_.size() == capacity_) {
    pair = std::move(pairs_.front());  // for its storage
    pairs_.pop_front();
    for (Pair& kept : pairs_) {
      if (!kept.older.empty()) kept.older.erase(kept.older.begin(), kept.older.begin() + 2);
    }
  }
  pair.s = s;
  pair.y = y;
  pair.sy = sy;
  pair.older.clear();
  pairs_.push_back(std::move(pair));
  scale_ = scale;
  core_.resize(0, 0);
  return true;
}

/// Applies the BFGS formula, pair by pair, to coefficients in the basis W.
void LimitedMemoryBfgs::build_core() {
  const auto size = static_cast<Eigen::Index>(2 * pairs_.size());
  core_.setZero(size, size);
  for (Eigen::Index i = 0; i < size; i += 2) {
    Pair& pair = pairs_[i / 2];
    for (auto j = static_cast<Eigen::Index>(pair.older.size()); j < i + 2; ++j) {
      pair.older.push_back(kernels::dot(basis(j), view(pair.s)));
    }
    projection_.setZero(size);
    std::ranges::copy(pair.older, projection_.begin());
    Vector bs = core_ * projection_;
    bs[i] += scale_;
    const double sbs = bs.dot(projection_);
    if (!(sbs > 0)) continue;  // lost to rounding
    for (Eigen::Index j = 0; j < size; ++j) core_.col(j) -= bs[j] / sbs * bs;
    core_(i + 1, i + 1) += 1 / pair.sy;
  }
}

void LimitedMemoryBfgs::multiply(ConstSpan v, Span product) {
  if (core_.size() == 0) build_core();
  for (Eigen::Index i = 0; i < core_.cols(); ++i) projection_[i] = kernels::dot(basis(i), v);
  kernels::combine(scale_, v, 0, v, product);
  for (Eigen::Index i = 0; i < core_.cols(); ++i) {
    kernels::combine(1, product, core_.col(i).dot(projection_), basis(i), product);
  }
}

void LimitedMemoryBfgs::solve_in_place(Span v) {
  for (auto pair = pairs_.rbegin(); pair != pairs_.rend(); ++pair) {
    pair->weight = kernels::dot(view(pair->s), v) / pair->sy;
    kernels::combine(1, v, -pair->weight, view(pair->y), v);
  }
  kernels::combine(1 / scale_, v, 0, v, v);
  for (const Pair& pair : pairs_) {
    kernels::combine(1, v, pair.weight - kernels::dot(view(pair.y), v) / pair.sy, view(pair.s), v);
  }
}

}  // namespace optbench
