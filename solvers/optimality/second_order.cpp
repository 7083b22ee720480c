// No threshold on the curvature will do alone: beside a valley of minimizers it is slightly negative, and at a saddle
// of an objective in small units it is no more so. What tells them apart is whether f really falls as the curvature
// predicts, over the distance at which that outweighs the gradient that is left.
#include <optbench/solvers/optimality/second_order.hpp>

#include <limits>
#include <set>

#include <optbench/solvers/optimality/negative_curvature.hpp>

namespace optbench {
namespace {

using Outcome = NegativeCurvature::Outcome;
using Finding = NegativeCurvature::Finding;

// Arbitrary.
constexpr double near = 1e-3;                 // a limit at this distance can be active
constexpr double rounding_curvature = 1e-10;  // relative to the size of the Hessian's rows
constexpr double slight_curvature = 1e-3;     // the same, or absolute: what an inexact point can show at a minimum
constexpr double tangent = 1e-7;              // a direction with this slope stays on a limit
constexpr double flat_curvature = 1e-2;       // absolute: from here on, no direction counts as flat
constexpr int most_probed = 200;              // variables
constexpr std::size_t most_faces = 300;
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// An active inequality without a multiplier, which a direction may leave but not cross.
struct WeakLimit {
  int index;    ///< into Held
  double sign;  ///< 1 for an upper limit, -1 for a lower one
};

class Examination {
 public:
  Examination(Problem& problem, const FirstOrderPoint& point, ConstSpan multipliers, const StoppingRule& rule,
              Search search, double weak_reach)
      : problem_(problem),
        data_(problem.data()),
        pattern_(problem.jacobian_pattern()),
        point_(point),
        search_(search),
        n_(problem.n()),
        multipliers_(as_vector(multipliers)),
        slopes_(problem.m()),
        rows_(as_vector(point.jacobian)),
        residual_(as_vector(point.gradient)),
        strong_(n_ + problem.m()) {
    classify_limits(rule.tolerance, weak_reach);
  }

  /// Whether there was negative curvature that only limits without a multiplier stood against.
  bool has_met_weak_limits() const { return has_met_weak_limits_; }

  SecondOrder decide() {
    if (std::find(strong_.begin(), strong_.begin() + n_, false) == strong_.begin() + n_) return {true};
    hessian_ = problem_.make_hessian();
    hessian_->evaluate(point_.x, 1, view(multipliers_));
    const Vector& sizes = curvature_.emplace(*hessian_, pattern_, rows_, search_).sizes();
    if (!sizes.allFinite()) return {};

    for (const bool strict : {true, false}) {
      const Vector shift = strict ? Vector(rounding_curvature * sizes) : slight_curvature * (sizes.array() + 1);
      const auto [outcome, lower] = seek_lower_point(shift);
      if (lower) return {false, to_std(*lower)};
      if (outcome == Outcome::out_of_work) break;
      const std::optional<bool> holds = outcome == Outcome::none ? std::optional(true) : std::nullopt;
      if (search_ != Search::thorough) return {holds, probe_flat()};
      if (holds) return {holds};
    }
    return {};
  }

 private:
  /// Sorts the limits into strongly and weakly active ones, and leaves multipliers to the first kind only.
  void classify_limits(double tolerance, double weak_reach) {
    const auto classify = [&](int index, double value, double lower, double upper, double slope, double multiplier) {
      const double to_lower = (value - lower) / slope;
      const double to_upper = (upper - value) / slope;
      const double gap = multiplier > 0 ? to_upper : to_lower;
      const double force = std::abs(multiplier) * slope;
      strong_[index] = lower == upper || (gap <= near && force > std::max(tolerance, 10 * gap));
      if (strong_[index]) {
        offset_ = std::max(offset_, std::abs(gap));
      } else if (std::min(to_lower, to_upper) <= weak_reach) {
        weak_.push_back({index, to_upper < to_lower ? 1.0 : -1.0});
      }
    };
    for (int i = 0; i < data_.m(); ++i) {
      auto row = rows_.segment(pattern_.row_start[i], pattern_.row_start[i + 1] - pattern_.row_start[i]);
      slopes_[i] = row.size() > 0 ? row.cwiseAbs().maxCoeff() : 0;
      const double slope = slopes_[i] > 0 ? slopes_[i] : 1;
      row /= slope;
      classify(n_ + i, point_.c[i], data_.c_lower[i], data_.c_upper[i], slope, multipliers_[i]);
      if (!strong_[n_ + i]) multipliers_[i] = 0;
    }
    add_transposed_product(pattern_, point_.jacobian, view(multipliers_), view(residual_));
    for (int j = 0; j < n_; ++j) {
      classify(j, point_.x[j], data_.lower[j], data_.upper[j], 1, -residual_[j]);
      if (strong_[j]) residual_[j] = 0;
    }
  }

