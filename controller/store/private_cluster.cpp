#include "controller/store/private_cluster.hpp"

#include <fstream>
#include <thread>

#include <fcntl.h>
#include <libpq-fe.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "support/log.hpp"

namespace hydrant {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr const char* folder_name = "postgres";
constexpr auto poll_interval = 10ms;
constexpr auto longest_start = 5min;  // after a crash, the server must first replay its log
constexpr auto longest_stop = 30s;

std::string first_line(const fs::path& file) {
  std::string line;
  std::getline(std::ifstream(file), line);
  return line;
}

// Finds one of PostgreSQL's programs. Debian keeps them off the PATH, in a folder for each version.
// The search starts with `version`, because a cluster needs the version that created it. It then
// tries the newest installed version, and finally the PATH.
Result<fs::path> find_program(const std::string& name, const std::string& version) {
  const fs::path versions = "/usr/lib/postgresql";
  if (fs::exists(versions / version / "bin" / name)) return versions / version / "bin" / name;

  fs::path newest;
  std::error_code absent;
  for (const fs::path& folder : fs::directory_iterator(versions, absent)) {
    if (fs::exists(folder / "bin" / name) &&
        std::atoi(folder.filename().c_str()) > std::atoi(newest.filename().c_str())) {
      newest = folder;
    }
  }
  if (!newest.empty()) return newest / "bin" / name;

  const char* variable = std::getenv("PATH");
  std::istringstream path(variable == nullptr ? "" : variable);
  for (std::string folder; std::getline(path, folder, ':');) {
    if (fs::exists(fs::path(folder) / name)) return fs::absolute(fs::path(folder) / name);
  }
  return fail(ErrorKind::failed,
              "PostgreSQL's {} is not installed: install the package postgresql, or name a server "
              "with --database",
              name);
}

// PostgreSQL refuses to run as root, so if this process is root, returns another account to run the
// server as. For an existing cluster, that is the cluster's owner. Returns nothing if this process
// is not root.
Result<std::optional<ChildProcess::Account>> account_for(const fs::path& cluster) {
  if (geteuid() != 0) return std::nullopt;
  struct stat status {};
  if (stat(cluster.c_str(), &status) == 0 && status.st_uid != 0) {
    return ChildProcess::Account{status.st_uid, status.st_gid};
  }
  for (const char* name : {"postgres", "nobody"}) {
    if (const passwd* user = getpwnam(name)) {
      return ChildProcess::Account{user->pw_uid, user->pw_gid};
    }
  }
  return fail(ErrorKind::failed,
              "PostgreSQL will not run as root, and there is no user 'postgres'");
}

// Makes the account the owner of the folder and its contents. This also repairs a cluster that
// belongs to root because root has copied it.
void change_owner(const fs::path& folder, ChildProcess::Account account) {
  struct stat status {};
  if (stat(folder.c_str(), &status) == 0 && status.st_uid == account.user) return;
  for (const fs::path& file : fs::recursive_directory_iterator(folder)) {
    std::ignore = lchown(file.c_str(), account.user, account.group);
  }
  std::ignore = chown(folder.c_str(), account.user, account.group);
}

}  // namespace

Result<PrivateCluster> PrivateCluster::start(const fs::path& data_folder) {
  PrivateCluster cluster;
  const fs::path lock = data_folder / "lock";
  cluster.lock_ = Descriptor(open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!cluster.lock_.is_open()) {
    return fail(ErrorKind::failed, "cannot write {}: {}", lock.string(), system_error_text());
  }
  if (flock(cluster.lock_.number(), LOCK_EX | LOCK_NB) != 0) {
    return fail(ErrorKind::conflict, "another hydrant is using the data folder {}",
                data_folder.string());
  }

  const auto account = account_for(data_folder / folder_name);
  if (!account) return pass_on(account);
  cluster.account_ = *account;
  mkdir((data_folder / folder_name).c_str(), 0700);
  return cluster.open_folder(data_folder)
      .and_then([&] { return cluster.initialise(); })
      .and_then([&] { return cluster.launch(); })
      .map([&] { return std::move(cluster); });
}

Result<PrivateCluster> PrivateCluster::open_running(const fs::path& data_folder) {
  PrivateCluster cluster;
  return cluster.open_folder(data_folder).map([&] { return std::move(cluster); });
}

bool PrivateCluster::exists_in(const fs::path& data_folder) {
  return fs::exists(data_folder / folder_name / "data");
}

Result<> PrivateCluster::open_folder(const fs::path& data_folder) {
  path_ = data_folder / folder_name;
  folder_ = Descriptor(open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder_.is_open()) return {};
  return fail(ErrorKind::failed, "cannot open {}: {}", path_.string(), system_error_text());
}

// Returns a path to the cluster's folder that works in this process and its children. The real path
// may be too long for a socket, or may lead through folders that the server's user cannot enter.
std::string PrivateCluster::short_path() const {
  return fmt::format("/proc/self/fd/{}", folder_.number());
}

