// Ipopt (Wächter and Biegler 2006), through its TNLP interface. Its Lagrangian has the same signs as ours.
#include <IpIpoptApplication.hpp>
#include <IpIpoptCalculatedQuantities.hpp>
#include <IpIpoptData.hpp>
#include <IpOrigIpoptNLP.hpp>
#include <IpTNLP.hpp>
#include <IpTNLPAdapter.hpp>
#include <algorithm>
#include <cmath>
#include <new>
#include <stdexcept>

#include <optbench/solvers/linalg/dense.hpp>
#include <optbench/solvers/linalg/sparse_triangle.hpp>
#include <optbench/solvers/outside/last_values.hpp>
#include <optbench/solvers/outside/outside.hpp>
#include <optbench/solvers/parts/stopping.hpp>

namespace optbench::outside {
namespace {

void write_positions(const Sparsity& pattern, int* rows, int* columns) {
  for (int i = 0; i < pattern.rows(); ++i) std::fill(rows + pattern.row_start[i], rows + pattern.row_start[i + 1], i);
  std::ranges::copy(pattern.column, columns);
}

/// Whether a row or column of this block makes a row of the KKT matrix dense, by AMD's measure. Small matrices do not
/// count.
bool has_dense_line(const Sparsity& pattern, const Problem& problem) {
  const double dense = std::max(1000.0, 10 * std::sqrt(problem.n() + problem.m()));
  for (int i = 0; i < pattern.rows(); ++i) {
    if (pattern.row_start[i + 1] - pattern.row_start[i] > dense) return true;
  }
  std::vector<int> in_column(problem.n());
  return std::ranges::any_of(pattern.column, [&](int j) { return ++in_column[j] > dense; });
}

bool deliver(ConstSpan values, double* destination) {
  std::ranges::copy(values, destination);
  return all_finite(values);
}

/// The multipliers of Ipopt's iterate, unscaled and in the problem's order. False in the restoration phase.
bool current_multipliers(const Ipopt::IpoptData& data, Ipopt::IpoptCalculatedQuantities& quantities, Span multipliers) {
  auto* original = dynamic_cast<Ipopt::OrigIpoptNLP*>(Ipopt::GetRawPtr(quantities.GetIpoptNLP()));
  if (original == nullptr) return false;
  auto& adapter = dynamic_cast<Ipopt::TNLPAdapter&>(*original->nlp());
  const auto scaling = original->NLP_scaling();
  adapter.ResortG(*scaling->apply_vector_scaling_c(data.curr()->y_c()),
                  *scaling->apply_vector_scaling_d(data.curr()->y_d()), multipliers.data());
  for (double& multiplier : multipliers) multiplier = scaling->unapply_obj_scaling(multiplier);
  return true;
}

/// Each of Ipopt's requests is one call to the problem.
class Adapter : public Ipopt::TNLP {
 public:
  /// Without a Hessian, Ipopt must be told to approximate it.
  Adapter(Problem& problem, std::unique_ptr<Hessian> hessian, const StoppingRule& rule, Observer& observer)
      : problem_(problem), hessian_(std::move(hessian)), rule_(rule), observer_(observer), last_(problem) {
    if (hessian_ && !sparse()) dense_pattern_ = full_lower_triangle(problem.n());
    solution.x = projected_start(problem.data());
    solution.iterations = 0;
  }

  Solution solution;
  std::optional<Claim> claim;  ///< set if the adapter stopped Ipopt

  bool get_nlp_info(int& n, int& m, int& jacobian_entries, int& hessian_entries, IndexStyleEnum& style) override {
    n = problem_.n();
    m = problem_.m();
    jacobian_entries = problem_.jacobian_pattern().entries();
    hessian_entries = hessian_pattern().entries();
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int /*n*/, double* lower, double* upper, int /*m*/, double* c_lower, double* c_upper) override {
    std::ranges::copy(problem_.data().lower, lower);
    std::ranges::copy(problem_.data().upper, upper);
    std::ranges::copy(problem_.data().c_lower, c_lower);
    std::ranges::copy(problem_.data().c_upper, c_upper);
    return true;
  }

  bool get_starting_point(int /*n*/, bool wants_x, double* x, bool wants_z, double* /*z_lower*/, double* /*z_upper*/,
                          int /*m*/, bool wants_multipliers, double* /*multipliers*/) override {
    if (wants_x) std::ranges::copy(problem_.data().x0, x);
    return !wants_z && !wants_multipliers;
  }

  bool eval_f(int n, const double* x, bool /*new_x*/, double& f) override {
    f = problem_.objective(ConstSpan(x, n));
    return std::isfinite(f);
  }

