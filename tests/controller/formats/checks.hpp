// The checks that the tests of all readers share, on the messages of errors and on notes.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "support/error.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

// Pairs of an input and a part of the error message that it should cause.
using Cases = std::vector<std::pair<std::string, std::string>>;

// Returns the result's value, or fails the test by throwing its error.
template <typename T>
T must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return std::move(*result);
}

// Succeeds if the result is an error of this kind whose message contains `words`.
template <typename T>
testing::AssertionResult refused(const Result<T>& result, ErrorKind kind, std::string_view words) {
  if (result) return testing::AssertionFailure() << "accepted, rather than: " << words;
  const Error& error = result.error();
  if (error.kind == kind && error.message.find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "kind " << static_cast<int>(error.kind) << ", \""
                                     << error.message << "\", rather than: " << words;
}

template <typename Read>
void expect_refusals(ErrorKind kind, Read read, const Cases& cases) {
  for (const auto& [input, words] : cases) {
    EXPECT_TRUE(refused(read(input), kind, words)) << input.substr(0, 300);
  }
}

// Succeeds if one of the notes contains `words`.
inline testing::AssertionResult noted(const std::vector<std::string>& notes,
                                      std::string_view words) {
  for (const std::string& note : notes) {
    if (note.find(words) != std::string::npos) return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << words << " is not in " << testing::PrintToString(notes);
}

// Returns `times` copies of `pattern`, with each '@' replaced by the copy's number, from 0.
inline std::string repeat(std::string_view pattern, std::size_t times) {
  std::string text;
  for (std::size_t i = 0; i < times; ++i) {
    for (const char c : pattern) {
      if (c == '@') {
        text += std::to_string(i);
      } else {
        text += c;
      }
    }
  }
  return text;
}

}  // namespace hydrant::test
