// Expected failures are returned as values. The REST API maps an error's kind to an HTTP status,
// and the command line maps it to an exit code.
#pragma once

#include <string>
#include <utility>

#include <fmt/core.h>
#include <tl/expected.hpp>

namespace hydrant {

enum class ErrorKind {
  malformed,    // the input cannot be parsed
  invalid,      // the input parses, but its content is wrong
  too_large,    // the input exceeds a documented limit
  not_found,    // the request names something that does not exist
  conflict,     // the request is valid, but clashes with the current state
  forbidden,    // the caller is not allowed to do this
  outdated,     // the request is based on a version that has since changed
  unavailable,  // the request may succeed later
  failed,       // the operation was tried, and did not work
};

struct Error {
  ErrorKind kind;
  std::string message;  // the place and the cause, in one line
};

template <typename T = void>
using Result = tl::expected<T, Error>;

// Makes an error with a formatted message, which converts to any Result: `return fail(...);`.
template <typename... Args>
[[nodiscard]] tl::unexpected<Error> fail(ErrorKind kind, fmt::format_string<Args...> text,
                                         Args&&... args) {
  return tl::unexpected(Error{kind, fmt::format(text, std::forward<Args>(args)...)});
}

// Returns the error of a failed result in a form that converts to a Result of any other type. It is
// used as in `if (!result) return pass_on(result);`.
template <typename T>
[[nodiscard]] tl::unexpected<Error> pass_on(const Result<T>& failed) {
  return tl::unexpected(failed.error());
}

}  // namespace hydrant
