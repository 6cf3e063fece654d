// How a subcommand declares its arguments. The CLI11 library does the parsing. Only command.cpp
// includes its header, which is slow to compile.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "support/endpoint.hpp"
#include "support/error.hpp"

namespace CLI {
class App;
}

namespace hydrant::cli {

// The program's exit statuses.
enum class Exit { done = 0, refused = 1, bad_input = 2 };

// Runs a subcommand. If it returns an error, the message goes to standard error, and the kind of
// error decides the exit status.
using Action = std::function<Result<Exit>()>;

// A handle with which a subcommand declares itself. The subcommand calls `runs` to get its struct
// of arguments, binds each member to an option, and gives an example.
class Command {
 public:
  Command(CLI::App& app, Action& chosen) : app_(&app), chosen_(&chosen) {}

  // Returns a new struct for the arguments. If this is the command that the user typed, `run` is
  // called with that struct after parsing.
  template <typename Arguments>
  Arguments& runs(Result<Exit> (*run)(const Arguments&)) {
    auto arguments = std::make_shared<Arguments>();
    on_chosen([run, arguments] { return run(*arguments); });
    return *arguments;
  }

  // Declares an option if `name` is like "--name", or a positional argument if it is like "NAME".
  // `T` is std::string, int, double, Bandwidth (in Mbit/s) or Endpoint, or a std::optional or
  // std::vector of one of them. The value that `target` already has is the default.
  template <typename T>
  void option(const std::string& name, T& target, const std::string& help);
  template <typename T>
  void required(const std::string& name, T& target, const std::string& help);

  void flag(const std::string& name, bool& target, const std::string& help);
  void choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
              const std::string& help);
  // Sets the example that the help and the man page show.
  void example(const std::string& line);

  // Adds a command under this one, as `convert` is under `topology`.
  Command subcommand(const std::string& name, const std::string& summary);

 private:
  void on_chosen(Action action);

  CLI::App* app_;
  Action* chosen_;
};

// Registers a subcommand with the program. Each subcommand's file defines one at namespace scope.
struct Subcommand {
  Subcommand(const char* name, const char* summary, void (*declare)(Command));
};

// Parses the command line, runs the subcommand, and returns the exit status.
int run_command_line(int argc, char** argv);

}  // namespace hydrant::cli
