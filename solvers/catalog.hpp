// Solvers by name.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <optbench/solvers/solver.hpp>

namespace optbench {

struct SolverEntry {
  std::string name;
  std::string summary;
  /// Declares the solver's options, refuses combinations that make no sense, and builds it.
  std::function<std::unique_ptr<Solver>(Options&)> make;
  /// What this build lacks to run the solver, or empty.
  std::string missing{};
  /// For a preset, the family and settings that it stands for.
  std::string preset_of{};
};

class SolverCatalog {
 public:
  /// A name that is already taken throws InputError.
  void add(SolverEntry entry);
  /// A name for a solver added earlier with some settings, such as "tr:step=spg". A user's settings override them.
  void add_preset(std::string name, std::string summary, const std::string& spec);

  const std::vector<SolverEntry>& entries() const { return entries_; }

  /// Builds `name` or `name:key=value,...`, or throws InputError. `resolved` receives every option with its value.
  std::unique_ptr<Solver> make(std::string_view spec, std::vector<OptionInfo>* resolved = nullptr) const;

 private:
  const SolverEntry& find(const std::string& name) const;

  std::vector<SolverEntry> entries_;
};

/// The program's catalog. It starts with the built-in solvers.
SolverCatalog& solver_catalog();

}  // namespace optbench
