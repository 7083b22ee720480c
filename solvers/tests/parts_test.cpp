// The defining property of each step and update, on known answers and on seeded random cases.
#include <gtest/gtest.h>

#include <optbench/solvers/linalg/dense.hpp>
#include <optbench/solvers/linalg/vector_kernels.hpp>
#include <optbench/solvers/parts/conic_model.hpp>
#include <optbench/solvers/parts/dense_steps.hpp>
#include <optbench/solvers/parts/hessian_shift.hpp>
#include <optbench/solvers/parts/limited_memory.hpp>
#include <optbench/solvers/parts/quasi_newton.hpp>
#include <optbench/solvers/parts/reduction_ratio.hpp>
#include <optbench/solvers/parts/spectral_step.hpp>
#include <optbench/solvers/parts/steihaug.hpp>
#include <optbench/support/random.hpp>

namespace optbench {
namespace {

Vector normal_vector(Random& random, Eigen::Index n) {
  Vector v(n);
  for (double& entry : v) entry = random.normal();
  return v;
}

/// Its eigenvalues are uniform between low and high.
Matrix symmetric_matrix(Random& random, Eigen::Index n, double low, double high) {
  Matrix a(n, n);
  for (Eigen::Index j = 0; j < n; ++j) a.col(j) = normal_vector(random, n);
  const Matrix q = symmetric_eigen(a).vectors;
  a.setZero();
  for (Eigen::Index j = 0; j < n; ++j) {
    const Vector u = q.col(j);
    const double value = random.uniform(low, high);
    for (Eigen::Index k = 0; k < n; ++k) a.col(k) += value * (u[k] * u);
  }
  return a;
}

struct Subproblem {
  Matrix b;
  Vector g;
  double radius;

  double decrease(const Vector& s) const { return model_decrease(b, g, s); }

