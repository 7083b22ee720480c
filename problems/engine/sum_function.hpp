// f(x) = F(T_1(x), ..., T_k(x)), where each T is a Term. Where F is not linear, the Hessian has a part of low rank.
#pragma once

#include <memory>
#include <vector>

#include <optbench/problems/engine/symmetric_matrix.hpp>
#include <optbench/problems/engine/term.hpp>

namespace optbench {

class SumFunction {
 public:
  /// `outer` is F as a formula in `totals`, the variables that stand for the terms' values.
  SumFunction(int n, std::vector<Term> terms, Graph& graph, const std::vector<Expr>& totals, const Expr& outer);

  int n() const { return n_; }
  double value(ConstSpan x);
  double value_and_gradient(ConstSpan x, Span g);

 private:
  friend class SumHessian;

  /// Evaluates enough for slope() and curvature().
  void prepare_derivatives(ConstSpan x);
  void run_outer();
  double slope(int term) const { return outer_.output(1 + term); }
  /// The second derivatives of F with respect to the coupled terms.
  void curvature(Span core) const { outer_.get(1 + static_cast<int>(terms_.size()), core); }

  int n_;
  std::vector<Term> terms_;
  std::vector<int> coupled_;  ///< the terms in which F is not linear
  std::vector<double> totals_;
  ScalarProgram outer_;
};

class SumHessian : public Hessian {
 public:
  explicit SumHessian(SumFunction& function);

  void evaluate(ConstSpan x, double weight, ConstSpan multipliers) override;
  void multiply(ConstSpan v, Span product) override;
  Form form() const override { return rank_ == 0 ? Form::sparse : Form::sparse_plus_low_rank; }
  const Sparsity& pattern() override { return matrix_.pattern(); }
  void values(Span entries) override { matrix_.entries(entries); }
  LowRank low_rank() override { return {rank_, vectors_, core_}; }

  const SymmetricMatrix& matrix() const { return matrix_; }

 private:
  SumFunction& function_;
  SymmetricMatrix matrix_;
  std::vector<std::vector<IndexMap>> targets_;  ///< for each term
  int rank_;
  std::vector<double> vectors_, core_, projections_;
};

/// The problem of minimizing the function.
std::unique_ptr<Problem> make_sum_problem(ProblemData data, SumFunction function);

/// The problem of minimizing function(x, S^1, ..., S^k), where S^j_i is the sum of the first i elements of summands[j].
/// Element i of a summand depends on x_i alone. The Hessian is dense, but a product with it takes O(n).
std::unique_ptr<Problem> make_running_sum_problem(ProblemData data, SumFunction function, std::vector<Term> summands);

}  // namespace optbench
