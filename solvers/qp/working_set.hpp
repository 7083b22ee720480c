// The factors of a null-space active-set method, updated in O(n^2) as constraints come and go.
#pragma once

#include <vector>

#include <optbench/solvers/linalg/types.hpp>

namespace optbench {

/// Keeps N = Y R for the normals N of the working set, an orthonormal basis Z of their null space, and Z'HZ
/// (Nocedal and Wright, Numerical Optimization, 2nd ed., 16.5, "Updating factorizations").
class WorkingSet {
 public:
  struct Direction {
    Vector p;
    bool newton = false;  ///< p leads to a minimizer on the working set; else the objective is not convex along it
  };

  explicit WorkingSet(int n) : q_(Matrix::Identity(n, n)), r_(Matrix::Zero(n, n)) {}

  /// H counts as zero until this is called. The matrix must outlive the object.
  void set_hessian(const Matrix& hessian);

  /// The callers' numbers for the constraints, in the order of the factors.
  const std::vector<int>& members() const { return members_; }
  /// Adds a constraint with a normal of length 1, unless that is within `independence` of the members' span.
  bool add(int number, const Vector& normal, double independence);
  void remove(int position);
  /// Clears the rounding errors in Z for a variable that a member holds at its bound.
  void pin(int variable) { q_.row(variable).tail(freedom()).setZero(); }

  /// The shortest d with N'd = values.
  Vector shortest_solution(const Vector& values) const;
  /// The least-squares solution of gradient + N multipliers = 0.
  Vector multipliers(const Vector& gradient) const;
  /// A direction in the null space that does not ascend. A slope below `noise` counts as none.
  /// With infinite noise it is Newton's step in the part of the null space where the objective is convex.
  Direction direction(const Vector& gradient, double noise) const;

 private:
  int size() const { return static_cast<int>(members_.size()); }
  int freedom() const { return static_cast<int>(q_.cols()) - size(); }

  Matrix q_;        ///< [Y Z]
  Matrix r_;        ///< R, in the top left corner
  Matrix reduced_;  ///< Z'HZ, in the bottom right corner
  const Matrix* hessian_ = nullptr;
  double flat_ = 0;  ///< curvature that rounding cannot tell from zero
  std::vector<int> members_;
};

}  // namespace optbench
