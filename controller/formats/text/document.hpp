// A parsed JSON, XML or GML file, as one compact tree in which every value knows its line. The
// tree's size and depth are limited while it is built, so no input can exhaust memory or the stack.
#pragma once

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/read_error.hpp"
#include "controller/model/bandwidth.hpp"

namespace hydrant::formats {

// The most values that a Document may hold. A real file of the largest size that is allowed
// (limits::input_bytes) has at most about this many.
inline constexpr std::size_t max_values = 4'000'000;

enum class Kind : std::uint8_t { null, boolean, number, text, list, object };

class Document;

// A small handle to one value of a Document, which must outlive it. A reader walks the tree with it
// and asks for the types that it expects. An accessor that finds something else throws a ReadError
// whose message starts with the value's line and path.
class Value : public SourceLocation<Value> {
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
  // Returns the value's key in its object. Items of a list have an empty key.
  [[nodiscard]] std::string_view key() const;
  // Returns a scalar's text, or the text inside an XML element.
  [[nodiscard]] std::string_view content() const;
  [[nodiscard]] Line line() const;
  // Returns the line and the path for a message, such as "line 4: sites[1].pe".
  [[nodiscard]] std::string where() const;

  // These iterate over the members of an object, or the items of a list. `size` takes linear time.
  [[nodiscard]] Iterator begin() const { return {document_, index_ + 1}; }
  [[nodiscard]] Iterator end() const;
  [[nodiscard]] std::size_t size() const;

  // Returns the first member with this key, even if its value is null.
  [[nodiscard]] std::optional<Value> member(std::string_view key) const;
  // Like `member`, but treats a null value as absent.
  [[nodiscard]] std::optional<Value> find(std::string_view key) const;
  // Like `find`, but throws a ReadError if the member is absent or this value is not an object.
  [[nodiscard]] Value get(std::string_view key) const;
  // Returns every member with this key. Keys can repeat in XML and GML.
  [[nodiscard]] std::vector<Value> all(std::string_view key) const;

  // Throws a ReadError unless this is an object whose keys are all in `known` or `ignored`, with no
  // key given twice. Only the `known` keys are suggested as corrections.
  void allow_fields(std::initializer_list<std::string_view> known,
                    std::span<const std::string_view> ignored = {}) const;

  // These check the value's type, and then return the value itself or its content.
  [[nodiscard]] Value object() const;
  [[nodiscard]] Value list() const;
  // Like `list`, but also checks that there are at most `max` items. `what` is the error message's
  // word for the items, such as "sites".
  [[nodiscard]] Value list(std::size_t max, std::string_view what) const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string_view text() const;
  // Returns the text, and throws a ReadError unless `checked_name` accepts it as a name.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double number(double min, double max) const;
  [[nodiscard]] std::int64_t whole_number(std::int64_t min, std::int64_t max) const;
  // Reads the value as a number of Mbit/s.
  [[nodiscard]] Bandwidth rate() const;

 private:
  void expect(Kind wanted) const;

  const Document* document_;
  std::uint32_t index_;
};

// Owns the values of one parsed file. A parser builds it with `add`, `open` and `close`, and a
// reader then walks it from `root`. The values are stored in the order of the file, each followed
// by its descendants, and all of their text is kept in one string.
class Document {
 public:
  [[nodiscard]] Value root() const { return {*this, 0}; }

  // A parser calls these in the order of the file. `add` appends a scalar, and `open` starts a list
  // or an object that lasts until the matching `close`.
  void add(Kind kind, std::string_view key, std::string_view content, std::size_t line);
  void open(Kind kind, std::string_view key, std::size_t line);
  void close(std::string_view content = {});
  [[nodiscard]] std::size_t depth() const { return open_.size(); }

  // Throws a ReadError for a syntax error. The message gives the path of the value that was being
  // read, whose key is `key`.
  [[noreturn]] void reject_syntax(std::string_view key, std::size_t line, std::string_view cause);

 private:
  friend class Value;

  // A range of `texts_`.
  struct Span {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
  };
  struct Entry {
    Span key;
    Span content;
    std::uint32_t line;
    std::uint32_t end;  // the index just past this entry's last descendant
    Kind kind;
  };

  Span store(std::string_view text);
  [[nodiscard]] std::string_view stored(Span span) const {
    return {texts_.data() + span.start, span.size};
  }

  std::deque<Entry> entries_;  // in the order of the file
  std::string texts_;
  std::vector<std::uint32_t> open_;  // the entries that are not yet closed, outermost first
};

// The parsers take text from `decode_text`, and throw a ReadError if they cannot parse it.
Document parse_json(std::string_view text);
// An element becomes an object whose key is its local name. An attribute becomes a member "@name".
Document parse_xml(std::string_view text);
// The whole file becomes an object whose keys may repeat. Every scalar has the kind `text`.
Document parse_gml(std::string_view text);

// These guess the format from the start of the text. They do not check that the text parses.
bool looks_like_json(std::string_view text);
bool looks_like_xml(std::string_view text);
bool looks_like_gml(std::string_view text);

}  // namespace hydrant::formats
