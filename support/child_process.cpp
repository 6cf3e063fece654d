#include "support/child_process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "support/descriptor.hpp"

namespace hydrant {
namespace {

// Sets the child up between fork and exec, where only async-signal-safe calls are allowed. Returns
// false if the program must not be run.
bool prepare_child(const ChildProcess::Options& options, pid_t parent) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  // Restore the default action of the stop signal, which the child may have inherited as ignored.
  // For example, a shell starts its background jobs with SIGINT ignored.
  signal(options.stop_signal, SIG_DFL);
  setsid();

  if (options.output >= 0) dup2(options.output, STDOUT_FILENO);
  if (options.errors >= 0) dup2(options.errors, STDERR_FILENO);
  close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  if (options.inherited >= 0) fcntl(options.inherited, F_SETFD, 0);

  if (const auto& account = options.account) {
    if (syscall(SYS_setgroups, 0, nullptr) != 0 || setgid(account->group) != 0 ||
        setuid(account->user) != 0 || chdir("/") != 0) {
      return false;
    }
  }
  // The parent-death signal is set last, because a change of user clears it. The parent may have
  // died before the signal was set, so check that the parent is still alive.
  return prctl(PR_SET_PDEATHSIG, options.stop_signal) == 0 && getppid() == parent;
}

}  // namespace

Result<ChildProcess> ChildProcess::start(const std::filesystem::path& program,
                                         const std::vector<std::string>& arguments,
                                         const Options& options) {
  std::vector<const char*> argv{program.c_str()};
  for (const std::string& argument : arguments) argv.push_back(argument.c_str());
  argv.push_back(nullptr);

  const pid_t parent = getpid();
  const pid_t pid = access(program.c_str(), X_OK) == 0 ? fork() : -1;
  if (pid < 0) {
    return fail(ErrorKind::failed, "cannot run {}: {}", program.string(), system_error_text());
  }
  if (pid == 0) {
    if (prepare_child(options, parent)) execv(argv[0], const_cast<char**>(argv.data()));
    constexpr int cannot_run = 127;  // a shell's exit status for a program that it cannot find
    _exit(cannot_run);
  }
  return ChildProcess(pid, options.stop_signal);
}

ChildProcess::ChildProcess(ChildProcess&& other) noexcept {
  *this = std::move(other);
}

ChildProcess& ChildProcess::operator=(ChildProcess&& other) noexcept {
  std::swap(pid_, other.pid_);
  std::swap(stop_signal_, other.stop_signal_);
  std::swap(status_, other.status_);
  return *this;
}

ChildProcess::~ChildProcess() {
  if (pid_ != 0) kill(pid_, stop_signal_);
  reap(0);
}

bool ChildProcess::is_running() {
  reap(WNOHANG);
  return pid_ != 0;
}

int ChildProcess::wait() {
  reap(0);
  return WIFEXITED(status_) ? WEXITSTATUS(status_) : 128 + WTERMSIG(status_);
}

void ChildProcess::reap(int flags) {
  if (pid_ != 0 && waitpid(pid_, &status_, flags) != 0) pid_ = 0;
}

}  // namespace hydrant
