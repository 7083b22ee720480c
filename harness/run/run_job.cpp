#include <optbench/harness/run/run_job.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <ctime>

#include <optbench/harness/cli/terminal.hpp>
#include <optbench/harness/plugin/plugin.hpp>
#include <optbench/harness/run/counting_problem.hpp>
#include <optbench/harness/run/curvature.hpp>
#include <optbench/harness/run/descriptor.hpp>
#include <optbench/harness/run/heap.hpp>
#include <optbench/harness/run/referee.hpp>
#include <optbench/problems/catalog.hpp>
#include <optbench/profiles/csv.hpp>
#include <optbench/solvers/catalog.hpp>
#include <optbench/support/text.hpp>

namespace optbench {
namespace {

enum class Stage { loading, preparing, solving, judging };

/// The run's state, in memory that the parent can still read after a crash.
struct Gauges {
  Stage stage = Stage::loading;
  int n = 0, m = 0;
  ProblemClass problem_class{};
  double started = 0, cpu_started = 0;
  EvaluationCounts counts;
  std::optional<long> iteration;
};

struct TracePoint {
  Progress progress;
  long f_evals = 0, g_evals = 0;
  double seconds = 0;
};

template <class T>
std::string to_bytes(const std::vector<T>& values) {
  return values.empty() ? "" : std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

template <class T>
std::vector<T> from_bytes(const std::string& bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(T));
  return values;
}

double cpu_seconds() {
  timespec time{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

/// How long this thread has been ready to run without a core to run on, if the kernel tells.
std::optional<double> queued_seconds() {
  const Descriptor file(open("/proc/self/schedstat", O_RDONLY | O_CLOEXEC));
  std::array<char, 128> text{};
  if (read(file.get(), text.data(), text.size() - 1) <= 0) return std::nullopt;
  const std::optional<double> nanoseconds = parse_real(split(text.data(), ' ').at(1));
  return nanoseconds ? std::optional(*nanoseconds / 1e9) : std::nullopt;
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024.0;
}

double rounded(double value, double per_unit) {
  return std::round(value * per_unit) / per_unit;
}

/// Stops the solver at the limits, and keeps the trace.
class Supervisor final : public Observer {
 public:
  /// `log` receives every iteration at once, unless it is null.
  Supervisor(const RunSettings& settings, Gauges& gauges, const Parent* log)
      : settings_(settings), gauges_(gauges), log_(log) {}

  bool report(const Progress& progress) override {
    gauges_.iteration = progress.iteration;
    const TracePoint point{progress, gauges_.counts.f, gauges_.counts.g, monotonic_seconds() - gauges_.started};
    if (log_ != nullptr) log_->send({"iteration", to_bytes(std::vector{point})});
    if (settings_.trace) keep(point);
    return point.seconds <= settings_.time_limit && !overran();
  }

  bool interrupted() override { return monotonic_seconds() - gauges_.started > settings_.time_limit; }
  bool overran() const { return gauges_.iteration > settings_.rule.max_iterations; }
  const std::vector<TracePoint>& trace() const { return trace_; }

 private:
  /// Keeps the first 100 reports, then one for each 2% more, and always the latest.
  void keep(const TracePoint& point) {
    if (last_is_spare_) trace_.pop_back();
    trace_.push_back(point);
    last_is_spare_ = ++reports_ < next_kept_;
    if (!last_is_spare_) next_kept_ = reports_ + reports_ / 50;
  }

  const RunSettings& settings_;
  Gauges& gauges_;
  const Parent* log_;
  std::vector<TracePoint> trace_;
  long reports_ = 0, next_kept_ = 0;
  bool last_is_spare_ = false;
};

class RunJob final : public Job {
 public:
  RunJob(RunKey key, const RunSettings& settings, const RunListener& listener)
      : key_(std::move(key)), settings_(settings), listener_(listener) {}

  void work(const Parent& parent) override {
    Gauges& gauges = *gauges_ = {};
    parent.allow(settings_.patience(), settings_.memory_limit);
    const std::unique_ptr<Problem> problem = problem_catalog().load(key_.problem);
    gauges.n = problem->n();
    gauges.m = problem->m();
    gauges.problem_class = problem->data().problem_class();
    gauges.stage = Stage::preparing;
    if (gauges.n + gauges.m >= 10'000) prepare_heap_for_large_vectors();
    const std::unique_ptr<Solver> solver = make_solver(key_.solver);
    if (const std::optional<std::string> reason = solver->unsupported(problem->data())) {
      RunRecord record = record_so_far();
      record.status = Status::unsupported;
      record.claimed = to_string(Claim::unsupported);
      record.message = *reason;
      parent.send({"record", results_line(record), ""});
      return;
    }
    if (settings_.warm_up) warm_up(*solver, *problem, parent);
    solve_and_judge(*solver, *problem, parent);
  }

  void receive(const Message& message) override {
    const std::string& kind = message.at(0);
    if (kind == "record") {
      result_.record = parse_results(results_header() + message.at(1), "a run's result").at(0);
      result_.trace = trace_lines(from_bytes<TracePoint>(message.at(2)));
      has_record_ = true;
    } else if (kind == "hessian") {
      result_.record.hessian = message.at(1);
    } else if (kind == "point") {
      result_.x = from_bytes<double>(message.at(1));
      result_.multipliers = from_bytes<double>(message.at(2));
    } else {
      const TracePoint point = from_bytes<TracePoint>(message.at(1)).at(0);
      listener_.iterated(point.progress, point.f_evals, point.g_evals);
    }
  }

  void printed(std::string_view text) override {
    if (listener_.printed) listener_.printed(text);
  }

  void end(const Ending& ending) override {
    if (!has_record_) result_.record = record_of_failure(ending);
    result_.loaded = gauges_->stage != Stage::loading;
    result_.record.message = one_line(result_.record.message);
    listener_.finished(result_);
  }

 private:
  /// At the limit the solver is asked to stop. It is killed if it has not done so a little later.
  void allow_solving(const Parent& parent) const {
    parent.allow(settings_.time_limit + std::clamp(settings_.time_limit / 10, 0.5, 30.0), settings_.memory_limit);
  }

  /// Brings the code of the solver and its libraries into this new process.
  void warm_up(const Solver& solver, Problem& problem, const Parent& parent) const {
    RunSettings brief = settings_;
    brief.rule.max_iterations = std::min(brief.rule.max_iterations, 3L);
    Gauges unread;
    unread.started = monotonic_seconds();
    CountingProblem copy(problem, unread.counts);
    Supervisor supervisor(brief, unread, nullptr);
    allow_solving(parent);
    solver.solve(copy, brief.rule, supervisor);
  }

  void solve_and_judge(const Solver& solver, Problem& problem, const Parent& parent) const {
    Gauges& gauges = *gauges_;
    CountingProblem counted(problem, gauges.counts);
    Supervisor supervisor(settings_, gauges, listener_.iterated ? &parent : nullptr);
    allow_solving(parent);
    gauges.stage = Stage::solving;
    const std::optional<double> queued_before = queued_seconds();
    gauges.cpu_started = cpu_seconds();
    gauges.started = monotonic_seconds();
    const Solution solution = solver.solve(counted, settings_.rule, supervisor);
    const double seconds = monotonic_seconds() - gauges.started;
    const double cpu = cpu_seconds() - gauges.cpu_started;
    const std::optional<double> queued = queued_seconds();

    RunRecord record = record_so_far();
    set_usage(record, seconds, cpu, peak_megabytes());
    if (queued && queued_before) {
      // A wait just outside the timed stretch is no part of it.
      record.queued_seconds = rounded(std::max(std::min(*queued - *queued_before, seconds - cpu), 0.0), 1e9);
    }
    gauges.stage = Stage::judging;
    parent.allow(settings_.patience(), 2 * settings_.memory_limit + 1024);
    const Verdict verdict = judge(problem, solution, settings_.rule);
    record.status = verdict.status;
    record.claimed = to_string(solution.claim);
    record.iterations = solution.iterations >= 0 ? solution.iterations : std::nullopt;
    record.objective = verdict.objective;
    record.stationarity = verdict.stationarity;
    record.infeasibility = verdict.infeasibility;
    record.message = verdict.remark + (verdict.remark.empty() || solution.message.empty() ? "" : "; ") +
                     solution.message.substr(0, 1000);
    // The limits bind whether or not the parent happened to look in time.
    if (supervisor.overran()) record.status = Status::iteration_limit;
    if (seconds > settings_.time_limit) record.status = Status::time_limit;
    if (record.peak_mb > settings_.memory_limit) record.status = Status::memory_limit;
    if (listener_.wants_point) parent.send({"point", to_bytes(solution.x), to_bytes(verdict.multipliers)});
    parent.send({"record", results_line(record), to_bytes(supervisor.trace())});

    if (!settings_.curvature || record.status != Status::solved) return;
    const Curvature curvature = classify_curvature(problem, solution.x);
    if (curvature == Curvature::unknown) return;
    parent.send({"hessian", curvature == Curvature::singular ? "singular" : "nonsingular"});
  }

  RunRecord record_so_far() const {
    const Gauges& gauges = *gauges_;
    RunRecord record;
    record.problem = key_.problem;
    record.solver = key_.solver;
    record.repeat = key_.repeat;
    if (gauges.stage == Stage::loading) return record;
    record.n = gauges.n;
    record.m = gauges.m;
    record.problem_class = to_string(gauges.problem_class);
    if (gauges.stage == Stage::preparing) return record;
    record.iterations = gauges.iteration >= 0 ? gauges.iteration : std::nullopt;
    record.f_evals = gauges.counts.f;
    record.g_evals = gauges.counts.g;
    record.h_evals = gauges.counts.h;
    record.hv_products = gauges.counts.hv;
    record.c_evals = gauges.counts.c;
    record.j_evals = gauges.counts.j;
    return record;
  }

  static void set_usage(RunRecord& record, double seconds, double cpu, double peak_mb) {
    record.seconds = rounded(seconds, 1e9);
    record.cpu_seconds = rounded(std::max(cpu, 0.0), 1e9);
    record.peak_mb = rounded(peak_mb, 10);
  }

  RunRecord record_of_failure(const Ending& ending) const {
    RunRecord record = record_so_far();
    const Stage stage = gauges_->stage;
    if (stage == Stage::solving) {
      set_usage(record, monotonic_seconds() - gauges_->started, ending.cpu_seconds - gauges_->cpu_started,
                ending.peak_mb);
    }
    record.status = stage == Stage::loading ? Status::evaluation_error : Status::crashed;
    record.message = ending.detail;
    if (ending.cause == Ending::Cause::out_of_time) {
      record.status = Status::time_limit;
      record.message = "killed when its time was up";
    } else if (ending.cause == Ending::Cause::out_of_memory) {
      record.status = Status::memory_limit;
      record.message = fmt::format("needs more than {} MB", settings_.memory_limit);
    }
    if (stage == Stage::loading) record.message = "cannot load the problem: " + record.message;
    if (stage == Stage::judging) record.message = "the referee failed: " + record.message;
    return record;
  }

  std::string trace_lines(const std::vector<TracePoint>& trace) const {
    const auto known = [](double value) { return std::isnan(value) ? "" : csv_number(value); };
    std::string lines;
    for (const auto& [progress, f_evals, g_evals, seconds] : trace) {
      lines += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", csv_field(key_.problem), csv_field(key_.solver),
                           key_.repeat, progress.iteration, f_evals, g_evals, csv_number(rounded(seconds, 1e9)),
                           known(progress.objective), known(progress.stationarity), known(progress.infeasibility));
    }
    return lines;
  }

  RunKey key_;
  RunSettings settings_;
  const RunListener& listener_;
  std::shared_ptr<Gauges> gauges_ = make_shared_with_children<Gauges>();
  RunResult result_;
  bool has_record_ = false;
};

}  // namespace

std::string traces_header() {
  return "problem,solver,repeat,iteration,f_evals,g_evals,seconds,objective,stationarity,infeasibility\n";
}

std::unique_ptr<Job> make_run_job(RunKey key, const RunSettings& settings, const RunListener& listener) {
  // Built before the fork, or every child would build them again.
  problem_catalog();
  solver_catalog();
  return std::make_unique<RunJob>(std::move(key), settings, listener);
}

}  // namespace optbench
