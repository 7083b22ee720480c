optbench_library(solvers)
target_link_libraries(optbench_solvers PUBLIC optbench::problems PRIVATE fmt::fmt $<BUILD_INTERFACE:Eigen3::Eigen>)

optbench_tests(solvers Eigen3::Eigen)
optbench_benchmarks(solvers Eigen3::Eigen)
