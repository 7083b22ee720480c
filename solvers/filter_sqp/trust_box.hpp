// The trust region of filter-sqp: |d| <= radius * widths, in each variable.
#pragma once

#include <algorithm>

#include <optbench/solvers/qp/qp.hpp>

namespace optbench::sqp {

/// Its factors were chosen by trial.
class TrustBox {
 public:
  TrustBox() = default;
  TrustBox(const Vector& center, double radius) : radius_(radius) { move_to(center); }

  double radius() const { return radius_; }
  Vector reach() const { return radius_ * widths_; }
  /// A Levenberg-Marquardt term for the Hessian's diagonal. In a box a step goes all the way along directions that
  /// gain next to nothing, where the model's error then spoils it. Damping holds those back.
  Vector damping() const { return damping_ * widths_.cwiseAbs2().cwiseInverse(); }

  /// `ratio` is that of the actual to the predicted decrease.
  void accept(const Vector& step, double ratio, const Vector& new_center) {
    if (ratio > 0.5) {
      damping_ /= 10;
      if (length(step) > 0.99 * radius_) radius_ *= 2;
    }
    move_to(new_center);
  }

  /// The damping becomes such as would have cost the step a fifth of its predicted decrease.
  void reject(const Vector& step, double predicted) {
    const double squared_length = step.cwiseQuotient(widths_).squaredNorm();
    if (predicted > 0 && squared_length > 0) damping_ = std::max(2 * damping_, 0.4 * predicted / squared_length);
    radius_ = std::min(radius_, length(step));
    shrink();
  }

  void shrink() { radius_ *= 0.35; }
  /// For a new objective, of which the old one's failures say little.
  void relax(double least_radius = 0) {
    damping_ = 0;
    radius_ = std::max(radius_, least_radius);
  }

 private:
  /// Beyond 10 in size, a variable may change in proportion to itself.
  void move_to(const Vector& center) { widths_ = (0.1 * center.cwiseAbs()).cwiseMax(1); }
  double length(const Vector& step) const { return largest_magnitude(step.cwiseQuotient(widths_)); }

  Vector widths_;
  double radius_ = 0;
  double damping_ = 0;
};

}  // namespace optbench::sqp
