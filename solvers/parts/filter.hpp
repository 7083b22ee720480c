// A filter: pairs (h, f) of infeasibility and an optimality measure that later points must improve on.
// Mendonça, Algoritmos no monótonos de región de confianza y filtros (2017), ch. 4 and 5.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace optbench {

struct FilterPair {
  double h = 0;
  double f = 0;
};

/// The margin by which a point (h, f) must beat an entry j: h <= (1 - gamma) h_j, or else
enum class Envelope {
  slanting,  ///< f <= f_j - gamma h (Definition 4.7). What is once forbidden then stays forbidden, if memory = 0.
  straight,  ///< f <= f_j - gamma h_j (Definition 4.5)
};

class Filter {
 public:
  /// A point is acceptable if at most `memory` pairs forbid it; 0 gives the classical filter.
  explicit Filter(double gamma, Envelope envelope = Envelope::slanting, int memory = 0)
      : gamma_(gamma), envelope_(envelope), memory_(memory) {}

  /// Whether the entries accept the trial pair. They never accept one that is not finite.
  bool accepts(FilterPair trial) const { return accepts_with(trial, 0); }
  /// The same, with the current iterate's pair counted as one more entry.
  bool accepts(FilterPair trial, FilterPair current) const {
    return accepts_with(trial, forbids(current, trial) ? 1 : 0);
  }

  /// Adds a pair and drops the entries that it dominates.
  void add(FilterPair pair) {
    std::erase_if(entries_, [pair](FilterPair entry) { return pair.h <= entry.h && pair.f <= entry.f; });
    entries_.push_back(pair);
  }

  void clear() { entries_.clear(); }
  const std::vector<FilterPair>& entries() const { return entries_; }

 private:
  bool forbids(FilterPair entry, FilterPair trial) const {
    const double margin = gamma_ * (envelope_ == Envelope::slanting ? trial.h : entry.h);
    return trial.h > (1 - gamma_) * entry.h && trial.f > entry.f - margin;
  }

  bool accepts_with(FilterPair trial, int objections) const {
    if (!std::isfinite(trial.h) || !std::isfinite(trial.f)) return false;
    return objections + std::ranges::count_if(entries_, [&](FilterPair entry) { return forbids(entry, trial); }) <=
           memory_;
  }

  double gamma_;
  Envelope envelope_;
  int memory_;
  std::vector<FilterPair> entries_;
};

}  // namespace optbench
