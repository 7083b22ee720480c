// A problem written as its formula:
//
//     Model model;
//     const auto x = model.variables({1, 5, 5, 1});
//     model.bounds(1, 5);
//     model.minimize(x(1) * x(4) * (x(1) + x(2) + x(3)) + x(3));
//     model.subject_to(x(1) * x(2) * x(3) * x(4) >= 25);
//     std::unique_ptr<Problem> problem = model.build();
#pragma once

#include <memory>
#include <vector>

#include <optbench/problems/expression.hpp>
#include <optbench/problems/problem.hpp>

namespace optbench {

/// Variables, numbered from 1 as in the literature.
class Variables {
 public:
  explicit Variables(std::vector<Expr> all) : all_(std::move(all)) {}

  const Expr& operator()(int i) const { return all_.at(i - 1); }
  int size() const { return static_cast<int>(all_.size()); }
  /// For loops, and for templated functions that take a vector.
  const std::vector<Expr>& all() const { return all_; }

 private:
  std::vector<Expr> all_;
};

/// Time and memory grow with the size of the formulas and the number of nonzero second derivatives.
class Model {
 public:
  Model();
  ~Model();
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  /// Adds one free variable for each start value.
  Variables variables(const std::vector<double>& start);
  /// The same bounds on every variable added so far.
  void bounds(double lower, double upper = infinity);
  /// Bounds for each variable added so far.
  void bounds_each(const std::vector<double>& lower, const std::vector<double>& upper);
  /// Bounds on one variable.
  void bound(const Expr& variable, double lower, double upper = infinity);

  void minimize(const Expr& objective);
  void subject_to(const Relation& constraint);
  /// Known local minima of the objective.
  void optimal_values(std::vector<double> values);

  /// Derives and compiles the formulas. The problem does not depend on the model afterwards.
  std::unique_ptr<Problem> build();

 private:
  std::unique_ptr<Graph> graph_;
  ProblemData data_;
  Expr objective_;
  std::vector<Expr> constraints_;
};

/// term(first) + ... + term(last).
template <class Term>
Expr sum(int first, int last, const Term& term) {
  Expr total;
  for (int i = first; i <= last; ++i) total += term(i);
  return total;
}

}  // namespace optbench
