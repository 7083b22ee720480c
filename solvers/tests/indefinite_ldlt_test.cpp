#include <gtest/gtest.h>

#include <bit>
#include <csignal>
#include <numeric>

#include <optbench/solvers/linalg/dense.hpp>
#include <optbench/solvers/linalg/indefinite_ldlt.hpp>
#include <optbench/solvers/linalg/nested_dissection.hpp>
#include <optbench/solvers/linalg/sparse_triangle.hpp>
#include <optbench/solvers/tests/random_matrix.hpp>

namespace optbench {
namespace {

using test::Compressed;
using test::random_matrix;
using test::symmetrized;

struct Triangle {
  Sparsity lower;
  std::vector<double> entries;

  /// The solution whose true value is all ones, after a factorization.
  Vector solution(IndefiniteLdlt& ldlt) const {
    Vector x = symmetric_times(lower, entries, Vector::Ones(lower.rows()));
    ldlt.solve(view(x));
    return x;
  }
  double error(IndefiniteLdlt& ldlt) const { return largest_magnitude(solution(ldlt).array() - 1); }
};

/// The seven-point Laplacian in a box.
Triangle mesh(int width, int depth, int height) {
  Triangle a;
  for (int i = 0; i < width * depth * height; ++i) {
    for (const auto& [step, side] : {std::pair{width * depth, height}, {width, depth}, {1, width}}) {
      if (i / step % side > 0) a.lower.column.push_back(i - step);
    }
    a.entries.resize(a.lower.entries(), -1);
    a.lower.column.push_back(i);
    a.entries.push_back(6);
    a.lower.row_start.push_back(a.lower.entries());
  }
  return a;
}

std::vector<int> natural_order(int n) {
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// Dense, and with zeros on much of its diagonal.
Triangle dense_indefinite(int n) {
  Random random(n);
  Triangle a{full_lower_triangle(n), {}};
  for (int e = 0; e < a.lower.entries(); ++e) a.entries.push_back(random.uniform(-1, 1));
  for (int i = 1; i < n; i += 2) a.entries[a.lower.row_start[i + 1] - 1] = 0;
  return a;
}

TEST(IndefiniteLdlt, SolvesAndCountsEigenvaluesWithAZeroDiagonalBlock) {
  Random random(1);
  int regular = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const int n = 1 + trial % 40;
    Matrix a = symmetrized(random_matrix(random, n, n, trial % 2 == 0 ? 0.2 : 0.8));
    a.bottomRightCorner(n / 3, n / 3).setZero();
    const Vector eigenvalues = symmetric_eigenvalues(a);
    if (eigenvalues.cwiseAbs().minCoeff() < 1e-4) continue;
    ++regular;
    const Compressed lower(a, true);
    IndefiniteLdlt ldlt(lower.pattern);
    const std::optional<Inertia> inertia = ldlt.factor(lower.entries);
    ASSERT_TRUE(inertia) << trial;
    EXPECT_EQ(inertia->negative, (eigenvalues.array() < 0).count());
    EXPECT_EQ(inertia->positive + inertia->negative, n);
    const Vector b = random_matrix(random, n, 1);
    Vector x = b;
    ldlt.solve(view(x));
    EXPECT_LT(largest_magnitude(a * x - b), 1e-7) << trial;
  }
  EXPECT_GT(regular, 100);
}

// At this size the fronts have several panels, and the plan is made again with a partner for each constraint.
TEST(IndefiniteLdlt, SolvesLargeSaddlePointMatricesThatFillIn) {
  Random random(2);
  const int n = 450, m = 200;
  for (const double diagonal : {1e-9, 10.0}) {
    Matrix a = symmetrized(random_matrix(random, n + m, n + m, 0.015));
    a.bottomRightCorner(m, m).setZero();
    for (int i = 0; i < n; ++i) a(i, i) = diagonal;
    const Vector eigenvalues = symmetric_eigenvalues(a);
    const Compressed lower(a, true);
    IndefiniteLdlt ldlt(lower.pattern);
    EXPECT_EQ(ldlt.factor(lower.entries).value().negative, (eigenvalues.array() < 0).count());
    const Vector b = a * Vector::Ones(n + m);
    Vector x = b;
    ldlt.solve(view(x));
    EXPECT_LT(largest_magnitude(a * x - b), 1e-7);
    EXPECT_FALSE(ldlt.factor_positive_definite(lower.entries));

    ldlt.stop_when([] { return true; });
    EXPECT_FALSE(ldlt.factor(lower.entries));
  }
}

TEST(IndefiniteLdlt, RefusesSingularAndNonFiniteMatrices) {
  IndefiniteLdlt ldlt(Sparsity{{0, 1, 3}, {0, 0, 1}});
  EXPECT_FALSE(ldlt.factor(std::vector<double>{1, 1, 1}));
  EXPECT_FALSE(ldlt.factor(std::vector<double>{1, NAN, 1}));
  EXPECT_TRUE(ldlt.factor(std::vector<double>{0, 1, 0}));
}

// Every row of the tall block would be delayed, into one dense matrix of 3 GB.
TEST(IndefiniteLdlt, StaysSparseWithManyMoreEquationsThanUnknowns) {
  const int m = 20000;
  Sparsity lower{{0, 1}, {0}};
  std::vector<double> entries{1};
  for (int i = 1; i <= m; ++i) {
    lower.column.insert(lower.column.end(), {0, i});
    lower.row_start.push_back(lower.entries());
    entries.insert(entries.end(), {1, -1e-10});
  }
  EXPECT_EQ(IndefiniteLdlt(lower).factor(entries).value().negative, m);
}

// Each link of a wide chain has a row of its own that must wait for it. Thousands wait at once, but never for the same
// front.
TEST(IndefiniteLdlt, StaysAccurateWhereManyFrontsEachDelayAPivot) {
  const int links = 2000;
  Triangle a{diagonal_pattern(links), std::vector(links, -1e-15)};
  for (int i = 0; i < links; ++i) {
    a.lower.column.push_back(i);
    for (int j = std::max(i - 20, 0); j < i; ++j) a.lower.column.push_back(links + j);
    a.entries.resize(a.lower.entries(), 0.7);
    a.lower.column.push_back(links + i);
    a.entries.push_back(2);
    a.lower.row_start.push_back(a.lower.entries());
  }
  IndefiniteLdlt ldlt(a.lower, natural_order(2 * links));
  EXPECT_EQ(ldlt.factor(a.entries).value().negative, links);
  EXPECT_LT(a.error(ldlt), 1e-10);
}

// A strict limit makes many columns fail, at every width of block and every edge of a tile.
TEST(IndefiniteLdlt, SolvesDenseMatricesOfManySizesWithStrictPivoting) {
  for (int n = 2; n < 450; n += 1 + n / 8) {
    const Triangle a = dense_indefinite(n);
    IndefiniteLdlt ldlt(a.lower);
    const int negative = ldlt.factor(a.entries).value().negative;
    EXPECT_EQ(ldlt.factor(a.entries, 3).value().negative, negative) << n;
    EXPECT_LT(a.error(ldlt), 1e-9) << n;
  }
}

// The kernels for SSE2, AVX2 and AVX-512 all give these bits. A change in the order of the sums changes them for all.
TEST(IndefiniteLdlt, RoundsAlikeOnEveryInstructionSet) {
  const Triangle a = dense_indefinite(301);
  IndefiniteLdlt ldlt(a.lower, natural_order(301));
  ASSERT_TRUE(ldlt.factor(a.entries, 10));
  std::uint64_t digest = 0;
  for (const double x : a.solution(ldlt)) digest = 31 * digest + std::bit_cast<std::uint64_t>(x);
  EXPECT_EQ(digest, 8966351409160195970U);
}

TEST(IndefiniteLdlt, TurnsToNestedDissectionOnceItsWorkRepaysThat) {
  const Triangle a = mesh(16, 16, 16);
  IndefiniteLdlt ldlt(a.lower, minimum_degree(a.lower));
  const double by_degree = ldlt.operations();
  ASSERT_TRUE(ldlt.factor(a.entries));
  EXPECT_EQ(ldlt.operations(), by_degree);
  for (int k = 0; k < 20 && ldlt.operations() == by_degree; ++k) ASSERT_TRUE(ldlt.factor(a.entries));
  EXPECT_LT(ldlt.operations(), 0.8 * by_degree);
  EXPECT_LT(a.error(ldlt), 1e-11);
}

TEST(IndefiniteLdlt, KeepsItsOrderWhereNestedDissectionPredictsMoreWork) {
  const Triangle a = mesh(6, 6, 100);  // so thin that a band is hard to beat
  IndefiniteLdlt ldlt(a.lower, natural_order(3600));
  const double as_a_band = ldlt.operations();
  ASSERT_GT(AssemblyTree(a.lower, {}, nested_dissection(a.lower)).operations, as_a_band);
  for (int k = 0; k < 60; ++k) ASSERT_TRUE(ldlt.factor(a.entries));
  EXPECT_EQ(ldlt.operations(), as_a_band);
}

TEST(NestedDissection, GivesOnePermutationForAnyGraph) {
  const Sparsity with_repeats{{0, 3, 5, 5, 6}, {1, 1, 0, 0, 3, 1}};
  for (const Sparsity& graph :
       {Sparsity{}, mesh(1, 1, 1).lower, with_repeats, full_lower_triangle(30), mesh(20, 20, 2).lower}) {
    const std::vector<int> order = nested_dissection(graph);
    EXPECT_TRUE(std::ranges::is_permutation(order, natural_order(graph.rows())));
    EXPECT_EQ(nested_dissection(graph), order);
  }
}

TEST(NestedDissection, LeavesTheRandomNumbersOfTheCLibraryAlone) {
  srandom(7);
  const long first = random();
  srandom(7);
  nested_dissection(mesh(8, 8, 8).lower);
  EXPECT_EQ(random(), first);
}

TEST(NestedDissection, LeavesTheHandlerOfTerminationAsItWas) {
  using Action = struct sigaction;
  Action own{}, before{}, after{};
  own.sa_handler = [](int) {};
  own.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &own, &before);
  nested_dissection(mesh(5, 5, 5).lower);
  sigaction(SIGTERM, &before, &after);
  EXPECT_EQ(after.sa_handler, own.sa_handler);
  EXPECT_EQ(after.sa_flags & (SA_RESTART | SA_RESETHAND), SA_RESTART);
}

}  // namespace
}  // namespace optbench