  /// How fast a direction changes each variable and each scaled row.
  Vector rates(const Vector& direction) const {
    Vector all(strong_.size());
    all << direction, sparse_times(pattern_, view(rows_), direction);
    return all;
  }

  std::vector<int> crossed_limits(const Vector& direction) const {
    const Vector rate = rates(direction);
    std::vector<int> crossed;
    for (const auto& [index, sign] : weak_) {
      if (sign * rate[index] > tangent) crossed.push_back(index);
    }
    return crossed;
  }

  /// Negative curvature in the cone of directions that keep what is held and cross no weak limit. If p has it outside
  /// the cone and q inside, then so has the segment from q to p or to -p, which leaves the cone through a limit that
  /// p or -p crosses. So it is enough to search those faces.
  Finding search_face(const Held& held, const Vector& shift) {
    if (!visited_.insert(held).second) return {Outcome::none};
    if (visited_.size() > most_faces) return {Outcome::out_of_work};
    Finding finding = curvature_->find(held, shift, wish_);
    if (finding.outcome != Outcome::found) return finding;

    std::vector<std::vector<int>> faces;
    for (int side = 0; side < 2; ++side, finding.direction *= -1) {
      faces.push_back(crossed_limits(finding.direction));
      if (faces.back().empty()) return finding;
    }
    has_met_weak_limits_ = true;
    // All crossed limits at once are the quick way to a direction, and one at a time the sure way.
    for (int side = 0; side < 2; ++side) {
      for (const int index : std::vector(faces[side])) faces.push_back({index});
    }
    for (const std::vector<int>& face : faces) {
      Held more = held;
      for (const int index : face) more[index] = true;
      if (finding = search_face(more, shift); finding.outcome != Outcome::none) return finding;
    }
    return {Outcome::none};
  }

  /// Where the curvature vanishes, higher terms decide, and they show best with every weak limit left behind.
  std::vector<double> probe_flat() {
    if (n_ > most_probed) return {};
    wish_.setZero(n_);
    Vector inward = Vector::Zero(data_.m());
    for (const auto& [index, sign] : weak_) (index < n_ ? wish_[index] : inward[index - n_]) = -sign;
    add_transposed_product(pattern_, view(rows_), view(inward), view(wish_));
    // This is the curvature of 10 x^3 where it has the slope that is left, or that of a rounding error.
    const double cubic = std::sqrt(120 * (largest_magnitude(residual_) + 50 * epsilon));
    return to_std(seek_lower_point(Vector::Constant(n_, -std::min(cubic, flat_curvature))).second.value_or(Vector()));
  }

  std::pair<Outcome, std::optional<Vector>> seek_lower_point(const Vector& shift) {
    Held held = strong_;
    for (bool first = true;; first = false) {
      visited_.clear();
      const Finding finding = search_face(held, shift);
      if (finding.outcome != Outcome::found) return {first ? finding.outcome : Outcome::found, std::nullopt};
      std::optional<Vector> lower = descend(finding);
      // Limits may have left only the side on which the slope and higher terms work against the curvature.
      const std::vector<int> in_the_way = crossed_limits(-finding.direction);
      if (lower || in_the_way.empty() || !first) return {Outcome::found, std::move(lower)};
      for (const int index : in_the_way) held[index] = true;
    }
  }

  std::optional<Vector> descend(const Finding& finding) {
    held_ = strong_;
    const Vector rate = rates(finding.direction);
    for (const WeakLimit& limit : weak_) held_[limit.index] = std::abs(rate[limit.index]) <= tangent;
    if (std::find(held_.begin() + n_, held_.end(), true) != held_.end() && !curvature_->prepare_corrections(held_)) {
      return std::nullopt;
    }
    const double downhill = residual_.dot(finding.direction) > 0 ? -1 : 1;
    for (const double sign : {downhill, -downhill}) {
      const Vector direction = sign * finding.direction;
      if (!crossed_limits(direction).empty()) continue;
      if (std::optional<Vector> lower = descend_along(direction, -finding.curvature)) return lower;
    }
    return std::nullopt;
  }

