#include <optbench/problems/engine/sum_function.hpp>

namespace optbench {
namespace {

/// The derivative with respect to a variable of the graph.
Expr derivative(Graph& graph, const Expr& formula, const Expr& variable) {
  for (const Partial& partial : graph.gradient(formula)) {
    if (graph.variable(partial.variable).node() == variable.node()) return partial.value;
  }
  return 0;
}

class SumProblem : public Problem {
 public:
  SumProblem(ProblemData data, SumFunction function) : Problem(std::move(data)), function_(std::move(function)) {}

  double objective(ConstSpan x) override { return function_.value(x); }
  double objective_and_gradient(ConstSpan x, Span g) override { return function_.value_and_gradient(x, g); }
  std::unique_ptr<Hessian> make_hessian() override { return std::make_unique<SumHessian>(function_); }

 private:
  SumFunction function_;
};

}  // namespace

SumFunction::SumFunction(int n, std::vector<Term> terms, Graph& graph, const std::vector<Expr>& totals,
                         const Expr& outer)
    : n_(n), terms_(std::move(terms)), totals_(terms_.size()) {
  std::vector<Expr> outputs{outer};
  for (int term = 0; term < std::ssize(totals); ++term) {
    outputs.push_back(derivative(graph, outer, totals[term]));
    if (!outputs.back().is_constant()) coupled_.push_back(term);
  }
  for (const int row : coupled_) {
    for (const int column : coupled_) outputs.push_back(derivative(graph, outputs[1 + row], totals[column]));
  }
  outer_ = ScalarProgram(graph, totals, outputs);
}

void SumFunction::run_outer() {
  outer_.set(0, totals_);
  outer_.run();
}

void SumFunction::prepare_derivatives(ConstSpan x) {
  for (const int term : coupled_) totals_[term] = terms_[term].value(x.data());
  run_outer();
}

double SumFunction::value(ConstSpan x) {
  for (int term = 0; term < std::ssize(terms_); ++term) totals_[term] = terms_[term].value(x.data());
  run_outer();
  return outer_.output(0);
}

double SumFunction::value_and_gradient(ConstSpan x, Span g) {
  prepare_derivatives(x);
  Accumulator gradient(g);
  for (int term = 0; term < std::ssize(terms_); ++term) {
    totals_[term] = terms_[term].add_gradient(x.data(), slope(term), gradient);
  }
  run_outer();
  return outer_.output(0);
}

SumHessian::SumHessian(SumFunction& function)
    : function_(function),
      matrix_(function.n()),
      rank_(static_cast<int>(function.coupled_.size())),
      vectors_(static_cast<std::size_t>(rank_) * function.n()),
      core_(static_cast<std::size_t>(rank_) * rank_),
      projections_(rank_) {
  for (const Term& term : function.terms_) {
    std::vector<IndexMap>& targets = targets_.emplace_back();
    for (const auto& [row, column] : term.hessian_entries())
      targets.push_back(matrix_.place(row, column, term.count()));
  }
}

void SumHessian::evaluate(ConstSpan x, double weight, ConstSpan /*multipliers*/) {
  function_.prepare_derivatives(x);
  Accumulator entries = matrix_.refill();
  for (int term = 0; term < std::ssize(targets_); ++term) {
    function_.terms_[term].add_hessian(x.data(), weight * function_.slope(term), targets_[term], entries);
  }
  function_.curvature(core_);
  for (double& entry : core_) entry *= weight;
  for (int k = 0; k < rank_; ++k) {
    Accumulator column(Span(vectors_).subspan(k * x.size(), x.size()));
    function_.terms_[function_.coupled_[k]].add_gradient(x.data(), 1, column);
  }
}

void SumHessian::multiply(ConstSpan v, Span product) {
  matrix_.multiply(v, product);
  const int n = function_.n();
  for (int k = 0; k < rank_; ++k) projections_[k] = lane_dot(n, &vectors_[k * v.size()], v.data());
  for (int k = 0; k < rank_; ++k) {
    const double amount = lane_dot(rank_, &core_[k * projections_.size()], projections_.data());
    scatter_add({0, 1}, 0, n, amount, &vectors_[k * v.size()], product.data());
  }
}

std::unique_ptr<Problem> make_sum_problem(ProblemData data, SumFunction function) {
  return std::make_unique<SumProblem>(std::move(data), std::move(function));
}

}  // namespace optbench
