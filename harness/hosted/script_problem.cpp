#include <optbench/harness/hosted/script_problem.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <optbench/harness/hosted/client_matrix.hpp>
#include <optbench/problems/derivative_check.hpp>
#include <optbench/problems/files/problem_file.hpp>
#include <optbench/problems/view.hpp>
#include <optbench/solvers/linalg/sparse_triangle.hpp>
#include <optbench/support/notices.hpp>

namespace optbench::hosted {
namespace {

using Task = ProblemClient::Task;

/// Copies the client's answer, or fills in NaN for a probe that has failed.
void call_into(ProblemClient& client, Task task, const char* name, std::initializer_list<ConstSpan> arguments,
               Span result) {
  const std::optional<ConstSpan> answer = client.call(task, arguments);
  if (!answer) {
    std::ranges::fill(result, NAN);
  } else if (answer->size() == result.size()) {
    std::copy(answer->begin(), answer->end(), result.begin());
  } else {
    client.refuse(fmt::format("{} has the wrong shape: it returns {}, not {}", name, counted(answer->size(), "number"),
                              result.size()));
  }
}

/// It calls `hessian_product` for products if there is one, and `hessian` only when the entries are needed.
class ScriptHessian final : public Hessian {
 public:
  ScriptHessian(ProblemClient& client, ClientMatrix& matrix, int n, int m)
      : client_(client), matrix_(matrix), n_(n), m_(m), has_entries_(client.has("hessian")) {
    if (!has_entries_) diagonal_ = diagonal_pattern(n);
  }

  void evaluate(ConstSpan x, double weight, ConstSpan multipliers) override {
    expect_size(x, n_, "x");
    expect_size(multipliers, m_, "the vector of multipliers");
    x_.assign(x.begin(), x.end());
    more_.assign(multipliers.begin(), multipliers.end());
    more_.push_back(weight);
    entries_.clear();
  }

  void multiply(ConstSpan v, Span product) override {
    expect_size(x_, n_, "the point of the Hessian");
    expect_size(v, n_, "the Hessian's factor");
    expect_size(product, n_, "the Hessian's product");
    if (!client_.has("hessian_product")) return multiply_symmetric(pattern(), entries(), v, product);
    call_into(client_, Task::hessian_product, "hessian_product", {x_, more_, v}, product);
  }

  Form form() const override { return has_entries_ ? Form::sparse : Form::implicit; }
  const Sparsity& pattern() override { return has_entries_ ? matrix_.pattern() : diagonal_; }

  void values(Span values) override {
    expect_size(x_, n_, "the point of the Hessian");
    expect_size(values, pattern().entries(), "the Hessian");
    std::ranges::copy(entries(), values.begin());
  }

 private:
  ConstSpan entries() {
    if (!entries_.empty()) return entries_;
    std::vector<double> found(pattern().entries());
    if (has_entries_) matrix_.evaluate(x_, more_, found);
    return entries_ = std::move(found);
  }

  ProblemClient& client_;
  ClientMatrix& matrix_;
  int n_, m_;
  bool has_entries_;
  Sparsity diagonal_;
  std::vector<double> x_, more_, entries_;
};

class ScriptProblem final : public Problem {
 public:
  explicit ScriptProblem(Options& options) : Problem({}), client_(options) {
    client_.build(options);
    options.refuse_undeclared();
    Spec named = options.spec();
    named.set_default(member_key, client_.name());
    data().name = script_problem_name(named);
    data().title = client_.title();
    check_functions();
    read_data();
    jacobian_.emplace(client_, data(),
                      ClientMatrix::Form{"jacobian", Task::jacobian, "jacobian_pattern", Task::jacobian_pattern}, m());
    residual_jacobian_.emplace(
        client_, data(),
        ClientMatrix::Form{"residual_jacobian", Task::residual_jacobian, "residual_pattern", Task::residual_pattern},
        residual_count_);
    std::vector<double> weights(m() + 1);  // unequal, so that no entries cancel
    for (int i = 0; i <= m(); ++i) weights[i] = std::sqrt(2.0 + i);
    hessian_.emplace(client_, data(),
                     ClientMatrix::Form{"hessian", Task::hessian, "hessian_pattern", Task::hessian_pattern, true}, n(),
                     weights);
    if (has_.jacobians) jacobian_->pattern();  // every solver needs it, so it is found before the clock starts
  }

  Features offers() const override { return has_; }

  double objective(ConstSpan x) override {
    if (is_system_) return expect_size(x, n(), "x"), 0;
    if (!has_objective_) return sum_of_squares(x);
    double f = 0;
    evaluate(Task::objective, "objective", x, {&f, 1});
    return f;
  }