  template <class Method>
  Vector iterate(Method method, const InnerLimits& limits) const {
    Vector step(g.size());
    const LinearOperator product = [&](ConstSpan v, Span out) {
      std::ranges::copy(Vector(b * Vector(as_vector(v))), out.begin());
    };
    const StepSummary summary = method.solve(product, view(g), radius, limits, view(step));
    EXPECT_NEAR(summary.decrease, decrease(step), 1e-9 * summary.decrease);
    EXPECT_NEAR(summary.norm, step.norm(), 1e-10 * radius);
    EXPECT_LE(summary.iterations, limits.max_iterations);
    return step;
  }
};

std::vector<Subproblem> random_subproblems(double lowest_eigenvalue) {
  Random random(1);
  std::vector<Subproblem> cases;
  for (int n = 1; n <= 40; ++n) {
    cases.push_back({symmetric_matrix(random, n, lowest_eigenvalue, 10), normal_vector(random, n),
                     std::pow(10, random.uniform(-1.5, 1.5))});
  }
  return cases;
}

void expect_global_minimizer(const Subproblem& p) {
  const auto [s, mu] = more_sorensen_step(p.b, p.g, p.radius);
  EXPECT_LE((p.b * s + mu * s + p.g).norm(), 1e-8 * (1 + p.g.norm()));
  EXPECT_GE(mu, std::max(0.0, -symmetric_eigenvalues(p.b)[0] - 1e-12));
  EXPECT_LE(s.norm(), p.radius * (1 + 1e-12));
  EXPECT_NEAR(mu * (p.radius - s.norm()), 0, 1e-8);
}

TEST(Steps, StayInTheRegionAndBeatTheCauchyPoint) {
  for (const double lowest : {0.01, -10.0}) {
    for (const Subproblem& p : random_subproblems(lowest)) {
      const double cauchy = p.decrease(cauchy_step(p.b, p.g, p.radius));
      const double b_norm = symmetric_eigenvalues(p.b).lpNorm<Eigen::Infinity>();
      EXPECT_GE(cauchy * (1 + 1e-12), p.g.norm() * std::min(p.radius, p.g.norm() / b_norm) / 2);
      const double best = p.decrease(more_sorensen_step(p.b, p.g, p.radius).step);
      for (const Vector& s : {dogleg_step(p.b, p.g, p.radius), double_dogleg_step(p.b, p.g, p.radius),
                              p.iterate(Steihaug(), {}), p.iterate(SpectralStep(), {})}) {
        EXPECT_LE(s.norm(), p.radius * (1 + 1e-10));
        EXPECT_GE(p.decrease(s), cauchy * (1 - 1e-10));
        EXPECT_LE(p.decrease(s), best * (1 + 1e-9));
      }
    }
  }
}

TEST(Steps, IterationsStartAtTheCauchyPointAndNeverReturnWorse) {
  for (const Subproblem& p : random_subproblems(-1)) {
    const Vector cauchy = cauchy_step(p.b, p.g, p.radius);
    EXPECT_LE((p.iterate(Steihaug(), {.max_iterations = 1}) - cauchy).norm(), 1e-12 * p.radius);
    EXPECT_LE((p.iterate(SpectralStep(), {.max_iterations = 1}) - cauchy).norm(), 1e-12 * p.radius);
    double previous = 0;
    for (long limit = 1; limit <= 15; ++limit) {
      const double decrease = p.decrease(p.iterate(SpectralStep(), {.max_iterations = limit}));
      EXPECT_GE(decrease, previous * (1 - 1e-12));
      previous = decrease;
    }
  }
}

TEST(Steps, OnConvexModelsSpgIsOptimalAndSteihaugHalfAsGood) {
  for (const Subproblem& p : random_subproblems(0.01)) {
    const double best = p.decrease(more_sorensen_step(p.b, p.g, p.radius).step);
    EXPECT_NEAR(p.decrease(p.iterate(SpectralStep(), {})), best, 1e-9 * best);
    EXPECT_GE(p.decrease(p.iterate(Steihaug(), {})), best / 2);  // Yuan's bound
  }
}

TEST(Steps, ReachTheNewtonPointInALargeRegion) {
  for (Subproblem p : random_subproblems(0.1)) {
    p.radius = 1e3;
    for (const Vector& s : {dogleg_step(p.b, p.g, p.radius), double_dogleg_step(p.b, p.g, p.radius),
                            p.iterate(Steihaug(), {}), p.iterate(SpectralStep(), {})}) {
      EXPECT_LE((p.b * s + p.g).norm(), 1e-6 * p.g.norm());
    }
  }
}

TEST(Steps, SpgDoesNotZigzagOnAnIllConditionedModel) {
  // Steepest descent needs about a million iterations here.
  const Vector diagonal = Vector::LinSpaced(300, 1, 300).array().square();
  const Vector g = Vector::Ones(300);
  Vector step(300);
  const LinearOperator product = [&](ConstSpan v, Span out) {
    for (int i = 0; i < 300; ++i) out[i] = diagonal.data()[i] * v[i];
  };
  EXPECT_LT(SpectralStep().solve(product, view(g), 10, {1e-6, 0, 20000}, view(step)).iterations, 20000);
  // Nor once the model's changes are below its rounding error.
  EXPECT_LT(SpectralStep().solve(product, view(g), 10, {1e-12, 0, 40000}, view(step)).iterations, 40000);
}

TEST(Steps, SpgStopsOnTheProjectedGradientInEitherNorm) {
  for (const Subproblem& p : random_subproblems(0.1)) {
    const auto projected_gradient = [&](const Vector& s) -> Vector {
      const Vector to = s - p.g - p.b * s;
      return std::min(1.0, p.radius / to.norm()) * to - s;
    };
    const Vector by_largest = projected_gradient(p.iterate(SpectralStep(), {0, 1e-3}));
    EXPECT_LE(by_largest.lpNorm<Eigen::Infinity>(), 1e-3);
    EXPECT_LE(projected_gradient(p.iterate(SpectralStep(), {0, 1e-3, 1000, nullptr, true})).norm(), 1e-3);
    // It does not go on to the limit of precision, inside the region or on its boundary.
    EXPECT_TRUE(p.g.size() < 5 || by_largest.norm() > 1e-6);
  }
}

TEST(ConicModel, InterpolatesTheValueAndGradientAtThePreviousPoint) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    // f is the sum of exp(x_i), and the step goes downhill.
    const Vector x = normal_vector(random, 4);
    const Vector s = -normal_vector(random, 4).cwiseAbs();
    const Vector old_gradient = x.array().exp(), g = (x + s).array().exp();
    const double decrease = old_gradient.sum() - g.sum();
    const auto [horizon, y] = interpolate_conic(s, decrease, old_gradient, g);
    Matrix b = Matrix::Identity(4, 4);
    ASSERT_TRUE(update_bfgs(b, s, y));
    EXPECT_NEAR(conic_decrease(b, g, horizon, -s), -decrease, 1e-12);
    const Vector e = 1e-6 * normal_vector(random, 4);
    EXPECT_NEAR(conic_decrease(b, g, horizon, -s - e) - conic_decrease(b, g, horizon, e - s), 2 * old_gradient.dot(e),
                1e-12);
  }
  // Values that a quadratic explains, and values that no conic does.
  for (const double decrease : {1.5, 0.1}) {
    const ConicPair pair = interpolate_conic(Vector{{-1.0}}, decrease, Vector{{2.0}}, Vector{{1.0}});
    EXPECT_EQ(pair.horizon[0], 0);
    EXPECT_EQ(pair.y[0], -1);
  }
}

