#pragma once

#include <cstddef>
#include <string>

#include <optbench/harness/run/record.hpp>

namespace optbench {

/// A study's progress on stderr: a bar with an estimate on a terminal, and a plain line for each run elsewhere.
class ProgressDisplay {
 public:
  ProgressDisplay(std::size_t done, std::size_t total, bool quiet);
  ~ProgressDisplay() { clear(); }
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void add(const RunRecord& record);
  /// Keeps the bar's clock going.
  void tick();
  /// Takes the bar away, before other output.
  void clear();

 private:
  std::string bar() const;

  std::size_t done_before_, done_, total_, solved_ = 0;
  bool has_bar_, has_lines_;
  double started_, next_drawing_ = 0;
};

}  // namespace optbench
