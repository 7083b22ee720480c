#pragma once

#include <deque>

#include <optbench/solvers/linalg/types.hpp>

namespace optbench {

/// The BFGS matrix B that the latest few pairs make of the identity scaled by y'y / s'y of the newest pair
/// (Nocedal and Wright, 7.2). Storage and products cost O(n) for each pair.
class LimitedMemoryBfgs {
 public:
  /// Declares the option for the number of pairs.
  static int declare_pairs(Options& options);

  explicit LimitedMemoryBfgs(int pairs) : capacity_(pairs) {}

  bool empty() const { return pairs_.empty(); }
  void clear();
  /// Skips a pair without positive curvature, and then returns false.
  bool update(const Vector& s, const Vector& y);
  /// product = B v.
  void multiply(ConstSpan v, Span product);
  /// v = B^-1 v, by the two-loop recursion.
  void solve_in_place(Span v);

 private:
  struct Pair {
    Vector s, y;
    double sy = 0;
    std::vector<double> older{};  ///< s's and s'y with each pair from the oldest to this one, once a product needs them
    double weight = 0;            ///< scratch for the recursion
  };

  /// Column i of W = [s0 y0 s1 y1 ...].
  ConstSpan basis(Eigen::Index i) const { return view(i % 2 == 0 ? pairs_[i / 2].s : pairs_[i / 2].y); }
  void build_core();

  std::size_t capacity_;
  std::deque<Pair> pairs_;
  double scale_ = 1;
  Matrix core_;  ///< C with B = scale I + W C W'; empty when out of date
  Vector projection_;
};

}  // namespace optbench
