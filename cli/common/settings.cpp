#include "cli/common/settings.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>

#include <boost/property_tree/ini_parser.hpp>

#include "cli/common/command_info.hpp"
#include "cli/common/input.hpp"
#include "cli/common/token.hpp"
#include "controller/formats/text/names.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::cli {
namespace {

using Values = std::map<std::string, std::string>;

// Returns the keys that can set an option, the most specific first: "vpn list state", "vpn state"
// and "state".
std::vector<std::string> keys_for(std::string command, const std::string& option) {
  std::vector<std::string> keys;
  while (!command.empty()) {
    keys.push_back(fmt::format("{} {}", command, option));
    const std::size_t space = command.rfind(' ');
    command.resize(space == std::string::npos ? 0 : space);
  }
  keys.push_back(option);
  return keys;
}

std::set<std::string> known_keys() {
  std::set<std::string> known;
  const std::vector<CommandInfo> commands = describe_commands();
  for (const CommandInfo& command : commands) {
    for (const CommandInfo* owner : {&commands.front(), &command}) {
      for (const CommandInfo::Argument& argument : owner->arguments) {
        if (!argument.is_option() || argument.name == "--config") continue;
        const std::vector<std::string> keys = keys_for(command.path, argument.name.substr(2));
        known.insert(keys.begin(), keys.end());
      }
    }
  }
  return known;
}

// Turns "serve agent-listen" into HYDRANT_SERVE_AGENT_LISTEN.
std::string variable_for(std::string_view key) {
  std::string name = "HYDRANT_";
  for (const unsigned char c : key) {
    name += std::isalnum(c) != 0 ? static_cast<char>(std::toupper(c)) : '_';
  }
  return name;
}

std::optional<std::string> value_of(const std::string& variable) {
  const char* value = std::getenv(variable.c_str());
  return value == nullptr || *value == '\0' ? std::nullopt : std::optional<std::string>(value);
}

// Reads the variables of the known keys, and removes all but the token from the environment.
Values take_environment(const std::set<std::string>& known) {
  Values values;
  for (const std::string& key : known) {
    if (const auto value = value_of(variable_for(key))) values[key] = *value;
  }
  for (const auto& [key, value] : values) {
    if (variable_for(key) != token_variable) unsetenv(variable_for(key).c_str());
  }
  return values;
}

Result<Values> parse_ini(const std::string& text) {
  boost::property_tree::ptree tree;
  try {
    std::istringstream stream(text);
    read_ini(stream, tree);
  } catch (const boost::property_tree::ini_parser_error& error) {
    return fail(ErrorKind::malformed, "line {}: {}", error.line(), error.message());
  }
  Values values;
  const auto add = [&](std::string key, const std::string& value) {
    std::ranges::replace(key, '_', '-');
    const bool is_quoted = value.size() >= 2 && value.starts_with('"') && value.ends_with('"');
    values[key] = is_quoted ? value.substr(1, value.size() - 2) : value;
  };
  for (const auto& [name, entry] : tree) {
    if (entry.empty()) add(name, entry.data());
    for (const auto& [key, member] : entry) add(fmt::format("{} {}", name, key), member.data());
  }
  return values;
}

Result<Values> read_config(const std::string& bytes, const std::set<std::string>& known) {
  if (bytes.find_first_not_of(" \t\r\n") == std::string::npos) return Values();
  formats::Notes notes;
  const auto text = formats::decode_text(bytes, notes);
  if (!text) return pass_on(text);
  Result<Values> values = parse_ini(*text);
  if (!values) return values;
  for (const auto& [key, value] : *values) {
    if (known.contains(key)) continue;
    const std::vector<std::string_view> names(known.begin(), known.end());
    return fail(ErrorKind::invalid, "unknown setting '{}'{}", key, formats::suggestion(key, names));
  }
  return values;
}

}  // namespace

Result<Settings> Settings::load(std::optional<std::string> file) {
  const std::set<std::string> known = known_keys();
  Settings settings;
  settings.environment_ = take_environment(known);
  const std::string config_variable = variable_for("config");
  if (!file) file = value_of(config_variable);
  unsetenv(config_variable.c_str());
  if (!file) return settings;

  Result<Values> values =
      cli::load(*file, [&](const std::string& bytes) { return read_config(bytes, known); });
  if (!values) return pass_on(values);
  settings.file_ = std::move(*values);
  return settings;
}

std::optional<std::string> Settings::find(const std::string& command,
                                          const std::string& option) const {
  for (const Values* values : {&environment_, &file_}) {
    for (const std::string& key : keys_for(command, option)) {
      const auto found = values->find(key);
      if (found != values->end() && !found->second.empty()) return found->second;
    }
  }
  return std::nullopt;
}

}  // namespace hydrant::cli
