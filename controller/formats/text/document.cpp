#include "controller/formats/text/document.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "controller/formats/text/names.hpp"
#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

std::string_view describe(Kind kind) {
  constexpr std::array names{"null", "true or false", "a number", "text", "a list", "an object"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace

Document::Span Document::store(std::string_view text) {
  const Span span{static_cast<std::uint32_t>(texts_.size()),
                  static_cast<std::uint32_t>(text.size())};
  texts_ += text;
  return span;
}

void Document::add(Kind kind, std::string_view key, std::string_view content, std::size_t line) {
  if (entries_.size() == max_values) {
    Line(line).reject(ErrorKind::too_large, "the input is past the limit of {} values", max_values);
  }
  entries_.push_back({store(key), store(content), static_cast<std::uint32_t>(line),
                      static_cast<std::uint32_t>(entries_.size() + 1), kind});
}

void Document::open(Kind kind, std::string_view key, std::size_t line) {
  if (depth() == limits::nesting) {
    Line(line).reject(ErrorKind::too_large, "the nesting is past the limit of {} deep",
                      limits::nesting);
  }
  open_.push_back(static_cast<std::uint32_t>(entries_.size()));
  add(kind, key, {}, line);
}

void Document::close(std::string_view content) {
  Entry& entry = entries_[open_.back()];
  entry.content = store(content);
  entry.end = static_cast<std::uint32_t>(entries_.size());
  open_.pop_back();
}

void Document::reject_syntax(std::string_view key, std::size_t line, std::string_view cause) {
  add(Kind::null, key, {}, line);
  while (depth() > 0) close();
  Value(*this, static_cast<std::uint32_t>(entries_.size() - 1)).malformed("{}", cause);
}

void Value::Iterator::operator++() {
  // The next sibling follows this value's last descendant.
  const Value current = **this;
  index = current.end().index;
}

Kind Value::kind() const {
  return document_->entries_[index_].kind;
}

std::string_view Value::key() const {
  return document_->stored(document_->entries_[index_].key);
}

std::string_view Value::content() const {
  return document_->stored(document_->entries_[index_].content);
}

Line Value::line() const {
  return Line(document_->entries_[index_].line);
}

Value::Iterator Value::end() const {
  return {document_, document_->entries_[index_].end};
}

std::size_t Value::size() const {
  std::size_t count = 0;
  for (Iterator child = begin(); child != end(); ++child) ++count;
  return count;
}

std::string Value::where() const {
  // Values do not store their parent, so walk down from the root through the children that contain
  // this value.
  std::string path;
  for (Value at = document_->root(); at.index_ < index_ && index_ < at.end().index;) {
    Iterator child = at.begin();
    std::size_t position = 0;
    for (; (*child).end().index <= index_; ++child) ++position;
    if (at.kind() == Kind::list) {
      path += fmt::format("[{}]", position);
    } else if (!(*child).key().empty()) {
      path += (path.empty() ? "" : ".") + excerpt((*child).key());
    }
    at = *child;
  }
  return path.empty() ? line().where() : fmt::format("{}: {}", line().where(), path);
}

std::optional<Value> Value::member(std::string_view key) const {
  for (const Value child : *this) {
    if (child.key() == key) return child;
  }
  return std::nullopt;
}

std::optional<Value> Value::find(std::string_view key) const {
  const auto found = member(key);
  return found && found->kind() != Kind::null ? found : std::nullopt;
}

Value Value::get(std::string_view key) const {
  const auto found = object().find(key);
  if (!found) invalid("'{}' is missing", key);
  return *found;
}

std::vector<Value> Value::all(std::string_view key) const {
  std::vector<Value> found;
  for (const Value child : *this) {
    if (child.key() == key) found.push_back(child);
  }
  return found;
}

void Value::allow_fields(std::initializer_list<std::string_view> known,
                         std::span<const std::string_view> ignored) const {
  for (const Value field : object()) {
    if (std::ranges::count(known, field.key()) + std::ranges::count(ignored, field.key()) == 0) {
      field.invalid("unknown field {}{}", quote(field.key()), suggestion(field.key(), known));
    }
    if (member(field.key())->index_ != field.index_) field.invalid("the field is given twice");
  }
}

void Value::expect(Kind wanted) const {
  if (kind() == wanted) return;
  const bool is_scalar = kind() == Kind::text || kind() == Kind::number || kind() == Kind::boolean;
  if (!is_scalar) invalid("expected {}, but found {}", describe(wanted), describe(kind()));
  invalid("expected {}, but found {}", describe(wanted),
          kind() == Kind::text ? "the text " + quote(content()) : excerpt(content()));
}

Value Value::object() const {
  expect(Kind::object);
  return *this;
}

Value Value::list() const {
  expect(Kind::list);
  return *this;
}

Value Value::list(std::size_t max, std::string_view what) const {
  if (list().size() > max) {
    reject(ErrorKind::too_large, "{} {} are past the limit of {}", size(), what, max);
  }
  return *this;
}

bool Value::boolean() const {
  expect(Kind::boolean);
  return content() == "true";
}

std::string_view Value::text() const {
  expect(Kind::text);
  return content();
}

std::string Value::name() const {
  return unwrap(checked_name(text()));
}

std::vector<std::string> Value::names() const {
  std::vector<std::string> found;
  for (const Value item : list(limits::links, "names")) found.push_back(item.name());
  return found;
}

double Value::number() const {
  expect(Kind::number);
  return unwrap(parse_number(content()));
}

double Value::number(double min, double max) const {
  return unwrap(within(number(), min, max));
}

std::int64_t Value::whole_number(std::int64_t min, std::int64_t max) const {
  const double value = number(static_cast<double>(min), static_cast<double>(max));
  if (value != std::floor(value)) invalid("{} is not a whole number", value);
  // As a double, a large upper bound may have been rounded up past what an int64 holds.
  return value >= static_cast<double>(max) ? max : static_cast<std::int64_t>(value);
}

Bandwidth Value::rate() const {
  return unwrap(Bandwidth::from_mbps(number()));
}

}  // namespace hydrant::formats
