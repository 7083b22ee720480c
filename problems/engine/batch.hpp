// One formula for many elements. Each instruction is a vector loop over a batch that fits the first-level cache.
#pragma once

#include <array>
#include <vector>

#include <optbench/problems/engine/program.hpp>

namespace optbench {

class BatchProgram {
 public:
  /// The most elements in one run.
  static constexpr int width = 512;

  BatchProgram() = default;
  /// See compile(). The program does not depend on the graph afterwards.
  BatchProgram(Graph& graph, const std::vector<Expr>& inputs, const std::vector<Expr>& outputs);
  BatchProgram(BatchProgram&&) = default;
  BatchProgram& operator=(BatchProgram&&) = default;

  /// Reads an input from the caller's array, without a copy, until further notice.
  void bind(int input, const double* values) { sources_[input] = values; }
  /// Reads an input from the program's own array of `width` numbers, which the caller fills. Runs do not change it.
  double* buffer(int input);

  void run(int count);
  /// One value for each element of the last run.
  const double* output(int index) const { return sources_[program_.outputs[index]]; }

 private:
  /// A cache line longer than a batch, so that registers do not compete for the same cache sets.
  struct alignas(64) Register {
    std::array<double, width + 8> values;
  };

  Program program_;
  std::vector<Register> registers_;
  std::vector<const double*> sources_;
};

}  // namespace optbench