  std::optional<Vector> descend_along(const Vector& direction, double bend) {
    const auto x = as_vector(point_.x);
    const double size = std::max(1.0, x.cwiseProduct(direction).lpNorm<Eigen::Infinity>());
    const double slope = residual_.norm() * direction.norm() + offset_ * curvature_->sizes().dot(direction.cwiseAbs2());
    const double noise = lagrangian_noise();
    const bool flat = wish_.size() > 0;
    const double shortest = flat ? 0.1 * size : std::max(4 * slope / bend, std::sqrt(8 * noise / bend));
    if (!(shortest <= size)) return std::nullopt;
    const auto enough = [&](double length) { return flat ? noise + 10 * slope * length : bend * length * length / 8; };

    Vector lower;
    double gain = 0;
    double length = std::max(shortest, (search_ == Search::thorough ? 1e-3 : 0.1) * size);
    for (;; length = std::max(length / 4, shortest)) {
      gain = gain_at(length * direction, lower);
      if (gain >= enough(length)) break;
      if (length == shortest) return std::nullopt;
    }
    Vector further;
    for (int k = 0; search_ != Search::thorough && k < 7; ++k) {
      length *= 3;
      const double more = gain_at(length * direction, further);
      if (!(more > gain)) break;
      gain = more;
      lower = further;
    }
    return lower;
  }

  /// Near a cusp the multipliers are so large that a slip in a constraint's last digit would pass for a gain.
  double lagrangian_noise() const {
    const Vector x = as_vector(point_.x);
    double size = 1 + std::abs(point_.objective);
    for (int i = 0; i < data_.m(); ++i) {
      size += std::abs(multipliers_[i]) * (std::abs(point_.c[i]) + slopes_[i] * largest_in_row(i, x));
    }
    return 100 * epsilon * size;
  }

  /// Takes the step, and bends it so that the held constraints keep their values. Returns how far the Lagrangian has
  /// fallen at the end, `x`, or NaN if that is less feasible than the point, or hardly away from it.
  double gain_at(const Vector& step, Vector& x) {
    const auto start = as_vector(point_.x);
    const Vector lower = as_vector(data_.lower).cwiseMin(start);
    const Vector upper = as_vector(data_.upper).cwiseMax(start);
    // The curvature's gain is of the order of the step's square, and no slip in a constraint may rival it.
    const double slip = 1e-7 * std::min(std::pow(largest_magnitude(step), 2), 1.0);
    Vector c(data_.m()), change(data_.m());
    x = start + step;
    for (int round = 0; round < 12; ++round) {
      x = x.cwiseMax(lower).cwiseMin(upper);
      if (data_.m() > 0) problem_.constraints(view(x), view(c));
      if (!c.allFinite()) break;
      bool bent = true;
      bool feasible = true;
      for (int i = 0; i < data_.m(); ++i) {
        const double before = point_.c[i];
        const double allowed =
            slopes_[i] * (slip + 16 * epsilon * largest_in_row(i, x)) + 16 * epsilon * std::abs(c[i]);
        change[i] = held_[n_ + i] && slopes_[i] > 0 ? (before - c[i]) / slopes_[i] : 0;
        bent = bent && std::abs(change[i]) * slopes_[i] <= allowed;
        feasible = feasible && std::min(data_.c_lower[i], before) - allowed <= c[i] &&
                   c[i] <= std::max(data_.c_upper[i], before) + allowed;
      }
      if (bent && (!feasible || largest_magnitude(x - start) < 0.1 * largest_magnitude(step))) break;
      if (bent) return point_.objective - problem_.objective(view(x)) + multipliers_.dot(as_vector(point_.c) - c);
      x += curvature_->correction(change);
    }
    return not_known;
  }

  double largest_in_row(int i, const Vector& x) const {
    double largest = 0;
    for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
      largest = std::max(largest, std::abs(x[pattern_.column[k]]));
    }
    return largest;
  }

  Problem& problem_;
  const ProblemData& data_;
  const Sparsity& pattern_;
  const FirstOrderPoint& point_;
  Search search_;
  int n_;
  Vector multipliers_, slopes_;
  Vector rows_;        ///< the Jacobian's entries over their row's slope
  Vector residual_;    ///< the Lagrangian's gradient
  double offset_ = 0;  ///< the largest distance to a strongly active limit
  Vector wish_;        ///< empty unless it is probing a flat direction
  Held strong_, held_;
  std::vector<WeakLimit> weak_;
  std::set<Held> visited_;
  bool has_met_weak_limits_ = false;
  std::unique_ptr<Hessian> hessian_;
  std::optional<NegativeCurvature> curvature_;
};

}  // namespace

SecondOrder examine_second_order(Problem& problem, const FirstOrderPoint& point, ConstSpan multipliers,
                                 const StoppingRule& rule, Search search) {
  Examination usual(problem, point, multipliers, rule, search, near);
  SecondOrder found = usual.decide();
  if (search != Search::thorough || found.holds == false || !usual.has_met_weak_limits()) return found;
  // In small units, limits that are near may still leave room for a real fall.
  SecondOrder between = Examination(problem, point, multipliers, rule, search, 0).decide();
  const double f = point.objective;
  const bool falls = between.holds == false &&
                     problem.objective(between.lower_point) < f - rule.tolerance * std::max(1.0, std::abs(f));
  return falls ? between : found;
}

}  // namespace optbench
