#include <optbench/solvers/outside/outside.hpp>

#include <dlfcn.h>

#include <algorithm>
#include <cmath>

namespace optbench::outside {

void use_one_thread() {
  // Which BLAS stands behind libblas is the system's choice, and is known only at run time.
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"}) {
    if (void* setter = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(setter)(1);
  }
}

bool all_finite(ConstSpan values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

std::vector<double> projected_start(const ProblemData& problem) {
  std::vector<double> x = problem.x0;
  for (int i = 0; i < problem.n(); ++i) x[i] = std::min(std::max(x[i], problem.lower[i]), problem.upper[i]);
  return x;
}

}  // namespace optbench::outside