TEST(ConicModel, NoPointOfTheRegionBeatsTheStep) {
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const Matrix b = symmetric_matrix(random, 2, trial % 2 == 0 ? 0.5 : -2, 5);
    const Vector g = normal_vector(random, 2), horizon = normal_vector(random, 2);
    const double asked = random.uniform(0.1, 2);
    const double radius = std::min(asked, 0.9 / horizon.norm());
    const Vector d = conic_step(b, g, horizon, asked);
    EXPECT_LE(d.norm(), radius * (1 + 1e-9));
    double best = 0;
    for (int sample = 0; sample < 500; ++sample) {
      Vector other = normal_vector(random, 2).normalized();
      other *= std::min(random.uniform(0, 1.5), 1.0) * radius;
      best = std::max(best, conic_decrease(b, g, horizon, other));
    }
    EXPECT_GE(conic_decrease(b, g, horizon, d), best * (1 - 1e-8));
  }
}

TEST(Steps, DoubleDoglegMatchesDennisAndSchnabelsExample) {
  const Matrix b{{14, 0}, {0, 2}};  // their figures are printed to three digits
  const Vector g{{6.0, 2.0}};
  EXPECT_LE((cauchy_step(b, g, 0.75) - Vector{{-0.469, -0.156}}).norm(), 1e-3);
  EXPECT_LE((double_dogleg_step(b, g, 0.75) - Vector{{-0.340, -0.669}}).norm(), 1e-3);
  const Vector corner = cauchy_step(b, g, 0.75);
  const Vector along = dogleg_step(b, g, 0.75) - corner;
  const Vector leg = Vector{{-3.0 / 7, -1.0}} - corner;
  EXPECT_NEAR(along.dot(leg), along.norm() * leg.norm(), 1e-14);
  EXPECT_NEAR((corner + along).norm(), 0.75, 1e-14);
}

TEST(MoreSorensen, SatisfiesTheConditionsForAGlobalMinimizer) {
  for (const double lowest : {0.01, -10.0}) {
    for (const Subproblem& p : random_subproblems(lowest)) expect_global_minimizer(p);
  }
}

