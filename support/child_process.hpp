// A program that this process started, and that does not outlive it.
#pragma once

#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "support/error.hpp"

namespace hydrant {

class ChildProcess {
 public:
  struct Account {
    uid_t user;
    gid_t group;
  };

  struct Options {
    std::optional<Account> account;  // to run as, which only root may ask
    int output = -1;                 // descriptors for its standard output and error; ours if -1
    int errors = -1;
    int inherited = -1;  // one more that it keeps, under the same number
    int stop_signal = SIGTERM;
  };

  // The child gets its stop signal when the calling thread ends, even by `kill -9`. It is in a
  // process group of its own, so that Ctrl-C reaches it only through its owner, in the right order.
  static Result<ChildProcess> start(const std::filesystem::path& program,
                                    const std::vector<std::string>& arguments,
                                    const Options& options);

  ChildProcess(ChildProcess&& other) noexcept;
  ChildProcess& operator=(ChildProcess&& other) noexcept;
  ~ChildProcess();  // stops it, and waits

  [[nodiscard]] bool is_running();
  // Waits for the end. A death by signal gives 128 and the signal's number, as in a shell.
  int wait();

 private:
  ChildProcess(pid_t pid, int stop_signal) : pid_(pid), stop_signal_(stop_signal) {}
  void reap(int flags);

  pid_t pid_ = 0;  // 0 once it has ended
  int stop_signal_ = SIGTERM;
  int status_ = 0;
};

}  // namespace hydrant
