#include <optbench/solvers/qp/working_set.hpp>

#include <cmath>
#include <numeric>

#include <optbench/solvers/linalg/symmetric_exchange.hpp>

namespace optbench {
namespace {

/// Cholesky's method with diagonal pivoting, for as long as there is a pivot above `flat`. The first `rank` columns
/// of `a` become the factor, and the corner that is left becomes the Schur complement; both in the lower triangle.
struct PartialCholesky {
  Matrix a;
  std::vector<int> order;
  int rank = 0;

  PartialCholesky(Matrix matrix, double flat) : a(std::move(matrix)), order(a.rows()) {
    const int n = static_cast<int>(a.rows());
    std::iota(order.begin(), order.end(), 0);
    for (; rank < n; ++rank) {
      int pivot = rank;
      for (int i = rank; i < n; ++i) pivot = a(i, i) > a(pivot, pivot) ? i : pivot;
      if (!(a(pivot, pivot) > flat)) break;
      std::swap(order[rank], order[pivot]);
      exchange_symmetrically(a, rank, pivot);
      a.col(rank).tail(n - rank) /= std::sqrt(a(rank, rank));
      for (int j = rank + 1; j < n; ++j) {
        if (a(j, rank) != 0) a.col(j).tail(n - j) -= a(j, rank) * a.col(rank).tail(n - j);
      }
    }
  }
};

/// For a Schur complement without a positive pivot: steepest descent if the curvature along it is not positive, else
/// a direction of negative curvature, else zero.
Vector nonconvex_direction(const Matrix& schur, const Vector& slope, double flat, double noise) {
  if (std::isinf(noise)) return Vector::Zero(slope.size());
  const bool sloped = slope.cwiseAbs().maxCoeff() > noise;
  if (sloped && slope.dot(schur * slope) <= flat * slope.squaredNorm()) return -slope;
  Vector u = Vector::Zero(slope.size());
  double lowest = -100 * flat;
  for (int j = 0; j < schur.cols(); ++j) {
    for (int i = j; i < schur.rows(); ++i) {
      const double curvature = i == j ? schur(j, j) : (schur(i, i) + schur(j, j)) / 2 - std::abs(schur(i, j));
      if (curvature >= lowest) continue;
      lowest = curvature;
      u.setZero();
      u[i] = schur(i, j) > 0 ? -1 : 1;
      u[j] = 1;
    }
  }
  if (sloped && u.isZero(0)) return -slope;
  if (u.dot(slope) > 0) u = -u;
  return u;
}

}  // namespace

void WorkingSet::set_hessian(const Matrix& hessian) {
  const double size = hessian.size() == 0 ? 0 : hessian.cwiseAbs().maxCoeff();
  if (size == 0) return;
  hessian_ = &hessian;
  flat_ = 1e-15 * size;
  const Matrix z = q_.rightCols(freedom());
  const Matrix zt = z.transpose();
  const Matrix hz = hessian * z;
  const Matrix product = zt * hz;
  reduced_.resize(q_.rows(), q_.cols());
  reduced_.bottomRightCorner(freedom(), freedom()) = product;
}

bool WorkingSet::add(int number, const Vector& normal, double independence) {
  const int k = size();
  const int free = freedom();
  const Vector coordinates = q_.transpose() * normal;
  Vector v = coordinates.tail(free);
  const double length = v.norm();
  if (!(length > independence)) return false;

  // The reflection I - v v' turns the first column of Z towards the normal.
  const double diagonal = v[0] > 0 ? -length : length;
  v[0] -= diagonal;
  const Vector w = v / (-diagonal * v[0]);
  const Vector zw = q_.rightCols(free) * w;
  for (int j = 0; j < free; ++j) {
    if (v[j] != 0) q_.col(k + j) -= v[j] * zw;
  }
  if (hessian_ != nullptr) {
    Vector mw = reduced_.bottomRightCorner(free, free) * w;
    mw -= 0.5 * mw.dot(w) * v;
    for (int j = 0; j < free; ++j) reduced_.col(k + j).tail(free) -= v[j] * mw + mw[j] * v;
  }
  r_.col(k).setZero();
  r_.col(k).head(k) = coordinates.head(k);
  r_(k, k) = diagonal;
  members_.push_back(number);
  return true;
}

void WorkingSet::remove(int position) {
  members_.erase(members_.begin() + position);
  const int k = size();
  for (int j = position; j < k; ++j) r_.col(j) = r_.col(j + 1);
  // Plane rotations make R triangular again, and leave the freed direction in column k.
  for (int j = position; j < k; ++j) {
    const double length = std::hypot(r_(j, j), r_(j + 1, j));
    const double c = r_(j, j) / length;
    const double s = r_(j + 1, j) / length;
    const auto rotate = [c, s](double& first, double& second) {
      const double rotated = c * first + s * second;
      second = c * second - s * first;
      first = rotated;
    };
    for (int i = j; i < k; ++i) rotate(r_(j, i), r_(j + 1, i));
    for (int i = 0; i < q_.rows(); ++i) rotate(q_(i, j), q_(i, j + 1));
  }
  if (hessian_ == nullptr) return;
  const Vector hz = *hessian_ * q_.col(k);
  for (int j = k; j < q_.cols(); ++j) reduced_(j, k) = reduced_(k, j) = q_.col(j).dot(hz);
}

Vector WorkingSet::shortest_solution(const Vector& values) const {
  Vector y = values;
  for (int j = 0; j < size(); ++j) y[j] = (y[j] - r_.col(j).head(j).dot(y.head(j))) / r_(j, j);
  return q_.leftCols(size()) * y;
}

Vector WorkingSet::multipliers(const Vector& gradient) const {
  Vector y = q_.leftCols(size()).transpose() * gradient;
  for (int j = size() - 1; j >= 0; --j) {
    y[j] /= r_(j, j);
    y.head(j) -= y[j] * r_.col(j).head(j);
  }
  return -y;
}

WorkingSet::Direction WorkingSet::direction(const Vector& gradient, double noise) const {
  const int free = freedom();
  if (free == 0) return {Vector::Zero(q_.rows()), true};
  Vector slope = q_.rightCols(free).transpose() * gradient;
  if (hessian_ == nullptr) {
    if (slope.cwiseAbs().maxCoeff() <= noise) return {Vector::Zero(q_.rows()), true};
    slope = -slope;
    return {q_.rightCols(free) * slope, false};
  }

  const PartialCholesky factor(reduced_.bottomRightCorner(free, free), flat_);
  const int rest = free - factor.rank;
  Vector u(free);
  for (int j = 0; j < free; ++j) u[j] = slope[factor.order[j]];
  for (int j = 0; j < factor.rank; ++j) {
    u[j] /= factor.a(j, j);
    u.tail(free - j - 1) -= u[j] * factor.a.col(j).tail(free - j - 1);
  }
  bool newton = true;
  if (rest > 0) {
    const Matrix schur = factor.a.bottomRightCorner(rest, rest).selfadjointView<Eigen::Lower>();
    u.tail(rest) = nonconvex_direction(schur, u.tail(rest), flat_, noise);
    newton = u.tail(rest).isZero(0);
  }
  // The convex part either takes its Newton step, or keeps the direction conjugate to itself.
  for (int j = factor.rank - 1; j >= 0; --j) {
    const double known = factor.a.col(j).tail(free - j - 1).dot(u.tail(free - j - 1));
    u[j] = ((newton ? -u[j] : 0) - known) / factor.a(j, j);
  }
  for (int j = 0; j < free; ++j) slope[factor.order[j]] = u[j];
  return {q_.rightCols(free) * slope, newton};
}

}  // namespace optbench
