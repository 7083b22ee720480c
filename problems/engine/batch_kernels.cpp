#include <optbench/problems/engine/batch.hpp>

#include <optbench/support/vectorize.hpp>

// glibc has vector versions of these in libmvec, but announces them only under -ffast-math.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
extern "C" {
__attribute__((simd("notinbranch"))) double exp(double) noexcept;
__attribute__((simd("notinbranch"))) double log(double) noexcept;
__attribute__((simd("notinbranch"))) double sin(double) noexcept;
__attribute__((simd("notinbranch"))) double cos(double) noexcept;
__attribute__((simd("notinbranch"))) double pow(double, double) noexcept;
}
#endif

namespace optbench {
namespace {

template <class Function>
void for_each_element(int count, const double* __restrict a, const double* __restrict b, const double* __restrict c,
                      double* __restrict result, Function function) {
  for (int i = 0; i < count; ++i) result[i] = function(a[i], b[i], c[i]);
}

OPTBENCH_VECTORIZED __attribute__((flatten)) void run_code(const std::vector<Instruction>& code,
                                                           const double* const* sources, int count) {
  for (const Instruction& step : code) {
    const Operation& on = step.operation;
    // Only inputs can point to a caller's array, and no instruction writes to an input.
    auto* const result = const_cast<double*>(sources[step.result]);
    with_arithmetic(on, [&](auto function) {
      for_each_element(count, sources[on.a], sources[on.b], sources[on.c], result, function);
    });
  }
}

}  // namespace

BatchProgram::BatchProgram(Graph& graph, const std::vector<Expr>& inputs, const std::vector<Expr>& outputs)
    : program_(compile(graph, inputs, outputs)), registers_(program_.registers) {
  for (const Register& place : registers_) sources_.push_back(place.values.data());
  for (const auto& [place, value] : program_.constants) registers_[place].values.fill(value);
}

double* BatchProgram::buffer(int input) {
  sources_[input] = registers_[input].values.data();
  return registers_[input].values.data();
}

void BatchProgram::run(int count) {
  run_code(program_.code, sources_.data(), count);
}

}  // namespace optbench
