#include "cli/common/completion_script.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/common/command_info.hpp"

namespace hydrant::cli {
namespace {

// The script first finds which command has been typed, in a form such as " vpn list". {values}
// stands for the cases that complete an option's value, and {words} for the cases that complete the
// name of an option or a subcommand. Where the script offers nothing, the shell offers file names.
constexpr const char* bash_template = R"(_hydrant() {{
  local command="" word words="" current=${{COMP_WORDS[COMP_CWORD]}}
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case "$command $word" in {commands}) command+=" $word" ;; esac
  done
  case "$command ${{COMP_WORDS[COMP_CWORD-1]}}" in
{values}    *) case "$command ${{current:0:1}}" in
{words}    esac ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}}
complete -o default -F _hydrant hydrant
)";

constexpr const char* zsh_opening = R"(
whence compdef > /dev/null || { autoload -U compinit; compinit; }
autoload -U +X bashcompinit && bashcompinit
)";

// Returns the value that $command has in the script once this command has been typed.
std::string pattern_of(const CommandInfo& command) {
  return command.path.empty() ? "" : " " + command.path;
}

// Returns the names of the direct subcommands of `parent`, each after a space.
std::string commands_under(const CommandInfo& parent, const std::vector<CommandInfo>& all) {
  std::string words;
  for (const CommandInfo& each : all) {
    const std::string path = pattern_of(each);
    const std::size_t space = path.rfind(' ');
    if (!path.empty() && path.substr(0, space) == pattern_of(parent)) words += path.substr(space);
  }
  return words;
}

// Turns "{text,json}" into "text json". Returns an empty string for an option without choices.
std::string choices_of(const CommandInfo::Argument& option) {
  if (!option.value.starts_with('{')) return "";
  std::string words = option.value.substr(1, option.value.size() - 2);
  std::ranges::replace(words, ',', ' ');
  return words;
}

}  // namespace

std::string bash_completion() {
  const std::vector<CommandInfo> all = describe_commands();
  std::string commands;
  std::string values;
  std::string words;
  for (const CommandInfo& command : all) {
    const std::string pattern = pattern_of(command);
    if (!pattern.empty()) commands += fmt::format("{}'{}'", commands.empty() ? "" : "|", pattern);
    std::string options = "--help";
    for (const CommandInfo::Argument& argument : command.arguments) {
      if (!argument.is_option()) continue;
      options += " " + argument.name;
      if (argument.value.empty()) continue;
      values +=
          fmt::format("    '{} {}') words='{}' ;;\n", pattern, argument.name, choices_of(argument));
    }
    words += fmt::format("      '{} -') words='{}' ;;\n", pattern, options);
    if (const std::string under = commands_under(command, all); !under.empty()) {
      words += fmt::format("      '{0} '|'{0} '?) words='{1}' ;;\n", pattern, under);
    }
  }
  return fmt::format(fmt::runtime(bash_template), fmt::arg("commands", commands),
                     fmt::arg("values", values), fmt::arg("words", words));
}

std::string zsh_completion() {
  return zsh_opening + bash_completion();
}

}  // namespace hydrant::cli
