#include "cli/command.hpp"

#include <charconv>
#include <cmath>
#include <cstdio>
#include <map>

#include <CLI/CLI.hpp>

#include "support/log.hpp"

namespace hydrant::cli {
namespace {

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
  app_->footer("Example:\n  " + line);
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

int run_command_line(int argc, char** argv) {
  CLI::App app("Hydrant plans, books and signals hose-model VPNs.", "hydrant");
  app.set_version_flag("--version", "hydrant " HYDRANT_VERSION);
  Action chosen;
  for (const auto& [name, registration] : registry()) {
    registration.declare(Command(app, chosen).subcommand(name, registration.summary));
  }

  try {
    app.parse(argc, argv);
    log::set_part(app.get_subcommands().front()->get_name());
    const Result<Exit> result = chosen();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      return report({ErrorKind::failed, "cannot write to standard output"});
    }
    return result ? static_cast<int>(*result) : report(result.error());
  } catch (const CLI::ParseError& error) {
    return static_cast<int>(app.exit(error) == 0 ? Exit::done : Exit::bad_input);
  } catch (const std::exception& error) {
    return report({ErrorKind::failed, error.what()});
  }
}

}  // namespace hydrant::cli
