#include <optbench/solvers/composite_step/filter_method/projection.hpp>

#include <algorithm>
#include <optional>
#include <vector>

#include <optbench/solvers/linalg/dense.hpp>

namespace optbench::composite {
namespace {

double tolerance_for(const Vector& y, const Vector& point) {
  return 1e-13 * std::max(y.lpNorm<Eigen::Infinity>(), point.lpNorm<Eigen::Infinity>());
}

/// The limit of Dykstra's sweeps, by the dual active-set method of Goldfarb and Idnani (1983) within the null space.
/// Like the sweeps it keeps point = P (y - normal), for the projection P on that space.
class ExactFinish {
 public:
  /// y lies in the null space.
  ExactFinish(Linearization& jacobian, const Box& box, const Vector& y)
      : jacobian_(jacobian), box_(box), y_(y), point_(y), normal_(Vector::Zero(y.size())) {}

  std::optional<Projection> run() {
    // Arbitrary: the work for each bound grows with the cube of the number of active ones.
    constexpr std::size_t most_active = 100;
    for (std::size_t round = 0; round < 5 * most_active && active_.size() <= most_active; ++round) {
      const Vector clipped = box_.clip(point_);
      Vector violation = (point_ - clipped).cwiseAbs();
      for (const Bound& bound : active_) violation[bound.index] = 0;
      Eigen::Index worst = 0;
      if (violation.maxCoeff(&worst) <= tolerance_for(y_, clipped)) return Projection{clipped, normal_, true};
      if (!enforce(worst, clipped[worst])) break;
    }
    return std::nullopt;
  }

 private:
  struct Bound {
    Eigen::Index index;
    double side;    ///< 1 for an upper bound, -1 for a lower one
    Vector column;  ///< of P
  };

  /// The combination of the active columns that equals `column` at the active indices.
  std::optional<Vector> match(const Vector& column) const {
    const auto count = static_cast<Eigen::Index>(active_.size());
    Matrix gram(count, count);
    Vector target(count);
    for (Eigen::Index i = 0; i < count; ++i) {
      target[i] = column[active_[i].index];
      for (Eigen::Index k = 0; k < count; ++k) gram(i, k) = active_[k].column[active_[i].index];
    }
    return lu_solve(gram, target);
  }

  /// Pushes component j to its limit while the active ones stay at theirs, and lets go of those that would have to
  /// pull. False if that is impossible.
  bool enforce(Eigen::Index j, double limit) {
    const double side = point_[j] > limit ? 1 : -1;
    Vector column = jacobian_.project(Vector::Unit(point_.size(), j));
    while (const std::optional<Vector> weights = match(column)) {
      Vector direction = column;
      double release = infinity;
      std::size_t released = 0;
      for (std::size_t k = 0; k < active_.size(); ++k) {
        const Bound& bound = active_[k];
        const double weight = (*weights)[static_cast<Eigen::Index>(k)];
        direction -= weight * bound.column;
        if (bound.side * side * weight > 0 && std::abs(normal_[bound.index] / weight) < release) {
          release = std::abs(normal_[bound.index] / weight);
          released = k;
        }
      }
      // direction[j] is its squared length, unless it is all rounding error: then the bound depends on the others.
      const bool independent = direction[j] > 1e-20 && std::abs(direction.squaredNorm() / direction[j] - 1) < 0.5;
      const double arrival = independent ? std::abs(point_[j] - limit) / direction[j] : infinity;
      const double push = side * std::min(arrival, release);
      if (!std::isfinite(push)) return false;

      if (independent) point_ -= push * direction;
      normal_[j] += push;
      for (Eigen::Index k = 0; k < weights->size(); ++k) normal_[active_[k].index] -= push * (*weights)[k];
      if (arrival <= release) {
        active_.push_back({j, side, std::move(column)});
        return true;
      }
      normal_[active_[released].index] = 0;
      active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(released));
    }
    return false;
  }

  Linearization& jacobian_;
  const Box& box_;
  const Vector& y_;
  Vector point_, normal_;
  std::vector<Bound> active_;
};

}  // namespace

Projection project(Linearization& jacobian, const Box& box, const Vector& y, const ProjectionLimits& limits) {
  // A subspace needs no increment of its own: projecting y - normal is the same as projecting the last point.
  const Vector first = jacobian.project(y);
  Projection result{first, Vector::Zero(y.size())};
  for (long sweep = 0; sweep < limits.sweeps && !result.converged; ++sweep) {
    const Vector in_null_space = sweep == 0 ? first : jacobian.project(first - result.normal);
    const Vector shifted = in_null_space + result.normal;
    result.point = box.clip(shifted);
    result.normal = shifted - result.point;
    result.converged = (in_null_space - result.point).lpNorm<Eigen::Infinity>() <= tolerance_for(first, result.point);
  }
  if (result.converged || !limits.exact_finish) return result;
  return ExactFinish(jacobian, box, first).run().value_or(result);
}

}  // namespace optbench::composite
