// The projection on the intersection of a Jacobian's null space with a box.
#pragma once

#include <optbench/solvers/composite_step/filter_method/linearization.hpp>

namespace optbench::composite {

struct Box {
  Vector lower, upper;

  Vector clip(const Vector& v) const { return v.cwiseMax(lower).cwiseMin(upper); }
  Box moved(const Vector& by) const { return {lower + by, upper + by}; }
  /// Its part within the radius of the origin, in the max norm.
  Box within(double radius) const { return {lower.cwiseMax(-radius), upper.cwiseMin(radius)}; }
};

struct ProjectionLimits {
  long sweeps = 10;          ///< of Dykstra's method
  bool exact_finish = true;  ///< if they do not suffice, compute their limit directly
};

/// The nearest point to y is y - normal - J'w for some w.
struct Projection {
  Vector point;   ///< always in the box
  Vector normal;  ///< the box's share: positive only at upper bounds, negative only at lower ones
  bool converged = false;
};

/// Dykstra's alternating projections (Dykstra 1983). They crawl when the null space is nearly parallel to a face of
/// the box, which is the rule on a fine grid: hence the finish. It does not converge if the intersection is empty.
Projection project(Linearization& jacobian, const Box& box, const Vector& y, const ProjectionLimits& limits);

}  // namespace optbench::composite
