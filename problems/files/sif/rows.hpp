// The functions of a SIF problem, arranged for evaluation.
#pragma once

#include <optional>
#include <vector>

#include <optbench/problems/files/sif/functions.hpp>
#include <optbench/problems/files/sif/terms.hpp>
#include <optbench/problems/problem.hpp>

namespace optbench::sif {

/// A vector function. Row i has the inner value r_i(x) = constant + its terms, and the value g_i(r_i(x)), where g_i
/// is the identity unless the row is among those of outer().
class Rows {
 public:
  /// The one variable of each outer term is its row's inner value.
  Rows(std::vector<double> constants, std::vector<Terms> inner, std::vector<Terms> outer);

  int size() const { return static_cast<int>(constants_.size()); }
  std::vector<Terms>& inner() { return inner_; }
  /// The rows with an outer function.
  const std::vector<int>& composed() const { return composed_; }

  void values(ConstSpan x, Span result);
  const Sparsity& pattern();
  void jacobian(ConstSpan x, Span entries);
  void inner_jacobian(ConstSpan x, Span entries);

  /// Sets slopes[i] to multipliers[i] g_i' and curvatures[i] to multipliers[i] g_i''.
  void outer_derivatives(ConstSpan x, ConstSpan multipliers, Span slopes, Span curvatures);

 private:
  void inner_values(ConstSpan x);
  void outer_slopes(ConstSpan x);

  std::vector<double> constants_;
  std::vector<Terms> inner_, outer_;
  std::vector<int> composed_;
  std::vector<double> inner_values_, slopes_;
  std::optional<Sparsity> pattern_;
  std::vector<std::vector<IndexMap>> targets_;  ///< in the Jacobian's entries, for each of inner_
};

/// f = constant + the terms + the sum of the rows of `groups`.
struct Structure {
  double constant = 0;
  std::vector<Terms> terms;
  Rows groups;
  Rows constraints;
};

Structure arrange(const Data& data, const Functions& functions);

/// The structure must outlive it.
std::unique_ptr<Hessian> make_hessian(Structure& structure, int n);

}  // namespace optbench::sif
