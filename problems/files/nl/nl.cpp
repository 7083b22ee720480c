#include <optbench/problems/files/nl/nl.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace optbench {
namespace {

[[noreturn]] void refuse_for_errno(const std::string& path, std::string_view action) {
  throw InputError(fmt::format("{}: cannot {}: {}", path, action, std::strerror(errno)));
}

/// The library opens files itself and insists on the extension .nl. From a copy, it reads just what was validated.
class TemporaryCopy {
 public:
  TemporaryCopy(const std::string& bytes, const std::string& original) {
    std::error_code error;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
    folder_ = ((error ? "/tmp" : folder) / "optbench-XXXXXX").string();
    if (mkdtemp(folder_.data()) == nullptr) refuse_for_errno(original, "make the temporary folder " + folder_);
    if (!std::ofstream(path(), std::ios::binary).write(bytes.data(), std::ssize(bytes)).flush()) {
      remove();
      refuse_for_errno(original, "write a temporary copy");
    }
  }
  ~TemporaryCopy() { remove(); }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;

  std::string path() const { return folder_ + "/model.nl"; }

 private:
  void remove() const {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::string folder_;
};

[[noreturn]] void rehearse(const std::string& copy, int report) {
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE}) std::signal(signal, SIG_DFL);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  // If the library calls exit(), this runs first, so that the parent's buffers are not flushed a second time.
  std::atexit([] { _exit(1); });
  try {
    const std::unique_ptr<Problem> problem = nl::load_with_library(copy);
    const std::vector<double>& x = problem->data().x0;
    problem->make_hessian()->evaluate(x, 1, std::vector<double>(problem->m(), 1));
    _exit(write(report, "y", 1) == 1 ? 0 : 1);
  } catch (...) {
    _exit(1);
  }
}

/// Whether the library reads and evaluates the file in a child process, which it may end without harm.
bool library_survives(const std::string& copy, const std::string& original) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) refuse_for_errno(original, "open a pipe");
  const pid_t child = fork();
  if (child == 0) rehearse(copy, ends[1]);
  close(ends[1]);
  char word = 0;
  if (child > 0) {
    TEMP_FAILURE_RETRY(read(ends[0], &word, 1));
    TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  }
  close(ends[0]);
  if (child < 0) refuse_for_errno(original, "start a process to try the file");
  return word == 'y';
}

}  // namespace

std::unique_ptr<Problem> read_nl(std::string bytes, const std::string& path) {
  if (bytes.starts_with('g')) {
    std::erase(bytes, '\r');
    const std::size_t end = bytes.find('\n', bytes.find_last_not_of(" \t\n"));
    if (end != std::string::npos) bytes.resize(end + 1);  // without blank lines at the end
  }
  const nl::File file = nl::parse(bytes, path);
  if (nl::suits_library(file)) {
    const TemporaryCopy copy(bytes, path);
    if (library_survives(copy.path(), path)) return nl::load_with_library(copy.path());
  }
  return nl::build_model(file);
}

}  // namespace optbench
