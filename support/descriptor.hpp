// Ownership of a file descriptor, and the text of a system call's error.
#pragma once

#include <string>
#include <system_error>
#include <utility>

#include <unistd.h>

namespace hydrant {

// Owns a file descriptor, and closes it on destruction. A negative number means that it is not
// open, so the result of a failed system call can be wrapped before it is checked.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

// Returns the message for the current `errno`.
inline std::string system_error_text() {
  return std::generic_category().message(errno);
}

}  // namespace hydrant
