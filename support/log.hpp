// The operator's log, on standard error: one line for each change of state.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <fmt/core.h>

namespace hydrant {

// Escapes control characters, so that text from a user cannot forge a log line or send commands to
// a terminal.
std::string printable(std::string_view text);

namespace log {

enum class Level { info, warning, error };

// Sets the name by which later log lines identify this process. The name is the subcommand's.
void set_part(const std::string& part);

void write(Level level, std::string_view line);

template <typename... Args>
void info(fmt::format_string<Args...> text, Args&&... args) {
  write(Level::info, fmt::format(text, std::forward<Args>(args)...));
}

template <typename... Args>
void warning(fmt::format_string<Args...> text, Args&&... args) {
  write(Level::warning, fmt::format(text, std::forward<Args>(args)...));
}

template <typename... Args>
void error(fmt::format_string<Args...> text, Args&&... args) {
  write(Level::error, fmt::format(text, std::forward<Args>(args)...));
}

}  // namespace log
}  // namespace hydrant
