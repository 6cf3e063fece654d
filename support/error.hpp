// Expected failures, as values. The REST layer maps a kind to a status, and the CLI to an exit
// code.
#pragma once

#include <string>
#include <utility>

#include <fmt/core.h>
#include <tl/expected.hpp>

namespace hydrant {

enum class ErrorKind {
  malformed,    // cannot be parsed
  invalid,      // parsed, but makes no sense
  too_large,    // past a stated limit
  not_found,    // names something that does not exist
  conflict,     // is right in itself, but clashes with what exists
  forbidden,    // is not the caller's to do
  outdated,     // rests on a version that has since changed
  unavailable,  // may work later
  failed,       // was tried, and did not work
};

struct Error {
  ErrorKind kind;
  std::string message;  // the place and the cause, in one line
};

template <typename T = void>
using Result = tl::expected<T, Error>;

template <typename... Args>
[[nodiscard]] tl::unexpected<Error> fail(ErrorKind kind, fmt::format_string<Args...> text,
                                         Args&&... args) {
  return tl::unexpected(Error{kind, fmt::format(text, std::forward<Args>(args)...)});
}

// Hands the error of a failed result on to the caller.
template <typename T>
[[nodiscard]] tl::unexpected<Error> pass_on(const Result<T>& failed) {
  return tl::unexpected(failed.error());
}

}  // namespace hydrant
