#include <optbench/profiles/bootstrap.hpp>

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include <optbench/support/error.hpp>
#include <optbench/support/random.hpp>

namespace optbench::profiles {

Resamples::Resamples(const std::vector<std::string>& problems, const BootstrapOptions& options)
    : options_(options), problems_(problems.size()) {
  constexpr std::size_t most_draws = 1'000'000'000;
  if (options.resamples > most_draws / problems_) {
    throw InputError(fmt::format("--resamples times the number of problems may be at most {}", most_draws));
  }
  std::vector<std::size_t> by_name(problems_);
  std::iota(by_name.begin(), by_name.end(), 0);
  std::sort(by_name.begin(), by_name.end(), [&](std::size_t a, std::size_t b) { return problems[a] < problems[b]; });
  draws_.resize(problems_ * options.resamples);
  Random random(options.seed);
  for (std::size_t resample = 0; resample < options.resamples; ++resample) {
    for (std::size_t i = 0; i < problems_; ++i)
      ++draws_[by_name[random.below(problems_)] * options.resamples + resample];
  }
}

void Resamples::add(Sums& sums, std::size_t problem) const {
  const std::uint8_t* draws = &draws_[problem * sums.size()];
  for (std::size_t resample = 0; resample < sums.size(); ++resample) sums[resample] += draws[resample];
}

ShareInterval Resamples::interval(Sums sums) const {
  // The k-th smallest and the k-th largest, with k = floor((resamples + 1) (1 - confidence) / 2).
  const auto k = static_cast<long>(static_cast<double>(sums.size() + 1) * (1 - options_.confidence) / 2 + 1e-9);
  const auto share = [&](long rank) {
    std::nth_element(sums.begin(), sums.begin() + rank, sums.end());
    return sums[rank] / static_cast<double>(problems_);
  };
  return {share(std::max(k, 1L) - 1), share(std::ssize(sums) - std::max(k, 1L))};
}

}  // namespace optbench::profiles
