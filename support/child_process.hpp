// Starts another program, and makes sure that it does not outlive this process.
#pragma once

#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "support/error.hpp"

namespace hydrant {

// Owns a running child process. The destructor sends the child its stop signal, and then waits
// until the child has exited.
class ChildProcess {
 public:
  struct Account {
    uid_t user;
    gid_t group;
  };

  struct Options {
    std::optional<Account> account;  // the user to run as; only root may set it
    // The descriptors for the child's standard output and standard error. With -1, the child shares
    // the stream of this process.
    int output = -1;
    int errors = -1;
    int inherited = -1;  // one more descriptor that stays open in the child, with the same number
    int stop_signal = SIGTERM;
  };

  // Starts the program. The kernel sends the child its stop signal when the calling thread ends,
  // even if this process dies of `kill -9`. The child has its own process group, so Ctrl-C does not
  // reach it directly. That lets the owner shut things down in the right order.
  static Result<ChildProcess> start(const std::filesystem::path& program,
                                    const std::vector<std::string>& arguments,
                                    const Options& options);

  ChildProcess(ChildProcess&& other) noexcept;
  ChildProcess& operator=(ChildProcess&& other) noexcept;
  ~ChildProcess();

  [[nodiscard]] bool is_running();
  // Waits for the child to end, and returns its exit status. If a signal killed it, the status is
  // 128 plus the signal's number, as in a shell.
  int wait();

 private:
  ChildProcess(pid_t pid, int stop_signal) : pid_(pid), stop_signal_(stop_signal) {}
  void reap(int flags);

  pid_t pid_ = 0;  // 0 once the child has ended
  int stop_signal_ = SIGTERM;
  int status_ = 0;
};

}  // namespace hydrant
