// Every problem of `large` at n = 10^6. The time is that of f with its gradient, the Hessian and one product; `ratio`
// compares it with n = 10^5. `peak_mb` is the most memory that the program has held so far. The first row has
// the ratio of plain loops, which is above 10 where the smaller size fits in a cache and the larger does not.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <functional>

#include <optbench/problems/catalog.hpp>

namespace optbench {
namespace {

template <class Work>
double best_seconds(const Work& work) {
  double best = infinity;
  for (int k = 0; k < 5; ++k) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

double seconds_to_evaluate(const std::string& name) {
  const auto problem = problem_catalog().load(name);
  const auto hessian = problem->make_hessian();
  const std::vector<double>& x = problem->data().x0;
  std::vector<double> g(x.size()), product(x.size());
  return best_seconds([&] {
    problem->objective_and_gradient(x, g);
    hessian->evaluate(x, 1, {});
    hessian->multiply(g, product);
  });
}

/// The same three steps written out for a tridiagonal quadratic.
double seconds_in_plain_loops(int n) {
  std::vector<double> x(n, 1), g(n), diagonal(n), beside(n), product(n);
  return best_seconds([&] {
    for (int i = 1; i + 1 < n; ++i) g[i] = 2 * x[i] - x[i - 1] - x[i + 1];
    std::ranges::fill(diagonal, 2);
    std::ranges::fill(beside, -1);
    for (int i = 1; i + 1 < n; ++i) product[i] = beside[i - 1] * g[i - 1] + diagonal[i] * g[i] + beside[i] * g[i + 1];
    benchmark::DoNotOptimize(product.data());
    benchmark::ClobberMemory();
  });
}

void scale(benchmark::State& state, const std::function<double()>& small, const std::function<double()>& large) {
  while (state.KeepRunning()) {
    const double seconds = large();
    state.SetIterationTime(seconds);
    state.counters["ratio"] = seconds / small();
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_mb"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

template <class Size>
void add(const std::string& name, double (*seconds)(Size), const std::decay_t<Size>& small,
         const std::decay_t<Size>& large) {
  benchmark::RegisterBenchmark(
      name.c_str(), scale, [=] { return seconds(small); }, [=] { return seconds(large); })
      ->UseManualTime()
      ->Iterations(1)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace
}  // namespace optbench

int main(int argc, char** argv) {
  const auto small = optbench::problem_catalog().expand({"large"});
  const auto large = optbench::problem_catalog().expand({"large:n=1000000"});
  optbench::add("plain_loops", optbench::seconds_in_plain_loops, 100'000, 1'000'000);
  for (std::size_t k = 0; k < large.size(); ++k)
    optbench::add(large[k], optbench::seconds_to_evaluate, small[k], large[k]);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
