// Terms of one shape, compiled once and evaluated in batches. Each term adds to one row of a vector function.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <optbench/problems/engine/batch.hpp>
#include <optbench/problems/engine/index_map.hpp>

namespace optbench::sif {

/// The arguments of the terms, one term after another. All have equally many.
struct TermList {
  std::vector<int> rows;
  std::vector<int> variables;
  std::vector<double> numbers;
};

class Terms {
 public:
  using Formula = std::function<Expr(std::span<const Expr> variables, std::span<const Expr> numbers)>;

  /// A number that all terms share is compiled in, and variables that coincide in all terms are one.
  Terms(const TermList& list, const Formula& formula);

  int count() const { return count_; }
  const IndexMap& rows() const { return rows_; }

  void add_values(const double* x, double* rows);
  void add_values(const double* x, AccurateSum& sum);

  /// The variable of each first derivative that is not identically zero.
  const std::vector<IndexMap>& gradient_entries() const { return gradient_entries_; }
  /// Adds the values to the sum, and each first derivative to its target in `entries`.
  void add_gradients(const double* x, AccurateSum& sum, const std::vector<IndexMap>& targets, double* entries);

  /// The variables of each second derivative that is not identically zero, in one triangle.
  const std::vector<std::pair<IndexMap, IndexMap>>& hessian_entries();
  /// Adds each second derivative, times the weight of the term's row, to its target in `entries`.
  void add_hessians(const double* x, const double* weights, const std::vector<IndexMap>& targets, double* entries);

 private:
  /// Calls use(first term, number of terms) after each batch.
  template <class Use>
  void run(BatchProgram& program, const double* x, const double* weights, const Use& use);

  int count_;
  IndexMap rows_;
  std::vector<IndexMap> variables_;
  std::vector<std::vector<double>> numbers_;
  std::unique_ptr<Graph> graph_ = std::make_unique<Graph>();  ///< dropped once the Hessian is compiled
  std::vector<Expr> inputs_;                                  ///< the variables, then the numbers
  Expr formula_;
  BatchProgram value_, gradient_, hessian_;
  std::vector<IndexMap> gradient_entries_;
  std::vector<std::pair<IndexMap, IndexMap>> hessian_entries_;
};

/// The map to these places: a stride where they are evenly spaced, else a table.
IndexMap map_to(std::vector<int> places);

}  // namespace optbench::sif
