#include <optbench/harness/process/processes.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <list>
#include <system_error>
#include <utility>

#include <optbench/harness/process/guests.hpp>
#include <optbench/harness/process/scratch_folder.hpp>
#include <optbench/support/options.hpp>
#include <optbench/support/text.hpp>

namespace optbench {
namespace {

constexpr int tick_milliseconds = 20;
constexpr double megabyte = 1024.0 * 1024.0;

[[noreturn]] void fail(const char* what) {
  throw std::system_error(errno, std::generic_category(), what);
}

double mapped_at_start() {
  static const double megabytes = look_at(getpid()).mapped_mb;
  return megabytes;
}

/// The parent's look at the resident size enforces the memory limit. This only fails a huge request at once. It is
/// generous, since libraries reserve far more addresses than they use; AddressSanitizer reserves too many for any
/// limit.
void limit_address_space([[maybe_unused]] double megabytes) {
#ifndef __SANITIZE_ADDRESS__
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  const double bytes = (mapped_at_start() + 4 * megabytes + 8192) * megabyte;
  limit.rlim_cur = bytes < 0x1p62 ? std::min(static_cast<rlim_t>(bytes), limit.rlim_max) : limit.rlim_max;
  setrlimit(RLIMIT_AS, &limit);
#endif
}

std::string_view last_part(std::string_view text, std::size_t most) {
  return text.substr(text.size() - std::min(text.size(), most));
}

/// What the child leaves for the parent in shared memory.
struct Slate {
  Allowance allowance{infinity, infinity};
  std::optional<Ending::Cause> cause;  ///< empty unless work() returned or threw
  std::array<char, 2000> exception{};
  bool helper_failed = false;
  bool left_no_helper = false;
  ScratchFolder::Note scratch{};
  GuestBook guests;
};

/// A job, and how often it has had to start over.
struct QueuedJob {
  std::unique_ptr<Job> job;
  int kills = 0, suspensions = 0;
};

class Child {
 public:
  Child(QueuedJob attempt, Orphanage& orphanage)
      : attempt_(std::move(attempt)), job_(attempt_.job.get()), orphanage_(orphanage) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (pid_ > 0) reap();
  }

  void start(std::list<Child>& family) {
    std::fflush(nullptr);
    const pid_t parent = getpid();
    pid_ = fork();
    if (pid_ < 0) fail("cannot start a process");
    if (pid_ == 0) {
      for (Child& child : family) child.close_parent_ends();
      live(parent);
    }
    setpgid(pid_, pid_);
    orphanage_.add_child(pid_);
    for (Descriptor* end : {&messages_.writer, &output_.writer, &lifeline_.reader}) *end = Descriptor();
    for (const Pipe* pipe : {&messages_, &output_}) fcntl(pipe->reader.get(), F_SETFL, O_NONBLOCK);
  }

  void add_to(std::vector<pollfd>& watched) const {
    for (const Pipe* pipe : {&messages_, &output_}) watched.push_back({pipe->reader.get(), POLLIN, 0});
  }

  /// Reads what has arrived and enforces the allowance. True once the child is over.
  bool attend() {
    read_pipes();
    if (!messages_.reader.is_open()) return true;
    const double now = monotonic_seconds();
    if (now < next_look_) return false;
    next_look_ = now + tick_milliseconds / 2000.0;
    // A process that the child started may hold the pipe open after the child's end.
    siginfo_t info{};
    if (waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0) return true;
    if (now > slate_->allowance.deadline) killed_for_ = Ending::Cause::out_of_time;
    pace_.now_and_then([&] { look_at_tree(); });
    return killed_for_.has_value();
  }

  void signal_tree(int number) const {
    kill(-pid_, number);
    for (const Process& process : slate_->guests.tree_of(own_tree(), pid_)) kill(process.pid, number);
  }

  /// The limit on new tries lets a job end on a machine that suspends it again and again.
  bool was_suspended() const {
    constexpr int most_tries = 20;
    return suspensions_so_far() != suspensions_before_ && attempt_.suspensions < most_tries;
  }