  bool eval_grad_f(int n, const double* x, bool /*new_x*/, double* g) override {
    last_.evaluate_gradient(ConstSpan(x, n));
    return deliver(last_.g.values, g);
  }

  bool eval_g(int n, const double* x, bool /*new_x*/, int /*m*/, double* c) override {
    last_.evaluate_constraints(ConstSpan(x, n));
    return deliver(last_.c.values, c);
  }

  bool eval_jac_g(int n, const double* x, bool /*new_x*/, int /*m*/, int /*count*/, int* rows, int* columns,
                  double* entries) override {
    if (rows != nullptr) write_positions(problem_.jacobian_pattern(), rows, columns);
    if (entries == nullptr) return true;
    last_.evaluate_jacobian(ConstSpan(x, n));
    return deliver(last_.jacobian.values, entries);
  }

  bool eval_h(int n, const double* x, bool /*new_x*/, double weight, int m, const double* multipliers,
              bool /*new_multipliers*/, int count, int* rows, int* columns, double* entries) override {
    if (!hessian_) return false;
    if (rows != nullptr) write_positions(hessian_pattern(), rows, columns);
    if (entries == nullptr) return true;
    hessian_->evaluate(ConstSpan(x, n), weight, ConstSpan(multipliers, m));
    if (sparse()) {
      hessian_->values(Span(entries, count));
    } else {
      pack_lower_triangle(dense_hessian(*hessian_, n), Span(entries, count));
    }
    return all_finite(ConstSpan(entries, count));
  }

  bool intermediate_callback(Ipopt::AlgorithmMode /*mode*/, int iteration, double f, double /*primal_error*/,
                             double /*dual_error*/, double /*mu*/, double /*step_norm*/, double /*regularization*/,
                             double /*dual_step*/, double primal_step, int /*trials*/, const Ipopt::IpoptData* data,
                             Ipopt::IpoptCalculatedQuantities* quantities) override {
    solution.iterations = iteration;
    Progress progress{iteration, f, not_known, not_known, iteration > 0 ? primal_step : not_known};
    std::vector<double> multipliers(problem_.m());
    if (last_.agree() && current_multipliers(*data, *quantities, multipliers)) {
      progress.stationarity = last_.stationarity(multipliers);
      progress.infeasibility = last_.infeasibility();
    }
    claim = report_and_test(progress, rule_, observer_);
    if (claim == Claim::solved) {
      solution.x = last_.g.x;
      solution.multipliers = std::move(multipliers);
    }
    return !claim;
  }

  void finalize_solution(Ipopt::SolverReturn /*status*/, int n, const double* x, const double* /*z_lower*/,
                         const double* /*z_upper*/, int m, const double* /*c*/, const double* multipliers, double /*f*/,
                         const Ipopt::IpoptData* /*data*/, Ipopt::IpoptCalculatedQuantities* /*quantities*/) override {
    if (claim == Claim::solved) return;
    if (x != nullptr) solution.x.assign(x, x + n);
    if (multipliers != nullptr) solution.multipliers.assign(multipliers, multipliers + m);
  }

 private:
  bool sparse() const { return hessian_ && hessian_->form() == Hessian::Form::sparse; }
  const Sparsity& hessian_pattern() { return sparse() ? hessian_->pattern() : dense_pattern_; }

  Problem& problem_;
  std::unique_ptr<Hessian> hessian_;
  const StoppingRule& rule_;
  Observer& observer_;
  LastValues last_;
  Sparsity dense_pattern_;
};

std::pair<Claim, std::string> interpret(Ipopt::ApplicationReturnStatus status) {
  switch (status) {
    case Ipopt::Solve_Succeeded:
      return {Claim::solved, "Ipopt's own test passed"};
    case Ipopt::Feasible_Point_Found:
      return {Claim::stalled, "Ipopt: feasible point of a square problem"};
    case Ipopt::Infeasible_Problem_Detected:
      return {Claim::infeasible, "Ipopt: local minimum of the infeasibility"};
    case Ipopt::Diverging_Iterates:
      return {Claim::unbounded, "Ipopt: diverging iterates"};
    case Ipopt::Maximum_Iterations_Exceeded:
      return {Claim::iteration_limit, ""};
    case Ipopt::Solved_To_Acceptable_Level:
      return {Claim::stalled, "Ipopt: stopped at its acceptable level"};
    case Ipopt::Search_Direction_Becomes_Too_Small:
      return {Claim::stalled, "Ipopt: the search direction became too small"};
    case Ipopt::Restoration_Failed:
      return {Claim::stalled, "Ipopt: restoration failed"};
    case Ipopt::Error_In_Step_Computation:
      return {Claim::stalled, "Ipopt: error in the step computation"};
    case Ipopt::Invalid_Number_Detected:
      return {Claim::evaluation_error, "Ipopt: invalid number detected"};
    case Ipopt::Not_Enough_Degrees_Of_Freedom:
      return {Claim::unsupported, "Ipopt: more equality constraints than variables"};
    case Ipopt::Insufficient_Memory:
      throw std::bad_alloc();
    default:
      return {Claim::stalled, "Ipopt: return status " + std::to_string(status)};
  }
}

class IpoptSolver : public Solver {
 public:
  explicit IpoptSolver(Options& options)
      : hessian_(options.word("hessian", "exact", "exact wherever Ipopt can take it, or always limited-memory BFGS",
                              {"exact", "limited-memory"})),
        dense_up_to_(options.integer("dense-up-to", 500, "the largest n at which a Hessian that is not sparse is exact",
                                     0, 40000)),
        memory_(static_cast<int>(options.integer("memory", 6, "pairs kept by limited-memory BFGS", 1, 1000))),
        barrier_(options.word("barrier", "default", "Ipopt's mu_strategy", {"default", "monotone", "adaptive"})),
        scaling_(options.flag("scaling", true, "scale the functions by their gradients at the start")) {}

