// One formula summed over many elements.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include <optbench/problems/engine/batch.hpp>
#include <optbench/problems/engine/index_map.hpp>

namespace optbench {

/// What the leaves of a graph stand for, by their numbers.
struct Leaves {
  std::vector<IndexMap> variables;   ///< element k reads x[map[k]]
  std::vector<IndexMap> parameters;  ///< element k has the number map[k] itself
};

/// The variables and parameters that a formula depends on, as nodes.
std::vector<int> leaves_of(Graph& graph, const Expr& formula);

class Term {
 public:
  Term(Graph& graph, const Leaves& leaves, const Expr& formula, int count);

  int count() const { return count_; }
  double value(const double* x);
  /// The value of each element.
  void elements(const double* x, Span values);
  /// Adds weight times the gradient to g, and returns the value.
  double add_gradient(const double* x, double weight, Accumulator& g);

  /// The variables of each second derivative that is not identically zero, in one triangle.
  const std::vector<std::pair<IndexMap, IndexMap>>& hessian_entries() const { return hessian_entries_; }
  /// Adds weight times each of those to its target in `values`.
  void add_hessian(const double* x, double weight, const std::vector<IndexMap>& targets, Accumulator& values);

 private:
  /// A program whose inputs are the variables and then the tables.
  struct Stage {
    BatchProgram program;
    std::vector<const double*> tables;
  };

  Stage compile_stage(Graph& graph, const Leaves& leaves, std::vector<Expr> inputs, const std::vector<Expr>& outputs);
  template <class Use>
  void for_each_batch(Stage& stage, const double* x, const Use& use);

  int count_;
  std::vector<IndexMap> variables_;
  std::map<int, std::vector<double>> tables_;  ///< by node: the parts that depend on the element but not on x
  Stage value_, gradient_, hessian_;
  std::vector<IndexMap> gradient_targets_;
  std::vector<double> gradient_factors_, hessian_factors_;  ///< left out of the programs, and applied with the weight
  std::vector<std::pair<IndexMap, IndexMap>> hessian_entries_;
};

}  // namespace optbench
