#include "cli/common/command.hpp"

#include <charconv>
#include <cmath>
#include <cstdio>
#include <map>

#include <CLI/CLI.hpp>

#include "cli/common/command_info.hpp"
#include "cli/common/settings.hpp"
#include "support/log.hpp"
#include "support/log_format.hpp"

namespace hydrant::cli {
namespace {

constexpr std::string_view example_heading = "Example:\n  ";

struct Registration {
  const char* summary;
  void (*declare)(Command);
};

std::map<std::string, Registration>& registry() {
  static std::map<std::string, Registration> subcommands;
  return subcommands;
}

// How a value of each type is read from the command line, and shown in the help.
template <typename T>
struct Value {
  static constexpr const char* kind = "NUMBER";
  static Result<T> parse(const std::string& text) {
    T number{};
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || stop != text.data() + text.size() || !std::isfinite(number)) {
      return fail(ErrorKind::invalid, "'{}' is not a {}number", text,
                  std::is_integral_v<T> ? "whole " : "");
    }
    return number;
  }
  static std::string show(T number) { return fmt::format("{}", number); }
};

template <>
struct Value<std::string> {
  static constexpr const char* kind = "TEXT";
  static Result<std::string> parse(const std::string& text) { return text; }
  static std::string show(const std::string& text) { return text; }
};

template <>
struct Value<Bandwidth> {
  static constexpr const char* kind = "MBPS";
  static Result<Bandwidth> parse(const std::string& text) {
    return Value<double>::parse(text).and_then(Bandwidth::from_mbps);
  }
  static std::string show(Bandwidth rate) { return mbps_text(rate); }
};

template <>
struct Value<Endpoint> {
  static constexpr const char* kind = "HOST:PORT";
  static Result<Endpoint> parse(const std::string& text) { return Endpoint::parse(text); }
  static std::string show(const Endpoint& at) { return at.host.empty() ? "" : at.text(); }
};

// Adds an option that parses each of its values as a T and passes it to `store`.
template <typename T>
CLI::Option* add_values(CLI::App& app, const std::string& name, const std::string& help,
                        std::function<void(T)> store) {
  const auto read = [name, store](const CLI::results_t& texts) {
    for (const std::string& text : texts) {
      auto value = Value<T>::parse(text);
      if (!value) throw CLI::ValidationError(name, value.error().message);
      store(std::move(*value));
    }
    return true;
  };
  return app.add_option(name, read, help)->type_name(name.starts_with('-') ? Value<T>::kind : "");
}

template <typename T>
CLI::Option* add(CLI::App& app, const std::string& name, T& target, const std::string& help) {
  return add_values<T>(app, name, help, [&target](T value) { target = std::move(value); })
      ->default_str(Value<T>::show(target));
}

template <typename T>
CLI::Option* add(CLI::App& app, const std::string& name, std::optional<T>& target,
                 const std::string& help) {
  return add_values<T>(app, name, help, [&target](T value) { target = std::move(value); });
}

// A list is given with commas, or by repeating the option.
template <typename T>
CLI::Option* add(CLI::App& app, const std::string& name, std::vector<T>& target,
                 const std::string& help) {
  return add_values<T>(app, name, help, [&target](T value) { target.push_back(std::move(value)); })
      ->delimiter(',')
      ->take_all();
}

Exit exit_status(ErrorKind kind) {
  const bool is_bad_input =
      kind == ErrorKind::malformed || kind == ErrorKind::invalid || kind == ErrorKind::too_large;
  return is_bad_input ? Exit::bad_input : Exit::refused;
}

int report(const Error& error) {
  fmt::print(stderr, "hydrant: {}\n", printable(error.message));
  return static_cast<int>(exit_status(error.kind));
}

// Returns the path of the command that the user typed, such as "vpn list", and the command itself.
std::pair<std::string, CLI::App*> typed_command(CLI::App& program) {
  std::string path;
  CLI::App* command = &program;
  while (!command->get_subcommands().empty()) {
    command = command->get_subcommands().front();
    path += (path.empty() ? "" : " ") + command->get_name();
  }
  return {path, command};
}

bool is_built_in(const CLI::App& command, const CLI::Option* option) {
  return option == command.get_help_ptr() || option == command.get_version_ptr();
}

// Gives each option that the command line left out its value from the environment or the config
// file.
void apply_settings(CLI::App& program, const Settings& settings) {
  const auto [path, command] = typed_command(program);
  for (CLI::App* owner : {&program, command}) {
    for (CLI::Option* option : owner->get_options()) {
      if (option->count() > 0 || option->get_lnames().empty() || is_built_in(*owner, option)) {
        continue;
      }
      if (auto value = settings.find(path, option->get_lnames().front())) {
        option->add_result(*value);
      }
    }
  }
}

// The parser, with every registered subcommand declared on it.
struct Program {
  CLI::App app{"Hydrant plans, books and signals hose-model VPNs.", "hydrant"};
  Action chosen;
  std::string log_format = "text";

