// Every problem of `large` at n = 10^6. The time is that of f with its gradient, the Hessian and one product; `ratio`
// compares it with n = 10^5. `peak_mb` is the most memory that the program has held so far.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>

#include <optbench/problems/catalog.hpp>

namespace optbench {
namespace {

/// The best of several evaluations.
double seconds_to_evaluate(const std::string& name) {
  const auto problem = problem_catalog().load(name);
  const auto hessian = problem->make_hessian();
  const std::vector<double>& x = problem->data().x0;
  std::vector<double> g(x.size()), product(x.size());
  double best = infinity;
  for (int k = 0; k < 5; ++k) {
    const auto start = std::chrono::steady_clock::now();
    problem->objective_and_gradient(x, g);
    hessian->evaluate(x, 1, {});
    hessian->multiply(g, product);
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

void scale(benchmark::State& state, const std::string& small, const std::string& large) {
  while (state.KeepRunning()) {
    const double seconds = seconds_to_evaluate(large);
    state.SetIterationTime(seconds);
    state.counters["ratio"] = seconds / seconds_to_evaluate(small);
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_mb"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace
}  // namespace optbench

int main(int argc, char** argv) {
  const auto small = optbench::problem_catalog().expand({"large"});
  const auto large = optbench::problem_catalog().expand({"large:n=1000000"});
  for (std::size_t k = 0; k < large.size(); ++k) {
    benchmark::RegisterBenchmark(large[k].c_str(), optbench::scale, small[k], large[k])
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