  double objective_and_gradient(ConstSpan x, Span g) override {
    if (!has_gradient_ || !has_objective_) {
      gradient(x, g);
      const bool is_from_residuals = !has_gradient_ && !has_objective_ && !is_system_;
      return is_from_residuals ? std::inner_product(r_.begin(), r_.end(), r_.begin(), 0.0) : objective(x);
    }
    expect_size(x, n(), "x");
    expect_size(g, n(), "the gradient");
    const std::optional<ConstSpan> answer = client_.call(Task::objective_and_gradient, {x});
    if (!answer || std::ssize(*answer) != n() + 1) {
      gradient(x, g);  // one at a time, they tell which is at fault
      return objective(x);
    }
    std::copy_n(answer->begin(), n(), g.begin());
    return answer->back();
  }

  void gradient(ConstSpan x, Span g) override {
    if (!has_.gradients) throw NotOffered(Features{.gradients = true});
    expect_size(g, n(), "the gradient");
    if (has_gradient_) return evaluate(Task::gradient, "gradient", x, g);
    std::ranges::fill(g, 0);
    if (is_system_) return;
    if (!std::ranges::equal(x, x_of_r_)) sum_of_squares(x);
    entries_.resize(residual_pattern().entries());
    residual_jacobian(x, entries_);
    add_transposed_product(residual_pattern(), entries_, r_, g);
    for (double& entry : g) entry *= 2;
  }

  void constraints(ConstSpan x, Span c) override {
    expect_size(c, m(), "c");
    if (m() > 0) evaluate(Task::constraints, "constraints", x, c);
  }
  const Sparsity& jacobian_pattern() override { return jacobian_->pattern(); }
  void jacobian(ConstSpan x, Span entries) override {
    if (m() == 0) return;
    if (!has_.jacobians) throw NotOffered(Features{.jacobians = true});
    expect_size(x, n(), "x");
    jacobian_->evaluate(x, {}, entries);
  }

  std::unique_ptr<Hessian> make_hessian() override {
    return has_.hessians ? std::make_unique<ScriptHessian>(client_, *hessian_, n(), m()) : Problem::make_hessian();
  }

  int residual_count() override { return has_.residuals ? residual_count_ : Problem::residual_count(); }
  void residuals(ConstSpan x, Span r) override {
    expect_size(r, residual_count(), "r");
    evaluate(Task::residuals, "residuals", x, r);
  }
  const Sparsity& residual_pattern() override {
    return has_.residuals ? residual_jacobian_->pattern() : Problem::residual_pattern();
  }
  void residual_jacobian(ConstSpan x, Span entries) override {
    if (!has_.residual_jacobians) return Problem::residual_jacobian(x, entries);
    expect_size(x, n(), "x");
    residual_jacobian_->evaluate(x, {}, entries);
  }

 private:
  void evaluate(Task task, const char* name, ConstSpan x, Span result) {
    expect_size(x, n(), "x");
    call_into(client_, task, name, {x}, result);
  }

  /// It keeps the residuals, which a gradient at the same point needs.
  double sum_of_squares(ConstSpan x) {
    x_of_r_.clear();
    r_.resize(residual_count_);
    residuals(x, r_);
    if (has_.residual_jacobians && !has_gradient_) x_of_r_.assign(x.begin(), x.end());
    return std::inner_product(r_.begin(), r_.end(), r_.begin(), 0.0);
  }

  void check_functions() {
    const auto has = [&](const char* name) { return client_.has(name) || client_.array(name) != nullptr; };
    if (!has("x0")) client_.refuse("the problem has no x0");
    is_system_ = !has("objective") && !has("residuals");
    if (is_system_ && (!has("constraints") || has("gradient"))) refuse_without_objective();
    for (const char* part : {"jacobian", "jacobian_pattern", "c_lower", "c_upper"}) {
      const std::vector<double>* const values = client_.array(part);
      if (has(part) && !has("constraints") && (values == nullptr || !values->empty()))
        client_.refuse(fmt::format("the problem has {}, but no constraints", part));
    }
    for (const char* part : {"residual_jacobian", "residual_pattern"}) {
      if (has(part) && !has("residuals")) client_.refuse(fmt::format("the problem has {}, but no residuals", part));
    }
    if (has("constraints") && !has("c_lower") && !has("c_upper")) {
      client_.refuse("the constraints have no limits. Give c_lower, c_upper or both; both are 0 for c(x) = 0");
    }
    has_objective_ = has("objective");
    has_gradient_ = has("gradient");
    has_ = {.gradients = has_gradient_ || has("residual_jacobian") || is_system_,
            .jacobians = has("jacobian") || !has("constraints"),
            .hessians = has("hessian") || has("hessian_product"),
            .residuals = has("residuals"),
            .residual_jacobians = has("residual_jacobian")};
  }

