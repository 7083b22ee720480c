optbench_library(profiles)
target_link_libraries(optbench_profiles PUBLIC optbench::support PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

optbench_tests(profiles GTest::gmock fmt::fmt)
optbench_benchmarks(profiles)