  Program() {
    app.set_version_flag("--version", "hydrant " HYDRANT_VERSION);
    app.fallthrough();
    // CLI11 calls `configure` after it has split the whole command line, but before it converts the
    // other options' values or checks for required options. So the settings can still supply them.
    const auto configure = [this](const std::string& file) {
      const auto settings = Settings::load(file.empty() ? std::nullopt : std::optional(file));
      if (!settings) throw CLI::ValidationError(printable(settings.error().message));
      apply_settings(app, *settings);
    };
    app.add_option_function<std::string>(
           "--config", configure,
           "Take options from this file, after those of HYDRANT_OPTION variables")
        ->type_name("FILE")
        ->force_callback();
    Command command(app, chosen);
    command.choice("--log-format", log_format, {"text", "json"}, "How to write the log");
    for (const auto& [name, registration] : registry()) {
      registration.declare(command.subcommand(name, registration.summary));
    }
    command.example("hydrant demo");
  }

  Result<Exit> run() {
    if (log_format == "json") {
      log::use_json();
      setenv("HYDRANT_LOG_FORMAT", "json", 1);  // for child processes
    }
    log::set_part(app.get_subcommands().front()->get_name());
    return chosen();
  }
};

CommandInfo::Argument argument_of(const CLI::Option& option) {
  std::string value = option.get_expected_min() == 0 ? "" : option.get_type_name();
  if (const auto choices = value.find('{'); choices != std::string::npos) value.erase(0, choices);
  const bool is_flag = option.nonpositional() && value.empty();
  return {option.get_name(), value, option.get_description(),
          is_flag ? "" : option.get_default_str(), option.get_required()};
}

void describe_recursively(const CLI::App& command, const std::string& path,
                          std::vector<CommandInfo>& all) {
  CommandInfo info{path, command.get_description(), command.get_footer()};
  info.example.erase(0, example_heading.size());
  for (const CLI::Option* option : command.get_options()) {
    if (!is_built_in(command, option)) info.arguments.push_back(argument_of(*option));
  }
  all.push_back(std::move(info));
  for (const CLI::App* under : command.get_subcommands(nullptr)) {
    describe_recursively(*under, path + (path.empty() ? "" : " ") + under->get_name(), all);
  }
}

}  // namespace

template <typename T>
void Command::option(const std::string& name, T& target, const std::string& help) {
  add(*app_, name, target, help);
}

template <typename T>
void Command::required(const std::string& name, T& target, const std::string& help) {
  add(*app_, name, target, help)->required();
}

#define HYDRANT_ARGUMENT(T)                                                  \
  template void Command::option(const std::string&, T&, const std::string&); \
  template void Command::required(const std::string&, T&, const std::string&)
#define HYDRANT_ARGUMENTS(T)          \
  HYDRANT_ARGUMENT(T);                \
  HYDRANT_ARGUMENT(std::optional<T>); \
  HYDRANT_ARGUMENT(std::vector<T>)

HYDRANT_ARGUMENTS(std::string);
HYDRANT_ARGUMENTS(int);
HYDRANT_ARGUMENTS(double);
HYDRANT_ARGUMENTS(Bandwidth);
HYDRANT_ARGUMENTS(Endpoint);

void Command::flag(const std::string& name, bool& target, const std::string& help) {
  app_->add_flag(name, target, help);
}

void Command::choice(const std::string& name, std::string& target,
                     const std::vector<std::string>& choices, const std::string& help) {
  add(*app_, name, target, help)->check(CLI::IsMember(choices));
}

void Command::example(const std::string& line) {
  app_->footer(std::string(example_heading) + line);
}

Command Command::subcommand(const std::string& name, const std::string& summary) {
  app_->require_subcommand(1);
  return {*app_->add_subcommand(name, summary), *chosen_};
}

void Command::on_chosen(Action action) {
  app_->callback([chosen = chosen_, action = std::move(action)] { *chosen = action; });
}

Subcommand::Subcommand(const char* name, const char* summary, void (*declare)(Command)) {
  registry().emplace(name, Registration{summary, declare});
}

std::vector<CommandInfo> describe_commands() {
  std::vector<CommandInfo> all;
  describe_recursively(Program().app, "", all);
  return all;
}

int run_command_line(int argc, char** argv) {
  Program program;
  try {
    program.app.parse(argc, argv);
    const Result<Exit> result = program.run();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      return report({ErrorKind::failed, "cannot write to standard output"});
    }
    return result ? static_cast<int>(*result) : report(result.error());
  } catch (const CLI::ParseError& error) {
    return static_cast<int>(program.app.exit(error) == 0 ? Exit::done : Exit::bad_input);
  } catch (const std::exception& error) {
    return report({ErrorKind::failed, error.what()});
  }
}

}  // namespace hydrant::cli