  /// Tells the job how it ended, or returns it if it deserves another try.
  std::optional<QueuedJob> finish() {
    const auto [status, usage] = reap();
    if (was_suspended()) return again(attempt_.suspensions);
    read_pipes();
    const std::optional<Ending::Cause> cause = slate_->cause ? slate_->cause : killed_for_;
    // A scheduler or the kernel, short of memory, may have picked the child for no fault of its own.
    if (!cause && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL && attempt_.kills == 0)
      return again(attempt_.kills);
    Ending ending{cause.value_or(Ending::Cause::crashed), cause ? slate_->exception.data() : describe_status(status),
                  std::max(usage.ru_maxrss / 1024.0, slate_->allowance.peak_mb.load()),
                  std::max(processor_seconds(usage), cpu_seen_), tail_};
    if (!cause || slate_->helper_failed) {
      constexpr std::size_t longest_line = 300;
      const std::string last_line = split(trim(last_part(tail_, longest_line)), '\n').back();
      if (!last_line.empty()) ending.detail += " after printing: " + last_line;
    }
    job_->end(ending);
    return std::nullopt;
  }

 private:
  QueuedJob again(int& reasons) {
    ++reasons;
    job_->start_over();
    return std::move(attempt_);
  }

  void look_at_tree() {
    const std::vector<Process> tree = slate_->guests.tree_of(orphanage_.recent_tree(), pid_);
    const double megabytes = resident_megabytes(tree);
    if (megabytes > slate_->allowance.megabytes) killed_for_ = Ending::Cause::out_of_memory;
    if (tree.size() < 2) return;
    tethers_.hold(tree);
    slate_->allowance.peak_mb = std::max(slate_->allowance.peak_mb.load(), megabytes);
    cpu_seen_ = 0;
    for (const Process& process : tree) cpu_seen_ += process.cpu_seconds + process.reaped_seconds;
  }

  void close_parent_ends() {
    tethers_.drop();
    for (Descriptor* end : {&messages_.reader, &output_.reader, &lifeline_.writer}) *end = Descriptor();
  }

  /// The child's whole life.
  [[noreturn]] void live(pid_t parent) {
    setpgid(0, 0);
    // When the parent dies, the lifeline closes, and the kernel kills this group with whatever the work has started.
    kill_on_close(lifeline_.reader, -getpid());
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    ScratchFolder::note_paths_in(slate_->scratch);
    slate_->guests.open();
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    dup2(Descriptor(open("/dev/null", O_RDONLY)).get(), STDIN_FILENO);
    dup2(output_.writer.get(), STDOUT_FILENO);
    dup2(output_.writer.get(), STDERR_FILENO);
    // By lines, or a crash would take the last words with it.
    static std::array<char, BUFSIZ> line;
    std::setvbuf(stdout, line.data(), _IOLBF, line.size());

    const auto crash = [&](std::string_view why) {
      why.copy(slate_->exception.data(), slate_->exception.size() - 1);
      slate_->cause = Ending::Cause::crashed;
    };
    try {
      job_->work(Parent(messages_.writer.get(), slate_->allowance));
      slate_->cause = Ending::Cause::finished;
    } catch (const std::bad_alloc&) {
      slate_->cause = Ending::Cause::out_of_memory;
    } catch (const InputError& error) {
      crash(error.what());
      slate_->cause = Ending::Cause::refused;
    } catch (const ProgramFailure& error) {
      // A signal to all of a job's processes ends a helper for no fault of its own. The parent is about to stop us.
      if (StopSignals::pending() != 0) sleep(1);
      crash(error.what());
      slate_->helper_failed = true;
    } catch (const std::exception& error) {
      crash(error.what());
    } catch (...) {
      crash("an exception of unknown type");
    }
    std::fflush(stdout);
    slate_->left_no_helper = !has_children() && !slate_->guests.is_used();
    _exit(0);
  }

  void read_pipes() {
    constexpr std::size_t longest_tail = 16384;
    const std::string printed = drain(output_.reader);
    if (!printed.empty()) job_->printed(printed);
    if (!printed.empty()) tail_ = last_part(tail_ + printed, longest_tail);

    inbox_ += drain(messages_.reader);
    std::string_view unread = inbox_;
    while (const std::optional<Message> message = take_message(unread)) job_->receive(*message);
    inbox_.erase(0, inbox_.size() - unread.size());
  }

  /// What is in the pipe, but no more than a pipe can hold, since a child may print for ever. Closes it at its end.
  static std::string drain(Descriptor& pipe) {
    std::string bytes;
    std::array<char, 4096> block{};
    while (pipe.is_open() && bytes.size() < (1U << 20U)) {
      const ssize_t count = read(pipe.get(), block.data(), block.size());
      if (count == 0) pipe = Descriptor();
      if (count <= 0) break;
      bytes.append(block.data(), count);
    }
    return bytes;
  }

