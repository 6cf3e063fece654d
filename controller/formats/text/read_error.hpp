// How the file readers report bad input. The first error ends the whole reading, so inside a reader
// it is thrown as a ReadError. Each reader's entry point turns it into a Result with
// `catch_read_error`, so that callers never see an exception.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "support/error.hpp"

namespace hydrant::formats {

struct ReadError {
  Error error;
};

// Calls `read`, and returns its value or the error that it threw.
template <typename Read>
Result<std::invoke_result_t<Read>> catch_read_error(Read read) {
  try {
    return read();
  } catch (ReadError& thrown) {
    return tl::unexpected(std::move(thrown.error));
  }
}

// The base class of everything that has a position in a file, such as a line, a cell or a value.
// Its functions throw a ReadError whose message starts with that position. The derived class
// supplies `where()`, which returns text such as "line 4: sites[1].pe", or an empty string for the
// file as a whole.
template <typename Derived>
class SourceLocation {
 public:
  [[noreturn]] void reject(Error error) const {
    const std::string place = static_cast<const Derived&>(*this).where();
    if (!place.empty()) error.message.insert(0, place + ": ");
    throw ReadError{std::move(error)};
  }
  template <typename... Args>
  [[noreturn]] void reject(ErrorKind kind, fmt::format_string<Args...> text, Args&&... args) const {
    reject(Error{kind, fmt::format(text, std::forward<Args>(args)...)});
  }
  template <typename... Args>
  [[noreturn]] void invalid(fmt::format_string<Args...> text, Args&&... args) const {
    reject(ErrorKind::invalid, text, std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[noreturn]] void malformed(fmt::format_string<Args...> text, Args&&... args) const {
    reject(ErrorKind::malformed, text, std::forward<Args>(args)...);
  }

  // Returns the result's value, or throws its error with this location in front.
  template <typename T>
  T unwrap(Result<T> result) const {
    if (!result) reject(std::move(result.error()));
    if constexpr (!std::is_void_v<T>) return std::move(*result);
  }
};

// A line of a file, counted from 1. Line 0 stands for the whole file.
class Line : public SourceLocation<Line> {
 public:
  explicit Line(std::size_t number = 0) : number_(number) {}

  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] std::string where() const {
    return number_ == 0 ? "" : fmt::format("line {}", number_);
  }

 private:
  std::size_t number_;
};

// The location of errors that belong to no particular line.
inline const Line whole_file;

}  // namespace hydrant::formats
