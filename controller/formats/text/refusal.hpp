// How a reader gives up. The first fault ends the whole reading, so inside a reader it unwinds;
// `attempt` turns it into a Result at the reader's edge, and no caller sees an exception.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "support/error.hpp"

namespace hydrant::formats {

struct Refusal {
  Error error;
};

template <typename Read>
Result<std::invoke_result_t<Read>> attempt(Read read) {
  try {
    return read();
  } catch (Refusal& refusal) {
    return tl::unexpected(std::move(refusal.error));
  }
}

// Somewhere in a file, which can take the blame for a fault. `Derived::where()` starts the message:
// "line 4: sites[1].pe", or nothing for the file as a whole.
template <typename Derived>
class Place {
 public:
  [[noreturn]] void refuse(Error error) const {
    const std::string place = static_cast<const Derived&>(*this).where();
    if (!place.empty()) error.message.insert(0, place + ": ");
    throw Refusal{std::move(error)};
  }
  template <typename... Args>
  [[noreturn]] void refuse(ErrorKind kind, fmt::format_string<Args...> text, Args&&... args) const {
    refuse(Error{kind, fmt::format(text, std::forward<Args>(args)...)});
  }
  template <typename... Args>
  [[noreturn]] void invalid(fmt::format_string<Args...> text, Args&&... args) const {
    refuse(ErrorKind::invalid, text, std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[noreturn]] void malformed(fmt::format_string<Args...> text, Args&&... args) const {
    refuse(ErrorKind::malformed, text, std::forward<Args>(args)...);
  }

  // The value of a result, whose error would be this place's fault.
  template <typename T>
  T take(Result<T> result) const {
    if (!result) refuse(std::move(result.error()));
    if constexpr (!std::is_void_v<T>) return std::move(*result);
  }
};

class Line : public Place<Line> {
 public:
  explicit Line(std::size_t number = 0) : number_(number) {}

  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] std::string where() const {
    return number_ == 0 ? "" : fmt::format("line {}", number_);
  }

 private:
  std::size_t number_;
};

inline const Line whole_file;

}  // namespace hydrant::formats
