// What SIF files cost to load, and to evaluate against the same problems built in.
// OPTBENCH_SIF_DIR names a folder with CUTEst's files.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <vector>

#include <optbench/problems/catalog.hpp>
#include <optbench/support/text.hpp>

namespace optbench {
namespace {

/// From the file's name to the first f and gradient.
void load(benchmark::State& state, const std::string& spec) {
  while (state.KeepRunning()) {
    state.PauseTiming();
    malloc_trim(0);  // a run's new process has no pages left over from an earlier load
    state.ResumeTiming();
    const auto problem = problem_catalog().load(spec);
    std::vector<double> g(problem->n());
    benchmark::DoNotOptimize(problem->objective_and_gradient(problem->data().x0, g));
  }
}

/// The time is the file's. The two problems take turns, so that both meet the same machine.
void evaluate(benchmark::State& state, const std::string& file, const std::string& built_in) {
  const auto problem = problem_catalog().load(file), twin = problem_catalog().load(built_in);
  std::vector<double> g(problem->n());
  const auto seconds = [&](Problem& timed) {
    constexpr int calls = 10;
    const auto start = std::chrono::steady_clock::now();
    for (int call = 0; call < calls; ++call) benchmark::DoNotOptimize(timed.objective_and_gradient(timed.data().x0, g));
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
  };
  std::vector<double> ratios;
  while (state.KeepRunning()) {
    const double own = seconds(*problem);
    state.SetIterationTime(own);
    ratios.push_back(own / seconds(*twin));
  }
  std::ranges::sort(ratios);
  state.counters["times_built_in"] = ratios[ratios.size() / 2];
}

void register_all(const std::string& folder) {
  benchmark::RegisterBenchmark("load/HS71", load, folder + "/HS71.SIF")->Unit(benchmark::kMillisecond);
  for (const char* name : {"ARWHEAD", "BDQRTIC", "COSINE", "ENGVAL1", "LIARWHD", "NONDQUAR", "TRIDIA", "EXTROSNB"}) {
    for (const int n : {10'000, 100'000, 1'000'000}) {
      const std::string file = fmt::format("{}/{}.SIF:N={}", folder, name, n);
      benchmark::RegisterBenchmark(fmt::format("load/{}/{}", name, n).c_str(), load, file)
          ->Unit(benchmark::kMillisecond);
      benchmark::RegisterBenchmark(fmt::format("gradient/{}/{}", name, n).c_str(), evaluate, file,
                                   fmt::format("{}:n={}", lower_case(name), n))
          ->UseManualTime()
          ->Iterations(21)
          ->Unit(benchmark::kMillisecond);
    }
  }
}

}  // namespace
}  // namespace optbench

int main(int argc, char** argv) {
  const char* folder = std::getenv("OPTBENCH_SIF_DIR");
  if (folder == nullptr) {
    std::fputs("Skipped: OPTBENCH_SIF_DIR names no folder of SIF files.\n", stderr);
    return 0;
  }
  benchmark::Initialize(&argc, argv);
  optbench::register_all(folder);
  benchmark::RunSpecifiedBenchmarks();
}
