// One inner iteration of Steihaug's CG and of SPG, against plain loops that stream the same bytes.
//
// The matrix is the one-dimensional Laplacian, stored as two diagonals, on which neither method converges early.
// `ratio` is the method's CPU time over that of the plain loops, measured in turns. In the `vectors` rows the product
// is left out of both times, so that it cannot dilute the ratio.
#include <benchmark/benchmark.h>

#include <bit>
#include <ctime>

#include <optbench/solvers/parts/spectral_step.hpp>
#include <optbench/solvers/parts/steihaug.hpp>
#include <optbench/support/random.hpp>
#include <optbench/support/vectorize.hpp>

namespace optbench {
namespace {

constexpr long iterations = 200;

using Array = std::vector<double>;

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

OPTBENCH_VECTORIZED void tridiagonal_product(ConstSpan diagonal, ConstSpan off, ConstSpan v, Span w) {
  const std::size_t last = v.size() - 1;
  w[0] = diagonal[0] * v[0] + off[0] * v[1];
  for (std::size_t i = 1; i < last; ++i) w[i] = off[i - 1] * v[i - 1] + diagonal[i] * v[i] + off[i] * v[i + 1];
  w[last] = off[last - 1] * v[last - 1] + diagonal[last] * v[last];
}

// The plain loops read and write what the passes do, with the least arithmetic. The reduction is on bits, which the
// compiler may reorder.

OPTBENCH_VECTORIZED std::uint64_t read_two(ConstSpan a, ConstSpan b) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < a.size(); ++i) bits ^= std::bit_cast<std::uint64_t>(a[i] + b[i]);
  return bits;
}

OPTBENCH_VECTORIZED void update_one(ConstSpan a, Span x) {
  for (std::size_t i = 0; i < a.size(); ++i) x[i] = a[i] - x[i];
}

OPTBENCH_VECTORIZED void update_two_from_one(ConstSpan a, Span x, Span y) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    x[i] = a[i] - x[i];
    y[i] = -y[i];
  }
}

OPTBENCH_VECTORIZED void update_two_from_two(ConstSpan a, ConstSpan b, Span x, Span y) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    x[i] = a[i] + b[i] - x[i];
    y[i] = -y[i];
  }
}

struct Streams {
  explicit Streams(std::size_t n) : g(n), s(n, 1), r(n, 1), p(n, 1), w(n) {
    Random random(1);
    for (double& entry : g) entry = random.uniform();
  }

  void like(const Steihaug& /*method*/, const LinearOperator& product) {
    product(p, w);
    benchmark::DoNotOptimize(read_two(p, w));
    update_one(w, r);
    update_two_from_one(r, s, p);
  }
  void like(const SpectralStep& /*method*/, const LinearOperator& product) {
    product(r, w);
    benchmark::DoNotOptimize(read_two(r, w));
    update_two_from_two(g, w, s, r);
  }

  Array g, s, r, p, w;
};

template <class Method, bool with_product>
void inner_iteration(benchmark::State& state) {
  const auto n = static_cast<std::size_t>(state.range(0));
  const Array diagonal(n, 2), off(n, -1);
  double left_out = 0;
  const LinearOperator product = [&](ConstSpan v, Span w) {
    const double start = with_product ? 0 : cpu_seconds();
    tridiagonal_product(diagonal, off, v, w);
    if (!with_product) left_out += cpu_seconds() - start;
  };
  const auto seconds_of = [&](const auto& work) {
    left_out = 0;
    const double start = cpu_seconds();
    work();
    return cpu_seconds() - start - left_out;
  };

  Method method;
  Streams streams(n);
  Array step(n);
  double own = 0, plain = 0;
  long done = 0;
  for ([[maybe_unused]] auto round : state) {
    long count = 0;
    own += seconds_of([&] { count = method.solve(product, streams.g, 1e30, {0, 0, iterations}, step).iterations; });
    plain += seconds_of([&] {
      for (long i = 0; i < count; ++i) streams.like(method, product);
    });
    done += count;
  }
  state.counters["method_us"] = 1e6 * own / static_cast<double>(done);
  state.counters["plain_us"] = 1e6 * plain / static_cast<double>(done);
  state.counters["ratio"] = own / plain;
}

}  // namespace
}  // namespace optbench

int main(int argc, char** argv) {
  using namespace optbench;
  for (const auto& [name, run] : {std::pair{"cg/whole", &inner_iteration<Steihaug, true>},
                                  std::pair{"cg/vectors", &inner_iteration<Steihaug, false>},
                                  std::pair{"spg/whole", &inner_iteration<SpectralStep, true>},
                                  std::pair{"spg/vectors", &inner_iteration<SpectralStep, false>}}) {
    benchmark::RegisterBenchmark(name, run)->Arg(100000)->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
