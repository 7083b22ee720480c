#include <optbench/problems/model.hpp>

#include <algorithm>

#include <optbench/problems/engine/program.hpp>

namespace optbench {
namespace {

void end_row(Sparsity& pattern) {
  pattern.row_start.push_back(pattern.entries());
}

/// A compiled Hessian. Its inputs are x, the weight and the multipliers.
struct HessianFormula {
  Sparsity pattern;
  ScalarProgram program;
};

class ModelHessian : public Hessian {
 public:
  explicit ModelHessian(HessianFormula& formula) : formula_(formula), entries_(formula.pattern.entries()) {}

  void evaluate(ConstSpan x, double weight, ConstSpan multipliers) override {
    const int n = formula_.pattern.rows();
    formula_.program.set(0, x);
    formula_.program.set(n, {&weight, 1});
    formula_.program.set(n + 1, multipliers);
    formula_.program.run();
    formula_.program.get(0, entries_);
  }

  void multiply(ConstSpan v, Span product) override { multiply_symmetric(formula_.pattern, entries_, v, product); }
  const Sparsity& pattern() override { return formula_.pattern; }
  void values(Span entries) override { std::ranges::copy(entries_, entries.begin()); }

 private:
  HessianFormula& formula_;
  std::vector<double> entries_;
};

class ModelProblem : public Problem {
 public:
  ModelProblem(ProblemData data, Graph& graph, const Expr& objective, const std::vector<Expr>& constraints)
      : Problem(std::move(data)) {
    std::vector<Expr> inputs(n());
    for (int j = 0; j < n(); ++j) inputs[j] = graph.variable(j);
    objective_ = ScalarProgram(graph, inputs, {objective});
    constraints_ = ScalarProgram(graph, inputs, constraints);

    // With weight 0 the objective plays no part, even where it is not defined.
    const Expr weight = graph.parameter(0);
    std::vector<Expr> value_and_gradient(n() + 1), lagrangian_gradient(n()), entries;
    value_and_gradient[0] = objective;
    for (const auto& [j, slope] : graph.gradient(objective)) {
      value_and_gradient[j + 1] = slope;
      lagrangian_gradient[j] = where(weight == 0, 0, weight * slope);
    }
    gradient_ = ScalarProgram(graph, inputs, value_and_gradient);

    for (int i = 0; i < m(); ++i) {
      for (const auto& [j, slope] : graph.gradient(constraints[i])) {
        jacobian_pattern_.column.push_back(j);
        entries.push_back(slope);
        lagrangian_gradient[j] += graph.parameter(i + 1) * slope;
      }
      end_row(jacobian_pattern_);
    }
    jacobian_ = ScalarProgram(graph, inputs, entries);

    for (int k = 0; k <= m(); ++k) inputs.push_back(graph.parameter(k));
    hessian_.program = ScalarProgram(graph, inputs, lower_triangle(graph, lagrangian_gradient));
  }

  double objective(ConstSpan x) override { return run(objective_, x).output(0); }

  double objective_and_gradient(ConstSpan x, Span g) override {
    run(gradient_, x).get(1, g);
    return gradient_.output(0);
  }

  void constraints(ConstSpan x, Span c) override { run(constraints_, x).get(0, c); }
  const Sparsity& jacobian_pattern() override { return jacobian_pattern_; }
  void jacobian(ConstSpan x, Span entries) override { run(jacobian_, x).get(0, entries); }
  std::unique_ptr<Hessian> make_hessian() override { return std::make_unique<ModelHessian>(hessian_); }

 private:
  static ScalarProgram& run(ScalarProgram& program, ConstSpan x) {
    program.set(0, x);
    program.run();
    return program;
  }

  /// Fills in the Hessian's pattern and returns its entries.
  std::vector<Expr> lower_triangle(Graph& graph, const std::vector<Expr>& gradient) {
    std::vector<Expr> entries;
    for (int row = 0; row < n(); ++row) {
      Expr diagonal;
      for (const auto& [column, value] : graph.gradient(gradient[row])) {
        if (column == row) diagonal = value;
        if (column >= row) break;
        hessian_.pattern.column.push_back(column);
        entries.push_back(value);
      }
      hessian_.pattern.column.push_back(row);
      entries.push_back(diagonal);
      end_row(hessian_.pattern);
    }
    return entries;
  }

  ScalarProgram objective_, gradient_, constraints_, jacobian_;
  Sparsity jacobian_pattern_;
  HessianFormula hessian_;
};

}  // namespace

Model::Model() : graph_(std::make_unique<Graph>()) {}

Model::~Model() = default;

Variables Model::variables(const std::vector<double>& start) {
  std::vector<Expr> added;
  for (const double value : start) {
    added.push_back(graph_->variable(data_.n()));
    data_.x0.push_back(value);
    data_.lower.push_back(-infinity);
    data_.upper.push_back(infinity);
  }
  return Variables(std::move(added));
}

void Model::bounds(double lower, double upper) {
  std::ranges::fill(data_.lower, lower);
  std::ranges::fill(data_.upper, upper);
}

void Model::bounds_each(const std::vector<double>& lower, const std::vector<double>& upper) {
  if (lower.size() != data_.x0.size() || upper.size() != data_.x0.size()) {
    throw InputError("bounds_each needs one lower and one upper bound for each variable");
  }
  data_.lower = lower;
  data_.upper = upper;
}

void Model::bound(const Expr& variable, double lower, double upper) {
  const Operation node = (*graph_)[graph_->node_of(variable)];
  if (node.op != Op::variable) throw InputError("bound() takes a variable; use subject_to() for a formula");
  data_.lower[static_cast<int>(node.k0)] = lower;
  data_.upper[static_cast<int>(node.k0)] = upper;
}

void Model::minimize(const Expr& objective) {
  objective_ = objective;
}

void Model::subject_to(const Relation& constraint) {
  constraints_.push_back(constraint.body);
  data_.c_lower.push_back(constraint.lower);
  data_.c_upper.push_back(constraint.upper);
}

void Model::optimal_values(std::vector<double> values) {
  std::ranges::sort(values);
  data_.optimal_values = std::move(values);
}

std::unique_ptr<Problem> Model::build() {
  if (data_.n() == 0) throw InputError("the model has no variables");
  return std::make_unique<ModelProblem>(data_, *graph_, objective_, constraints_);
}

}  // namespace optbench
