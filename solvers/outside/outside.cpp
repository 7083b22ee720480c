#include <optbench/solvers/outside/outside.hpp>

#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace optbench::outside {

void make_libraries_repeatable() {
  // Which BLAS stands behind libblas is the system's choice, and is known only at run time.
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"}) {
    if (void* setter = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(setter)(1);
  }
  // MUMPS orders large matrices with Scotch, whose result depends on its threads and its random numbers.
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);
  if (void* reset = dlsym(RTLD_DEFAULT, "SCOTCH_randomReset")) reinterpret_cast<void (*)()>(reset)();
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