std::string PrivateCluster::address() const {
  return fmt::format("host={} hostaddr='' port=5432 user=hydrant dbname=postgres", short_path());
}

Result<> PrivateCluster::initialise() {
  // Only the owner may enter the folder, because the server trusts anyone who can reach its socket.
  fchmod(folder_.number(), 0700);
  if (account_) change_owner(path_, *account_);
  if (fs::exists(path_ / "data")) return {};

  // The cluster is built under another name and then renamed, so that an interrupted start does not
  // leave half a cluster.
  log::info("making a PostgreSQL cluster in {}", path_.string());
  fs::remove_all(path_ / "data.new");
  auto initdb = run("initdb", {"--pgdata", short_path() + "/data.new", "--username=hydrant",
                               "--auth=trust", "--encoding=UTF8", "--no-locale"});
  if (!initdb) return pass_on(initdb);
  if (initdb->wait() != 0) return tl::unexpected(failure("initdb failed"));
  fs::rename(path_ / "data.new", path_ / "data");
  fsync(folder_.number());
  return {};
}

Result<> PrivateCluster::launch() {
  stop_previous_server();
  auto server = run("postgres", {"-D", short_path() + "/data", "-k", short_path(), "-p", "5432",
                                 "-c", "listen_addresses=", "-c", "log_checkpoints=off"});
  if (!server) return pass_on(server);
  server_ = std::move(*server);

  const auto deadline = std::chrono::steady_clock::now() + longest_start;
  while (PQping(address().c_str()) != PQPING_OK) {
    if (!server_->is_running() || std::chrono::steady_clock::now() > deadline) {
      return tl::unexpected(failure("PostgreSQL did not start"));
    }
    std::this_thread::sleep_for(poll_interval);
  }
  return {};
}

Result<> PrivateCluster::restart_if_stopped() {
  if (server_->is_running()) return {};
  log::warning("PostgreSQL has stopped; starting it again");
  return launch();
}

// Stops the server that a killed controller may have left behind, and waits for it to exit. The
// server is recognised by its working folder, because the process ID in postmaster.pid may since
// have been reused.
void PrivateCluster::stop_previous_server() const {
  const fs::path data = path_ / "data";
  const std::string number = first_line(data / "postmaster.pid");
  if (number.empty()) return;
  const fs::path process = "/proc/" + number;
  std::error_code unknown;
  const auto is_ours = [&] { return fs::equivalent(process / "cwd", data, unknown); };
  const auto may_be_ours = [&] {
    return first_line(process / "comm") == "postgres" && !first_line(process / "cmdline").empty() &&
           (is_ours() || unknown == std::errc::permission_denied);
  };

  if (may_be_ours() && is_ours()) kill(std::atoi(number.c_str()), SIGINT);
  const auto deadline = std::chrono::steady_clock::now() + longest_stop;
  while (may_be_ours() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(poll_interval);
  }
  if (may_be_ours()) return;

  // The old server is gone, but its process ID may still belong to a zombie or to another process,
  // which PostgreSQL would mistake for a live server. The ID in postmaster.pid is therefore
  // replaced with an impossible one. The rest of the file is kept, because PostgreSQL uses it to
  // check for surviving backends.
  fs::remove(path_ / ".s.PGSQL.5432.lock");
  std::ifstream old(data / "postmaster.pid");
  std::string rest;
  old.ignore(std::ssize(number) + 1);
  std::getline(old, rest, '\0');
  if (old.is_open()) std::ofstream(data / "postmaster.pid") << INT_MAX << '\n' << rest;
}

// Starts one of PostgreSQL's programs, with its output appended to postgres.log.
Result<ChildProcess> PrivateCluster::run(const std::string& program,
                                         const std::vector<std::string>& arguments) {
  const auto path = find_program(program, first_line(path_ / "data" / "PG_VERSION"));
  if (!path) return pass_on(path);
  const Descriptor log(openat(folder_.number(), "postgres.log",
                              O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0600));
  // The stop signal is SIGINT, which asks PostgreSQL to shut down without waiting for its clients.
  return ChildProcess::start(*path, arguments,
                             {account_, log.number(), log.number(), folder_.number(), SIGINT});
}

// Returns an error that quotes the last fatal message in postgres.log.
Error PrivateCluster::failure(const std::string& what) const {
  std::ifstream log(path_ / "postgres.log");
  std::string cause;
  for (std::string line; std::getline(log, line);) {
    for (const char* mark : {"FATAL:", "PANIC:", "error:"}) {
      if (const auto at = line.find(mark); at != std::string::npos) cause = line.substr(at);
    }
  }
  return {ErrorKind::failed,
          fmt::format("{}: {} (see {})", what, cause, (path_ / "postgres.log").string())};
}

}  // namespace hydrant