  Solution solve(Problem& problem, const StoppingRule& rule, Observer& observer) const override {
    make_libraries_repeatable();
    std::unique_ptr<Hessian> hessian = hessian_ == "exact" ? problem.make_hessian() : nullptr;
    if (hessian && hessian->form() != Hessian::Form::sparse && problem.n() > dense_up_to_) hessian.reset();
    const bool exact = hessian != nullptr;
    const bool dense_row =
        has_dense_line(problem.jacobian_pattern(), problem) || (exact && has_dense_line(hessian->pattern(), problem));

    const Ipopt::SmartPtr<Ipopt::IpoptApplication> application = new Ipopt::IpoptApplication(/*console=*/false);
    // The empty name keeps it from reading ./ipopt.opt.
    if (!configure(*application->Options(), rule, exact, dense_row) ||
        application->Initialize("") != Ipopt::Solve_Succeeded) {
      throw std::runtime_error("this version of Ipopt refuses one of the adapter's options");
    }
    auto* adapter = new Adapter(problem, std::move(hessian), rule, observer);
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = adapter;
    const auto [claim, message] = interpret(application->OptimizeTNLP(owner));

    Solution solution = std::move(adapter->solution);
    solution.claim = adapter->claim.value_or(claim);
    if (!adapter->claim) solution.message = message;
    if (!exact) solution.message += solution.message.empty() ? "limited-memory Hessian" : "; limited-memory Hessian";
    return solution;
  }

 private:
  bool configure(Ipopt::OptionsList& options, const StoppingRule& rule, bool exact, bool dense_row) const {
    // Ipopt's own test is a hundred times as strict as ours, which at the default tolerance is its default.
    const double strict = std::max(rule.tolerance / 100, 1e-300);
    const std::initializer_list<bool> accepted = {
        options.SetIntegerValue("print_level", 0),
        options.SetStringValue("sb", "yes"),
        options.SetNumericValue("tol", strict),
        options.SetNumericValue("dual_inf_tol", 50 * strict),
        options.SetNumericValue("constr_viol_tol", 50 * strict),
        options.SetNumericValue("compl_inf_tol", 50 * strict),
        options.SetIntegerValue("acceptable_iter", 0),
        options.SetIntegerValue("max_iter", std::numeric_limits<int>::max()),
        // A point within relaxed bounds is no longer stationary once it is moved back into the true ones.
        options.SetNumericValue("bound_relax_factor", 0),
        options.SetStringValue("hessian_approximation", exact ? "exact" : "limited-memory"),
        options.SetIntegerValue("limited_memory_max_history", memory_),
        barrier_ == "default" || options.SetStringValue("mu_strategy", barrier_),
        options.SetStringValue("nlp_scaling_method", scaling_ ? "gradient-based" : "none"),
        // The default reserves eleven times the estimate, which a memory limit counts. Ipopt raises it when it must.
        options.SetIntegerValue("mumps_mem_percent", 100),
        // MUMPS orders a large matrix with Scotch. That is the faster choice, but fails on a dense row; QAMD does not.
        !dense_row || options.SetIntegerValue("mumps_pivot_order", 6),
    };
    return std::ranges::count(accepted, false) == 0;
  }

  std::string hessian_;
  long dense_up_to_;
  int memory_;
  std::string barrier_;
  bool scaling_;
};

}  // namespace

std::unique_ptr<Solver> make_ipopt(Options& options) {
  return std::make_unique<IpoptSolver>(options);
}

}  // namespace optbench::outside
