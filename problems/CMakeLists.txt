optbench_library(problems)
target_link_libraries(optbench_problems PUBLIC optbench::support PRIVATE fmt::fmt)
include(files/Files.cmake OPTIONAL)

optbench_tests(problems)
optbench_benchmarks(problems)
