// Problems of any size, and the set `large` that most of them form.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <optbench/problems/catalog.hpp>
#include <optbench/problems/sum_model.hpp>

namespace optbench {

/// The valid numbers of variables.
struct Sizes {
  int least = 3;
  int multiple_of = 1;
  bool square = false;
  int most = 20'000'000;  ///< beyond it, the widest band would overflow its indices

  /// The valid size nearest to n.
  int nearest(int n) const;
  /// Declares the parameter n and returns its value.
  int declare(Options& options, int fallback) const;
};

inline constexpr Sizes even{2, 2}, fours{4, 4};

/// The size of the set `large`, and the default of its problems.
inline constexpr int large_size = 100'000;

/// Writes a problem's formula, and may declare parameters other than n.
class Definition {
 public:
  template <std::invocable<SumModel&> Define>
  Definition(const Define& define) : define_([define](SumModel& model, Options& /*options*/) { define(model); }) {}
  Definition(void (*define)(SumModel&, Options&)) : define_(define) {}

  void operator()(SumModel& model, Options& options) const { define_(model, options); }

 private:
  std::function<void(SumModel&, Options&)> define_;
};

struct ScalableProblem {
  std::string name;
  std::string title;
  Sizes sizes;
  Definition define;
  bool in_large = true;
  int default_size = large_size;
};

std::vector<ScalableProblem> andrei_problems();
std::vector<ScalableProblem> banded_cute_problems();
std::vector<ScalableProblem> unbanded_cute_problems();
std::vector<ScalableProblem> scalable_mgh_problems();

void add_scalable_problem(ProblemCatalog& catalog, const ScalableProblem& problem, const std::string& source);

/// function(1) + ... + function(last), accurately: for optimal values.
double add_up(int last, const std::function<double(double)>& function);

// Elements that more than one collection uses.
Expr rosenbrock(const Expr& a, const Expr& b);
Expr beale(const Expr& a, const Expr& b);
Expr freudenstein_roth(const Expr& a, const Expr& b);
void define_extended_rosenbrock(SumModel& model);
void define_extended_powell(SumModel& model);
void define_trigonometric(SumModel& model, double start);

}  // namespace optbench