TEST(MoreSorensen, SolvesHardAndSingularCases) {
  const Matrix b{{0, 0, 0}, {0, -20, 0}, {0, 0, 0}};
  const ExactStep hard = more_sorensen_step(b, Vector{{1.0, 0.0, -1.0}}, 1);
  EXPECT_DOUBLE_EQ(hard.multiplier, 20);
  EXPECT_DOUBLE_EQ(std::abs(hard.step[1]), std::sqrt(1 - 2.0 / 400));
  expect_global_minimizer({b, Vector::Zero(3), 2});
  expect_global_minimizer({Matrix::Zero(2, 2), Vector::Ones(2), 2});
  expect_global_minimizer({Matrix::Ones(2, 2), Vector::Ones(2), 2});
  for (Subproblem p : random_subproblems(-10)) {
    const Vector lowest = symmetric_eigen(p.b).vectors.col(0);
    for (const double part : {0.0, 1e-13, 1e-7}) {
      p.g += (part - p.g.dot(lowest)) * lowest;
      expect_global_minimizer(p);
    }
  }
}

TEST(QuasiNewton, UpdatesAreSymmetricAndSatisfyTheSecantEquation) {
  Random random(2);
  for (int n = 2; n <= 12; ++n) {
    for (const QuasiNewtonUpdate update : {update_bfgs, update_damped_bfgs, update_dfp, update_sr1, update_psb}) {
      Matrix b = symmetric_matrix(random, n, 0.5, 2);
      const Vector s = normal_vector(random, n);
      const Vector y = symmetric_matrix(random, n, 0.5, 5) * s;
      ASSERT_TRUE(update(b, s, y));
      EXPECT_LE((b * s - y).norm(), 1e-11 * y.norm());
      EXPECT_EQ(b, Matrix(b.transpose()));
      EXPECT_TRUE(update == update_sr1 || update == update_psb || symmetric_eigenvalues(b)[0] > 0);
    }
  }
}

TEST(QuasiNewton, KnownAnswers) {
  const auto updated = [](QuasiNewtonUpdate update) {
    Matrix b = Matrix::Identity(2, 2);
    update(b, Vector{{1.0, 0.0}}, Vector{{2.0, 1.0}});
    return b;
  };
  EXPECT_EQ(updated(update_bfgs), (Matrix{{2, 1}, {1, 1.5}}));
  EXPECT_EQ(updated(update_dfp), (Matrix{{2, 1}, {1, 1.75}}));
  EXPECT_EQ(updated(update_sr1), (Matrix{{2, 1}, {1, 2}}));
  EXPECT_EQ(updated(update_psb), (Matrix{{2, 1}, {1, 1}}));
}

TEST(QuasiNewton, NegativeCurvatureIsSkippedOrDamped) {
  const Vector s{{1.0, 2.0}};
  const Vector y{{-3.0, 1.0}};
  Matrix b = Matrix::Identity(2, 2);
  EXPECT_FALSE(update_bfgs(b, s, y));
  EXPECT_FALSE(update_dfp(b, s, y));
  EXPECT_FALSE(update_sr1(b, s, s + Vector{{2.0, -1.0}}));
  EXPECT_FALSE(update_psb(b, Vector::Zero(2), y));
  EXPECT_EQ(b, Matrix(Matrix::Identity(2, 2)));
  EXPECT_TRUE(update_damped_bfgs(b, s, y));
  EXPECT_NEAR(s.dot(b * s), 0.2 * s.dot(s), 1e-14);
  EXPECT_GT(symmetric_eigenvalues(b)[0], 0);
}

TEST(QuasiNewton, Sr1RecoversAQuadraticInNSteps) {
  Random random(3);
  const Matrix a = symmetric_matrix(random, 6, -5, 5);
  Matrix b = Matrix::Identity(6, 6);
  for (int k = 0; k < 6; ++k) {
    const Vector s = normal_vector(random, 6);
    update_sr1(b, s, a * s);
  }
  EXPECT_LE((b - a).norm(), 1e-9);
}

