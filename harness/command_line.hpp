// The whole command line, for optbench's own program and for programs that add solvers or problems to the catalogs.
#pragma once

namespace optbench {

/// Runs the command and returns the exit status: 0 done, 1 a check said no, 2 bad usage or input. It throws nothing.
/// Runs are forked from the calling process, so call it before starting any thread.
int run_command_line(int argc, char** argv);

}  // namespace optbench
