#pragma once

#include <optbench/harness/study/results_writer.hpp>

namespace optbench {

/// Makes the runs that the folder lacks, `jobs` at a time. Throws Interrupted on a signal, with the finished runs
/// saved.
void run_study(ResultsWriter& writer, int jobs, bool quiet);

}  // namespace optbench