TEST(QuasiNewton, LimitedMemoryIsBfgsOnTheLatestPairs) {
  Random random(5);
  LimitedMemoryBfgs limited(3);
  std::vector<std::pair<Vector, Vector>> pairs;
  for (int k = 0; k < 9; ++k) {
    const Vector s = normal_vector(random, 7);
    const Vector y = symmetric_matrix(random, 7, 0.5, 5) * s;
    EXPECT_FALSE(limited.update(s, -y));
    ASSERT_TRUE(limited.update(s, y));
    pairs.emplace_back(s, y);
    if (k == 4) continue;  // two updates with no product between them
    Matrix b = y.dot(y) / s.dot(y) * Matrix::Identity(7, 7);
    for (int i = std::max(k - 2, 0); i <= k; ++i) update_bfgs(b, pairs[i].first, pairs[i].second);
    const Vector v = normal_vector(random, 7);
    Vector product(7);
    limited.multiply(view(v), view(product));
    EXPECT_LE((product - b * v).norm(), 1e-12);
    limited.solve_in_place(view(product));
    EXPECT_LE((product - v).norm(), 1e-12);
  }
}

TEST(HessianShift, ReachesTheMargin) {
  EXPECT_EQ(gershgorin_bound(Matrix{{1, 2, 3}, {2, -1, 4}, {3, 4, 5}}), -7);
  EXPECT_EQ(gershgorin_bound(Matrix{{5, 1, 2}, {1, 4, -1}, {2, -1, 7}}), 2);
  EXPECT_EQ(gershgorin_shift(Matrix{{5, 1, 2}, {1, 4, -1}, {2, -1, 7}}), 0);
  for (const Subproblem& p : random_subproblems(-10)) {
    const double lowest = symmetric_eigenvalues(p.b)[0];
    EXPECT_NEAR(lowest + eigenvalue_shift(p.b, 0.5), std::max(lowest, 0.5), 1e-12);
    EXPECT_GE(gershgorin_shift(p.b, 0.5), eigenvalue_shift(p.b, 0.5) - 1e-12);
  }
}

TEST(NonmonotoneMemory, ForgetsOldValues) {
  NonmonotoneMemory memory(2);
  for (const double value : {9, 5, 3, 4}) memory.push(value);
  EXPECT_EQ(memory.max(), 5);
  EXPECT_EQ(memory.max(1), 4);
  EXPECT_EQ(memory.age_of_max(7), 2);
}

TEST(ReductionRatio, IgnoresRoundingErrorAndRejectsNonsense) {
  EXPECT_NEAR(reduction_ratio(1, 2, 10), 0.5, 1e-12);
  EXPECT_EQ(reduction_ratio(-1e-11, 1e-14, 1e5), 1);
  EXPECT_EQ(reduction_ratio(not_known, 1, 1), -infinity);
  EXPECT_EQ(reduction_ratio(-1, -1, 1), -infinity);
}

TEST(VectorKernels, HandleEveryLengthAndNonFiniteEntries) {
  Random random(4);
  for (int n = 1; n <= 50; ++n) {
    Vector x = normal_vector(random, n);
    Vector y = normal_vector(random, n);
    EXPECT_NEAR(kernels::dot(view(x), view(y)), x.dot(y), 1e-13);
    EXPECT_EQ(kernels::max_norm(view(x)), x.lpNorm<Eigen::Infinity>());
    EXPECT_FALSE(kernels::advance(view(x), 1e-30, view(x), view(y)));
    EXPECT_TRUE(kernels::advance(view(x), 1, view(x), view(y)));
    EXPECT_EQ(y, Vector(2 * x));
    x[n / 2] = not_known;
    EXPECT_EQ(kernels::max_norm(view(x)), infinity);
  }
}

}  // namespace
}  // namespace optbench
