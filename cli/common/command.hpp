// How a subcommand declares its arguments. CLI11 does the parsing, and stays in command.cpp because
// its header is slow to compile.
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

enum class Exit { done = 0, refused = 1, bad_input = 2 };

// An error is printed on standard error, and its kind gives the exit status.
using Action = std::function<Result<Exit>()>;

class Command {
 public:
  Command(CLI::App& app, Action& chosen) : app_(&app), chosen_(&chosen) {}

  // Makes the struct that the arguments are read into, and has `run` called with it if this is the
  // command that was typed.
  template <typename Arguments>
  Arguments& runs(Result<Exit> (*run)(const Arguments&)) {
    auto arguments = std::make_shared<Arguments>();
    on_chosen([run, arguments] { return run(*arguments); });
    return *arguments;
  }

  // "--name" is an option, and "NAME" a positional argument. `T` is std::string, int, double,
  // Bandwidth (in Mbit/s) or Endpoint, or a std::optional or std::vector of one. A value that the
  // target already has is its default.
  template <typename T>
  void option(const std::string& name, T& target, const std::string& help);
  template <typename T>
  void required(const std::string& name, T& target, const std::string& help);

  void flag(const std::string& name, bool& target, const std::string& help);
  void choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
              const std::string& help);
  void example(const std::string& line);

  // A command under this one, as `convert` is under `topology`.
  Command subcommand(const std::string& name, const std::string& summary);

 private:
  void on_chosen(Action action);

  CLI::App* app_;
  Action* chosen_;
};

// Each subcommand's file has one of these at namespace scope, which adds it to the program.
struct Subcommand {
  Subcommand(const char* name, const char* summary, void (*declare)(Command));
};

// Parses the command line, runs the subcommand, and returns the exit status.
int run_command_line(int argc, char** argv);

}  // namespace hydrant::cli
