// What the tests of SIF and .nl files share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include <optbench/problems/catalog.hpp>
#include <optbench/support/tests/helpers/files.hpp>

namespace optbench::test {

inline std::string sample_path(const std::string& name) {
  return (source_dir() / "problems/tests/files" / name).string();
}

/// Loads the text as a file with this name.
inline std::unique_ptr<Problem> load_text(const std::string& name, const std::string& text) {
  const TemporaryFolder folder;
  return problem_catalog().load(folder.write(name, text).string());
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t position = text.find(from);
  EXPECT_NE(position, std::string::npos) << from;
  return position == std::string::npos ? text : text.replace(position, from.size(), to);
}

template <class Load>
testing::AssertionResult is_refused(const Load& load, const std::string& part_of_message) {
  try {
    load();
  } catch (const InputError& error) {
    if (std::string(error.what()).find(part_of_message) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "expected \"" << part_of_message << "\" in: " << error.what();
  }
  return testing::AssertionFailure() << "accepted, but expected: " << part_of_message;
}

inline std::vector<double> constraints_at(Problem& problem, const std::vector<double>& x) {
  std::vector<double> c(problem.m());
  problem.constraints(x, c);
  return c;
}

}  // namespace optbench::test
