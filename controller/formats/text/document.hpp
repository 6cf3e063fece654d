// A parsed file of JSON, XML or GML, as one compact tree whose values know their place. Its size
// and depth are bounded while it is built, so no input can exhaust memory or the stack.
#pragma once

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/refusal.hpp"
#include "controller/model/bandwidth.hpp"

namespace hydrant::formats {

// About as many as the densest meaningful file of limits::input_bytes holds.
inline constexpr std::size_t most_values = 4'000'000;

enum class Kind : std::uint8_t { null, boolean, number, text, list, object };

class Document;

// One value of a document, which must outlive it. What a typed accessor does not find, it refuses.
class Value : public Place<Value> {
 public:
  struct Iterator {
    const Document* document;
    std::uint32_t index;
    Value operator*() const { return {*document, index}; }
    void operator++();
    friend bool operator==(Iterator, Iterator) = default;
  };

  Value(const Document& document, std::uint32_t index) : document_(&document), index_(index) {}

  [[nodiscard]] Kind kind() const;
  [[nodiscard]] std::string_view key() const;
  // A scalar as it was written, or the text in an XML element.
  [[nodiscard]] std::string_view content() const;
  [[nodiscard]] Line line() const;
  [[nodiscard]] std::string where() const;

  // The members of an object, or the items of a list.
  [[nodiscard]] Iterator begin() const { return {document_, index_ + 1}; }
  [[nodiscard]] Iterator end() const;
  [[nodiscard]] std::size_t size() const;

  // The first member with this key. To `find` and `get`, one that is null is absent.
  [[nodiscard]] std::optional<Value> member(std::string_view key) const;
  [[nodiscard]] std::optional<Value> find(std::string_view key) const;
  [[nodiscard]] Value get(std::string_view key) const;
  [[nodiscard]] std::vector<Value> all(std::string_view key) const;

  // Insists on an object that has no other fields than these, and none of them twice.
  void allow_fields(std::initializer_list<std::string_view> known,
                    std::span<const std::string_view> ignored = {}) const;

  [[nodiscard]] Value object() const;
  [[nodiscard]] Value list() const;
  // A list within a limit. `what` is for the refusal: "sites".
  [[nodiscard]] Value list(std::size_t most, std::string_view what) const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string_view text() const;
  [[nodiscard]] std::string name() const;  // see checked_name
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double number(double least, double most) const;
  [[nodiscard]] std::int64_t whole_number(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] Bandwidth rate() const;  // from Mbit/s

 private:
  void expect(Kind wanted) const;

  const Document* document_;
  std::uint32_t index_;
};

class Document {
 public:
  [[nodiscard]] Value root() const { return {*this, 0}; }

  // A parser calls these in the order of the file.
  void add(Kind kind, std::string_view key, std::string_view content, std::size_t line);
  void open(Kind kind, std::string_view key, std::size_t line);
  void close(std::string_view content = {});
  [[nodiscard]] std::size_t depth() const { return open_.size(); }

  // Gives up on a file that cannot be parsed further, and blames the value that was being read.
  [[noreturn]] void abandon(std::string_view key, std::size_t line, std::string_view cause);

 private:
  friend class Value;

  struct Span {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
  };
  struct Entry {
    Span key;
    Span content;
    std::uint32_t line;
    std::uint32_t end;  // one past its last descendant
    Kind kind;
  };

  Span store(std::string_view text);
  [[nodiscard]] std::string_view stored(Span span) const {
    return {texts_.data() + span.start, span.size};
  }

  std::deque<Entry> entries_;  // in the order of the file
  std::string texts_;
  std::vector<std::uint32_t> open_;
};

// These take decoded text, and refuse what they cannot parse.
Document parse_json(std::string_view text);
// An element is an object under its local name, and an attribute a member "@name".
Document parse_xml(std::string_view text);
// The file is an object whose keys may repeat, and every scalar is text.
Document parse_gml(std::string_view text);

// What the text starts like, which is no promise that it parses.
bool looks_like_json(std::string_view text);
bool looks_like_xml(std::string_view text);
bool looks_like_gml(std::string_view text);

}  // namespace hydrant::formats