  [[noreturn]] void refuse_without_objective() const {
    client_.refuse(
        "the problem has neither objective nor residuals. Only a system of equations needs none, and then has "
        "constraints with c_lower = c_upper, and no gradient");
  }

  void read_data() {
    ProblemData& all = data();
    all.x0 = *client_.array("x0");
    if (all.x0.empty()) client_.refuse("x0 is empty");
    if (!std::ranges::all_of(all.x0, [](double value) { return std::isfinite(value); }))
      client_.refuse("x0 has an entry that is not finite");
    read_limits("lower", "upper", n(), all.lower, all.upper);
    if (client_.has("constraints")) {
      read_limits("c_lower", "c_upper", size_at_start(Task::constraints), all.c_lower, all.c_upper);
    }
    if (is_system_ && all.problem_class() != ProblemClass::equality) refuse_without_objective();
    if (has_.residuals) residual_count_ = size_at_start(Task::residuals);
    if (has_.residuals && residual_count_ == 0) client_.refuse("residuals returns no number");
    if (const std::vector<double>* const best = client_.array("best_known")) {
      if (best->size() != 1 || !std::isfinite(best->front())) client_.refuse("best_known must be one finite number");
      all.optimal_values = *best;
    }
  }

  int size_at_start(Task task) {
    const std::optional<ConstSpan> answer = client_.call(task, {inside_bounds(data(), data().x0)});
    if (!answer) throw ProblemFault(problem_calls().last_exception);
    return static_cast<int>(answer->size());
  }

  /// One number stands for all.
  std::vector<double> limits(const char* name, int size, double none) const {
    const std::vector<double>* const given = client_.array(name);
    if (given == nullptr) return std::vector(size, none);
    if (given->size() != 1 && std::ssize(*given) != size) {
      client_.refuse(fmt::format("{} has the wrong shape: {} for {}", name, counted(given->size(), "number"),
                                 counted(size, name[0] == 'c' ? "constraint" : "variable")));
    }
    if (std::ranges::any_of(*given, [&](double value) { return std::isnan(value) || value == -none; }))
      client_.refuse(fmt::format("{} has an entry that is NaN or {}. An absent limit is {}", name, -none, none));
    return given->size() == 1 ? std::vector(size, given->front()) : *given;
  }

  void read_limits(const char* low, const char* high, int size, std::vector<double>& lower,
                   std::vector<double>& upper) const {
    lower = limits(low, size, -infinity);
    upper = limits(high, size, infinity);
    for (int i = 0; i < size; ++i) {
      if (lower[i] > upper[i])
        client_.refuse(fmt::format("{} is above {} in entry {}, counted from 1", low, high, i + 1));
    }
  }

  ProblemClient client_;
  Features has_;
  bool has_objective_ = false, has_gradient_ = false;
  bool is_system_ = false;  ///< it has only equations, and f is 0
  int residual_count_ = 0;
  std::optional<ClientMatrix> jacobian_, residual_jacobian_, hessian_;
  std::vector<double> x_of_r_, r_, entries_;
};

}  // namespace

std::unique_ptr<Problem> read_script_problem(Options& options) {
  problem_calls().has_script = true;
  return std::make_unique<ScriptProblem>(options);
}

void try_functions(Problem& problem) {
  if (!problem_calls().has_script) return;
  problem_calls().is_probing = true;
  const Features offers = problem.offers();
  const std::vector<double> x = inside_bounds(problem.data(), problem.data().x0);
  std::vector<double> result;
  const auto room = [&](int size) {
    result.resize(size);
    return Span(result);
  };
  problem.objective(x);
  if (offers.gradients) problem.gradient(x, room(problem.n()));
  if (offers.jacobians) problem.jacobian(x, room(problem.jacobian_pattern().entries()));
  if (offers.residual_jacobians) problem.residual_jacobian(x, room(problem.residual_pattern().entries()));
  if (!offers.hessians) return;
  const std::unique_ptr<Hessian> hessian = problem.make_hessian();
  hessian->evaluate(x, 1, std::vector<double>(problem.m(), 1));
  hessian->values(room(hessian->pattern().entries()));
  hessian->multiply(x, room(problem.n()));
}

}  // namespace optbench::hosted