  std::pair<int, rusage> reap() {
    kill(-pid_, SIGKILL);
    kill(pid_, SIGKILL);
    int status = 0;
    rusage usage{};
    while (wait4(pid_, &status, 0, &usage) < 0 && errno == EINTR) {
    }
    orphanage_.remove_child(std::exchange(pid_, 0));
    slate_->guests.end_all();
    if (!slate_->left_no_helper) orphanage_.end_orphans();
    tethers_.hold({});  // a guest that has left since the last look must live on
    ScratchFolder::remove_noted(slate_->scratch);
    return {status, usage};
  }

  QueuedJob attempt_;
  Job* job_;
  Orphanage& orphanage_;
  int suspensions_before_ = suspensions_so_far();
  std::shared_ptr<Slate> slate_ = make_shared_with_children<Slate>();
  Pipe messages_, output_, lifeline_;
  pid_t pid_ = 0;
  double next_look_ = monotonic_seconds() + tick_milliseconds / 2000.0;
  std::optional<Ending::Cause> killed_for_;
  Pace pace_;
  Tethers tethers_;
  double cpu_seen_ = 0;  ///< of the tree, at the last look that found helpers
  std::string inbox_, tail_;
};

/// Ctrl-Z reaches only our own process group. The children would go on, and nobody would hold them to their limits.
void pause_with(const std::list<Child>& children) {
  for (const Child& child : children) child.signal_tree(SIGSTOP);
  suspend_self();
  for (const Child& child : children) child.signal_tree(SIGCONT);
}

}  // namespace

double monotonic_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::shared_ptr<void> shared_memory(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) fail("cannot map shared memory");
  return {memory, [bytes](void* start) { munmap(start, bytes); }};
}

std::string Ending::fault() const {
  if (cause == Cause::out_of_time) return "out of time";
  if (cause == Cause::out_of_memory) return "out of memory";
  return cause != Cause::finished && detail.empty() ? "an exception without a message" : detail;
}

std::unique_ptr<Job> make_job(std::function<void(const Parent&)> work, std::function<void(const Message&)> receive,
                              std::function<void(const Ending&)> end) {
  struct Functions final : Job {
    void work(const Parent& parent) override { on_work(parent); }
    void receive(const Message& message) override { messages.push_back(message); }
    void start_over() override { messages.clear(); }
    void end(const Ending& ending) override {
      for (const Message& message : messages) on_receive(message);
      on_end(ending);
    }

    std::vector<Message> messages;
    std::function<void(const Parent&)> on_work;
    std::function<void(const Message&)> on_receive;
    std::function<void(const Ending&)> on_end;
  };
  auto job = std::make_unique<Functions>();
  job->on_work = std::move(work);
  job->on_receive = std::move(receive);
  job->on_end = std::move(end);
  return job;
}

void Parent::send(const Message& message) const {
  if (!write_all(pipe_, encode_message(message))) fail("cannot report to the parent process");
}

void Parent::allow(double seconds, double megabytes) const {
  allowance_.deadline = monotonic_seconds() + seconds;
  if (allowance_.megabytes.exchange(megabytes) != megabytes) limit_address_space(megabytes);
}

void run_jobs(std::size_t count, const std::function<std::unique_ptr<Job>(std::size_t)>& make, int parallel,
              const std::function<void()>& tick) {
  const StopSignals signals;
  mapped_at_start();  // once here, and not in every child
  rlimit files{};     // each child takes three descriptors, and a few more if it has helpers
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, rlim_t{8} * parallel + 256));
  setrlimit(RLIMIT_NOFILE, &files);

  Orphanage orphanage;
  std::list<Child> children;
  for (std::size_t next = 0; next < count || !children.empty();) {
    while (next < count && std::ssize(children) < parallel)
      children.emplace_back(QueuedJob{make(next++)}, orphanage).start(children);
    std::vector<pollfd> watched;
    for (const Child& child : children) child.add_to(watched);
    await(watched, tick_milliseconds);
    if (StopSignals::take_pause()) pause_with(children);
    for (auto child = children.begin(); child != children.end();) {
      if (!child->attend() && !child->was_suspended()) {
        ++child;
        continue;
      }
      std::optional<QueuedJob> again = child->finish();
      child = children.erase(child);
      if (again) children.emplace_back(std::move(*again), orphanage).start(children);
    }
    if (const int signal = StopSignals::pending()) throw Interrupted(signal);
    if (tick) tick();
  }
}

}  // namespace optbench
