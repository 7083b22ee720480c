// With z = (x, L phi^1(x), ..., L phi^k(x)), where L is the lower triangle of ones, and J the Jacobian of z, the
// gradient of F(z) is J' grad F, and its Hessian is J' (Hessian of F) J plus the diagonal matrices
// (second derivative of phi^j) * (L' grad_j F).
#include <algorithm>
#include <numeric>

#include <optbench/problems/engine/sum_function.hpp>

namespace optbench {
namespace {

class RunningSumProblem : public Problem {
 public:
  RunningSumProblem(ProblemData data, SumFunction function, std::vector<Term> summands)
      : Problem(std::move(data)),
        function_(std::move(function)),
        summands_(std::move(summands)),
        z_(function_.n()),
        z_gradient_(function_.n()),
        slopes_(function_.n()) {}

  double objective(ConstSpan x) override { return function_.value(extend(x)); }

  double objective_and_gradient(ConstSpan x, Span g) override {
    const double value = function_.value_and_gradient(extend(x), z_gradient_);
    find_slopes(x, slopes_);
    pull_back(slopes_, z_gradient_, g);
    return value;
  }

  std::unique_ptr<Hessian> make_hessian() override;

 private:
  friend class RunningSumHessian;

  /// The part of a vector like z that belongs to a summand.
  template <class Vector>
  auto part(Vector& whole, std::size_t summand) const {
    return std::span(whole).subspan((summand + 1) * n(), n());
  }

  ConstSpan extend(ConstSpan x) {
    std::ranges::copy(x, z_.begin());
    for (std::size_t j = 0; j < summands_.size(); ++j) {
      const Span sums = part(z_, j);
      summands_[j].elements(x.data(), sums);
      std::partial_sum(sums.begin(), sums.end(), sums.begin());
    }
    return z_;
  }

  void find_slopes(ConstSpan x, Span slopes) {
    for (std::size_t j = 0; j < summands_.size(); ++j) {
      Accumulator own(part(slopes, j));
      summands_[j].add_gradient(x.data(), 1, own);
    }
  }

  /// result = J' w, with the summands' first derivatives in `slopes`.
  void pull_back(ConstSpan slopes, ConstSpan w, Span result) const {
    const int size = n();
    const double* base = w.data();
    for (std::size_t j = 0; j < summands_.size(); ++j, base = result.data()) {
      const ConstSpan slope = part(slopes, j), own = part(w, j);
      double tail = 0;
      for (int i = size - 1; i >= 0; --i) {
        tail += own[i];
        result[i] = base[i] + slope[i] * tail;
      }
    }
  }

  SumFunction function_;
  std::vector<Term> summands_;
  std::vector<double> z_, z_gradient_, slopes_;
};

/// Its sparse part is a diagonal: that of the Hessian, but for what couples different parts of z.
class RunningSumHessian : public Hessian {
 public:
  explicit RunningSumHessian(RunningSumProblem& problem)
      : problem_(problem),
        inner_(problem.function_),
        slopes_(problem.z_.size()),
        pushed_(problem.z_.size()),
        product_(problem.z_.size()),
        diagonal_(problem.n()) {
    pattern_.column.resize(problem.n());
    pattern_.row_start.resize(problem.n() + 1);
    std::iota(pattern_.column.begin(), pattern_.column.end(), 0);
    std::iota(pattern_.row_start.begin(), pattern_.row_start.end(), 0);
  }

  void evaluate(ConstSpan x, double weight, ConstSpan multipliers) override {
    const ConstSpan z = problem_.extend(x);
    inner_.evaluate(z, weight, multipliers);
    problem_.find_slopes(x, slopes_);
    if (std::ranges::all_of(problem_.summands_, [](const Term& term) { return term.hessian_entries().empty(); }))
      return;

    for (std::size_t j = 0; j < problem_.summands_.size(); ++j) {
      Term& summand = problem_.summands_[j];
      const std::vector<IndexMap> targets(summand.hessian_entries().size(), {0, 1});
      Accumulator own(problem_.part(pushed_, j));
      summand.add_hessian(x.data(), weight, targets, own);
    }
    problem_.function_.value_and_gradient(z, product_);
    std::fill_n(product_.begin(), x.size(), 0.0);
    problem_.pull_back(pushed_, product_, diagonal_);
  }

  void multiply(ConstSpan v, Span product) override {
    std::ranges::copy(v, pushed_.begin());
    for (std::size_t j = 0; j < problem_.summands_.size(); ++j) {
      const Span slope = problem_.part(slopes_, j), sums = problem_.part(pushed_, j);
      double sum = 0;
      for (std::size_t i = 0; i < v.size(); ++i) sums[i] = sum += slope[i] * v[i];
    }
    inner_.multiply(pushed_, product_);
    for (std::size_t i = 0; i < v.size(); ++i) product_[i] += diagonal_[i] * v[i];
    problem_.pull_back(slopes_, product_, product);
  }

  Form form() const override { return Form::implicit; }
  const Sparsity& pattern() override { return pattern_; }

  void values(Span entries) override {
    std::ranges::transform(slopes_, pushed_.begin(), [](double slope) { return slope * slope; });
    problem_.pull_back(pushed_, inner_.matrix().main_diagonal(), entries);
    for (std::size_t i = 0; i < entries.size(); ++i) entries[i] += diagonal_[i];
  }

 private:
  RunningSumProblem& problem_;
  SumHessian inner_;
  std::vector<double> slopes_, pushed_, product_, diagonal_;
  Sparsity pattern_;
};

std::unique_ptr<Hessian> RunningSumProblem::make_hessian() {
  return std::make_unique<RunningSumHessian>(*this);
}

}  // namespace

std::unique_ptr<Problem> make_running_sum_problem(ProblemData data, SumFunction function, std::vector<Term> summands) {
  return std::make_unique<RunningSumProblem>(std::move(data), std::move(function), std::move(summands));
}

}  // namespace optbench
