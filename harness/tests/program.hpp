// The command line in a process of its own, with solvers and problems that misbehave on purpose.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

#include <optbench/support/tests/helpers/files.hpp>

namespace optbench::test {

using Words = std::vector<std::string>;

struct Outcome {
  int status = 0;  ///< 128 + the signal, if one ended the process
  std::string out, err;
};

class Program {
 public:
  /// `prepare` runs in the new process first.
  explicit Program(const Words& words, const std::function<void()>& prepare = {});
  ~Program();
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  void signal(int number) const;
  Outcome wait();

 private:
  TemporaryFolder streams_;
  pid_t pid_;
};

inline Outcome optbench(const Words& words, const std::function<void()>& prepare = {}) {
  return Program(words, prepare).wait();
}

Words operator+(Words words, const Words& more);

/// False if the condition does not come true within a minute.
bool eventually(const std::function<bool()>& condition);

/// Whether the text holds the piece.
bool has(const std::string& text, const std::string& piece);

/// A folder's results.csv without the times and the memory, which differ from run to run.
std::string counts_in(const std::filesystem::path& folder);

}  // namespace optbench::test
