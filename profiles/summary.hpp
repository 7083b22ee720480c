#pragma once

#include <span>

#include <optbench/profiles/costs.hpp>

namespace optbench::profiles {

/// exp(mean(log(v + shift))) - shift; NaN for no values.
double shifted_geometric_mean(std::span<const double> values, double shift);

/// ratios[solver][problem] is the cost over the best cost: 1 for a win or a tie, infinite for a failure.
std::vector<std::vector<double>> performance_ratios(const CostTable& table);

struct SolverSummary {
  std::string solver;
  std::size_t solved = 0, wins = 0, false_claims = 0;
  double mean = no_value;  ///< shifted geometric, over the problems that every solver solved
};

struct CostSummary {
  std::string metric;
  std::size_t problems = 0, commonly_solved = 0;
  double shift = 1;
  std::vector<SolverSummary> solvers;
};

CostSummary summarize(const CostTable& table, double shift = 1);

/// The solvers' indices from best to worst, each the one with most wins once those before it are removed (Gould and
/// Scott, "A note on performance profiles for benchmarking software", ACM TOMS 43, 2016). Equal wins are decided by
/// problems solved, then by the product of ratios, then by name. Only the first `places` are found.
std::vector<std::size_t> nested_ranking(const CostTable& table, std::size_t places);

}  // namespace optbench::profiles
