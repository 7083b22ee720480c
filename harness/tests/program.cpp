#include <optbench/harness/tests/program.hpp>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include <optbench/harness/command_line.hpp>
#include <optbench/harness/study/results.hpp>
#include <optbench/problems/catalog.hpp>
#include <optbench/solvers/catalog.hpp>

namespace optbench::test {
namespace {

using Solve = std::function<Solution(Problem&, const StoppingRule&, Observer&)>;

class ScriptedSolver : public Solver {
 public:
  explicit ScriptedSolver(Solve solve) : solve_(std::move(solve)) {}
  Solution solve(Problem& problem, const StoppingRule& rule, Observer& observer) const override {
    return solve_(problem, rule, observer);
  }

 private:
  Solve solve_;
};

Solution honest(Problem& problem, const StoppingRule& rule, Observer& observer) {
  return solver_catalog().make("cg-nm")->solve(problem, rule, observer);
}

[[noreturn]] void hang() {
  for (;;) pause();
}

void hog() {
  std::vector<std::vector<char>> blocks;
  for (;;) blocks.emplace_back(8U << 20U, 'x');
}

/// Each evaluates f once and misbehaves. One that survives goes on to solve the problem.
void add_accidents() {
  const std::vector<std::pair<std::string, std::function<void()>>> accidents{
      {"bad-crash", [] { std::raise(SIGSEGV); }},
      {"bad-abort", [] { std::fputs("first\nlast words\n", stderr), std::abort(); }},
      {"bad-exit", [] { std::exit(0); }},
      {"bad-throw", [] { throw std::runtime_error("=1+1, \"two\"\nlines"); }},
      {"bad-kill", [] { std::raise(SIGKILL); }},
      {"bad-loop", hang},
      {"bad-hog", hog},
      {"bad-alloc", [] { throw std::bad_alloc(); }},
      {"bad-print", [] { std::fputs(std::string(300000, '#').c_str(), stdout); }},
      {"bad-fork", [] { fork() == 0 ? hang() : void(); }},
  };
  for (const auto& [name, event] : accidents) {
    const Solve solve = [accident = event](Problem& problem, const StoppingRule& rule, Observer& observer) {
      problem.objective(problem.data().x0);
      accident();
      return honest(problem, rule, observer);
    };
    solver_catalog().add({name, "", [solve](Options&) { return std::make_unique<ScriptedSolver>(solve); }});
  }
}

Solution dawdle(Problem& problem, const StoppingRule& /*rule*/, Observer& observer) {
  while (!observer.interrupted()) usleep(1000);
  return {Claim::interrupted, problem.data().x0};
}

Solution ignore_iteration_limit(Problem& problem, const StoppingRule& /*rule*/, Observer& observer) {
  long iteration = 0;
  while (observer.report({iteration})) ++iteration;
  return {Claim::interrupted, problem.data().x0, {}, iteration};
}

Solution move_the_bounds(Problem& problem, const StoppingRule& /*rule*/, Observer& /*observer*/) {
  problem.data().lower = problem.data().upper = problem.data().x0;
  return {Claim::solved, problem.data().x0};
}

Solution call_everything(Problem& problem, const StoppingRule& /*rule*/, Observer& /*observer*/) {
  const std::vector<double> x = problem.data().x0;
  std::vector<double> g(x.size()), c(problem.m()), entries(problem.jacobian_pattern().entries());
  const std::unique_ptr<Hessian> hessian = problem.make_hessian();
  problem.objective_and_gradient(x, g);
  problem.gradient(x, g);
  for (int k = 0; k < 3; ++k) hessian->evaluate(x, 1, c);
  for (int k = 0; k < 4; ++k) hessian->multiply(x, g);
  for (int k = 0; k < 5; ++k) problem.constraints(x, c);
  for (int k = 0; k < 6; ++k) problem.jacobian(x, entries);
  return {Claim::stalled, x};
}

void add_bad_solvers() {
  add_accidents();
  const std::vector<std::pair<std::string, Solve>> solvers{
      {"bad-claim",
       [](Problem& problem, auto&&...) {
         return Solution{Claim::solved, problem.data().x0};
       }},
      {"bad-nan",
       [](Problem& problem, auto&&...) {
         return Solution{Claim::solved, std::vector(problem.n(), not_known)};
       }},
      {"bad-nan-admitted",
       [](Problem& problem, auto&&...) {
         return Solution{Claim::evaluation_error, std::vector(problem.n(), not_known)};
       }},
      {"bad-size", [](Problem& problem, auto&&...) { return problem.objective({}), Solution{}; }},
      {"bad-slow", dawdle},
      {"bad-endless", ignore_iteration_limit},
      {"bad-bounds", move_the_bounds},
      {"calls", call_everything},
  };
  for (const auto& [name, script] : solvers) {
    solver_catalog().add({name, "", [solve = script](Options&) { return std::make_unique<ScriptedSolver>(solve); }});
  }
  solver_catalog().add({"gated", "", [](Options& options) {
                          const std::string gate = options.text("gate", "", "while this file exists, hang on mgh5");
                          return std::make_unique<ScriptedSolver>(
                              [gate](Problem& problem, const StoppingRule& rule, Observer& observer) {
                                if (problem.data().name != "mgh5" || !std::filesystem::exists(gate))
                                  return honest(problem, rule, observer);
                                const pid_t helper = fork();
                                if (helper != 0) std::ofstream(gate) << getpid() << ' ' << helper << '\n';
                                hang();
                              });
                        }});
}

void add_bad_problems() {
  problem_catalog().add("bad-load", "", "", [](Model&) { std::abort(); });
}

}  // namespace

Program::Program(const Words& words, const std::function<void()>& prepare) {
  std::fflush(nullptr);
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot fork");
  if (pid_ > 0) return;
  dup2(creat((streams_.path() / "out").c_str(), 0600), STDOUT_FILENO);
  dup2(creat((streams_.path() / "err").c_str(), 0600), STDERR_FILENO);
  add_bad_solvers();
  add_bad_problems();
  if (prepare) prepare();
  Words all = Words{"optbench"} + words;
  std::vector<char*> argv;
  for (std::string& word : all) argv.push_back(word.data());
  _exit(run_command_line(static_cast<int>(argv.size()), argv.data()));
}

Program::~Program() {
  if (pid_ == 0) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Program::signal(int number) const {
  if (pid_ > 0) kill(pid_, number);
}

Outcome Program::wait() {
  int status = 0;
  waitpid(std::exchange(pid_, 0), &status, 0);
  return {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), read_file(streams_.path() / "out"),
          read_file(streams_.path() / "err")};
}

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

bool eventually(const std::function<bool()>& condition) {
  for (int attempt = 0; attempt < 12000; ++attempt) {
    if (condition()) return true;
    usleep(5000);
  }
  return false;
}

bool has(const std::string& text, const std::string& piece) {
  return text.find(piece) != std::string::npos;
}

std::string counts_in(const std::filesystem::path& folder) {
  std::string lines;
  for (RunRecord& record : read_results(folder).records) {
    record.seconds = record.cpu_seconds = record.queued_seconds = record.peak_mb = std::nullopt;
    lines += results_line(record);
  }
  return lines;
}

}  // namespace optbench::test
