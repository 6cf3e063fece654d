// hydrant completion: a script that lets a shell complete commands, options and their choices.
#include <algorithm>

#include "cli/common/command.hpp"
#include "cli/common/outline.hpp"

namespace hydrant::cli {
namespace {

// Where it offers nothing, the shell offers file names.
constexpr const char* script = R"(_hydrant() {{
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

struct Arguments {
  std::string shell = "bash";
};

std::string pattern_of(const Outline& command) {
  return command.path.empty() ? "" : " " + command.path;
}

std::string commands_under(const Outline& parent, const std::vector<Outline>& all) {
  std::string words;
  for (const Outline& each : all) {
    const std::string path = pattern_of(each);
    const std::size_t space = path.rfind(' ');
    if (!path.empty() && path.substr(0, space) == pattern_of(parent)) words += path.substr(space);
  }
  return words;
}

std::string choices_of(const Outline::Argument& option) {
  if (!option.value.starts_with('{')) return "";
  std::string words = option.value.substr(1, option.value.size() - 2);
  std::ranges::replace(words, ',', ' ');
  return words;
}

Result<Exit> run(const Arguments& arguments) {
  const std::vector<Outline> all = outline_of_program();
  std::string commands;
  std::string values;
  std::string words;
  for (const Outline& command : all) {
    const std::string pattern = pattern_of(command);
    if (!pattern.empty()) commands += fmt::format("{}'{}'", commands.empty() ? "" : "|", pattern);
    std::string options = "--help";
    for (const Outline::Argument& argument : command.arguments) {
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
  if (arguments.shell == "zsh") fmt::print("{}", zsh_opening);
  fmt::print(fmt::runtime(script), fmt::arg("commands", commands), fmt::arg("values", values),
             fmt::arg("words", words));
  return Exit::done;
}

const Subcommand completion(
    "completion", "Print a script for shell completion", [](Command command) {
      command.choice("SHELL", command.runs(run).shell, {"bash", "zsh"}, "The shell");
      command.example("source <(hydrant completion bash)");
    });

}  // namespace
}  // namespace hydrant::cli
