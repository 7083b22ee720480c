#include <optbench/harness/plugin/plugin.hpp>

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include <optbench/harness/plugin/bridge.hpp>
#include <optbench/solvers/catalog.hpp>

namespace optbench {
namespace {

/// It is never closed: a library's threads and exit handlers may outlive the solver.
class Library {
 public:
  explicit Library(const Options& options) : options_(options) {
    // With an absolute path, the loader does not search the system's folders for a library of the same name.
    const std::filesystem::path path = std::filesystem::absolute(options.spec().name);
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error)) options.refuse("there is no such plug-in file");
    handle_ = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle_ == nullptr) options.refuse(fmt::format("cannot load the plug-in: {}", dlerror()));
  }

  template <class Function>
  Function* function(const char* name) const {
    void* const address = dlsym(handle_, name);
    if (address == nullptr) {
      options_.refuse(fmt::format("the plug-in does not export {}. See <optbench/harness/plugin.h>", name));
    }
    return reinterpret_cast<Function*>(address);
  }

 private:
  const Options& options_;
  void* handle_;
};

class PluginSolver final : public Solver {
 public:
  explicit PluginSolver(Options& options) {
    const Library library(options);
    const int version = library.function<decltype(optbench_plugin_version)>("optbench_plugin_version")();
    if (version != OPTBENCH_PLUGIN_VERSION) {
      options.refuse(fmt::format("the plug-in is for version {} of the interface, and this optbench has version {}",
                                 version, OPTBENCH_PLUGIN_VERSION));
    }
    solve_ = library.function<decltype(optbench_plugin_solve)>("optbench_plugin_solve");
    takes_ =
        plugin::call_setup(library.function<decltype(optbench_plugin_setup)>("optbench_plugin_setup"), options, texts_);
    if ((takes_ & ~(OPTBENCH_TAKES_BOUNDS | OPTBENCH_TAKES_EQUALITIES | OPTBENCH_TAKES_INEQUALITIES)) != 0) {
      options.refuse(fmt::format("optbench_plugin_setup returned {}, which is no sum of OPTBENCH_TAKES_...", takes_));
    }
    options.refuse_undeclared();
  }

  std::optional<std::string> unsupported(const ProblemData& problem) const override {
    const auto lacks = [&](int kind) { return (takes_ & kind) == 0; };
    if (lacks(OPTBENCH_TAKES_BOUNDS) && problem.has_bounds()) return "takes no bounds";
    if (lacks(OPTBENCH_TAKES_INEQUALITIES) && problem.has_inequalities()) return "takes no inequality constraints";
    for (int i = 0; lacks(OPTBENCH_TAKES_EQUALITIES) && i < problem.m(); ++i) {
      if (problem.c_lower[i] == problem.c_upper[i]) return "takes no equality constraints";
    }
    return std::nullopt;
  }

  Solution solve(Problem& problem, const StoppingRule& rule, Observer& observer) const override {
    return plugin::call_solve(solve_, problem, rule, observer);
  }

 private:
  decltype(&optbench_plugin_solve) solve_ = nullptr;
  int takes_ = 0;
  std::deque<std::string> texts_;
};

}  // namespace

bool names_plugin(std::string_view spec) {
  const std::string name = Spec::parse(spec).name;
  const auto& entries = solver_catalog().entries();
  if (std::ranges::find(entries, name, &SolverEntry::name) != entries.end()) return false;
  return name.find('/') != std::string::npos || name.ends_with(".so") || name.find(".so.") != std::string::npos;
}

std::unique_ptr<Solver> make_solver(std::string_view spec, std::vector<OptionInfo>* resolved) {
  if (!names_plugin(spec)) return solver_catalog().make(spec, resolved);
  Options options(Spec::parse(spec));
  auto solver = std::make_unique<PluginSolver>(options);
  if (resolved != nullptr) *resolved = options.declared();
  return solver;
}

}  // namespace optbench
