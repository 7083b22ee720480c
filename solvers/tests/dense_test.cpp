#include <optbench/solvers/linalg/dense.hpp>

#include <gtest/gtest.h>

#include <optbench/solvers/tests/random_matrix.hpp>

namespace optbench {
namespace {

using namespace test;

TEST(Dense, CholeskySolvesAndReportsFailure) {
  Cholesky cholesky;
  ASSERT_TRUE(cholesky.factor(Matrix{{4, 99}, {2, 10}}));
  EXPECT_EQ(cholesky.lower(), (Matrix{{2, 0}, {1, 3}}));
  EXPECT_LT(distance(cholesky.solve(Vector{{8, 22}}), Vector{{1, 2}}), 1e-14);
  EXPECT_FALSE(cholesky.factor(Matrix{{1, 2}, {2, 1}}));
  EXPECT_FALSE(cholesky.factor(Matrix{{1, 0}, {0, std::nan("")}}));
  ASSERT_TRUE(cholesky.factor(Matrix()));
  EXPECT_EQ(cholesky.solve(Vector()).size(), 0);
}

TEST(Dense, EigenvaluesAscendAndBelongToTheirVectors) {
  const Matrix a{{1, 2}, {2, 1}};
  const SymmetricEigen eigen = symmetric_eigen(a);
  EXPECT_LT(distance(eigen.values, Vector{{-1, 3}}), 1e-14);
  EXPECT_LT(distance(times(a, eigen.vectors), times(eigen.vectors, Matrix{{-1, 0}, {0, 3}})), 1e-14);
  EXPECT_TRUE(std::isnan(symmetric_eigenvalues(Matrix{{1, 0}, {infinity, 1}})[0]));
  EXPECT_EQ(symmetric_eigenvalues(Matrix()).size(), 0);
}

TEST(Dense, QrGivesTheShortestLeastSquaresSolutionAtEveryRank) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int m = static_cast<int>(random.below(6));
    const int n = static_cast<int>(random.below(6));
    const int rank = static_cast<int>(random.below(std::min(m, n) + 1));
    const Matrix a = matrix_of_rank(random, m, n, rank);
    const RankRevealingQr qr(a);
    ASSERT_EQ(qr.rank(), rank);
    const Matrix& z = qr.null_space();
    EXPECT_LT(times(a, z).norm(), 1e-12);
    EXPECT_LT(distance(times(z.transpose(), z), Matrix::Identity(n - rank, n - rank)), 1e-12);

    const Vector b = normal_matrix(random, m, 1);
    const Vector x = qr.solve(b);
    EXPECT_LT(distance(times(a.transpose(), times(a, x)), times(a.transpose(), b)), 1e-9);
    EXPECT_LT(times(z.transpose(), x).norm(), 1e-9);
    EXPECT_LT(distance(RankRevealingQr(a.transpose()).solve_transposed(b), x), 1e-8);
  }
}

TEST(Dense, LuPivotsAndReportsASingularMatrix) {
  EXPECT_EQ(lu_solve(Matrix{{0, 1}, {2, 0}}, Vector{{3, 4}}).value(), (Vector{{2, 3}}));
  EXPECT_FALSE(lu_solve(Matrix{{1, 2}, {2, 4}}, Vector{{1, 2}}));
}

/// [1 2; 2 3] + 2 u u' with u = (1, -1), unless the form is sparse.
class SmallHessian : public Hessian {
 public:
  explicit SmallHessian(Form form) : form_(form) {}

  void evaluate(ConstSpan /*x*/, double /*weight*/, ConstSpan /*multipliers*/) override {}
  void multiply(ConstSpan v, Span product) override {
    product[0] = 3 * v[0];
    product[1] = 5 * v[1];
  }
  Form form() const override { return form_; }
  const Sparsity& pattern() override { return pattern_; }
  void values(Span entries) override {
    for (int k = 0; k < 3; ++k) entries[k] = k + 1;
  }
  LowRank low_rank() override { return {1, u_, core_}; }

 private:
  Form form_;
  Sparsity pattern_{{0, 1, 3}, {0, 0, 1}};
  std::vector<double> u_{1, -1}, core_{2};
};

TEST(Dense, EveryFormOfHessianBecomesAFullMatrix) {
  SmallHessian sparse(Hessian::Form::sparse);
  EXPECT_EQ(dense_hessian(sparse, 2), (Matrix{{1, 2}, {2, 3}}));
  for (const auto form : {Hessian::Form::sparse_plus_low_rank, Hessian::Form::implicit}) {
    SmallHessian hessian(form);
    EXPECT_EQ(dense_hessian(hessian, 2), (Matrix{{3, 0}, {0, 5}}));
  }
}

}  // namespace
}  // namespace optbench
