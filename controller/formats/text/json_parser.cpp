// Parses JSON into a Document, with nlohmann's SAX parser.
#include <iterator>

#include <nlohmann/json.hpp>

#include "controller/formats/text/document.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

struct Progress {
  std::size_t line = 1;     // the line of the last character that was read
  bool ended_line = false;  // whether the last character read was a line feed
};

// Feeds characters to the parser and counts lines, because the parser does not give its position.
struct CountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  const char* at;
  Progress* progress;

  // Replaces a NUL with U+0001. The parser would take a NUL for the end of the text and accept what
  // came before it, whereas it rejects U+0001 anywhere outside a comment.
  char operator*() const { return *at == '\0' ? '\1' : *at; }
  CountingIterator& operator++() {
    progress->line += progress->ended_line ? 1 : 0;
    progress->ended_line = *at == '\n';
    ++at;
    return *this;
  }
  friend bool operator==(CountingIterator, CountingIterator) = default;
};

// Turns the library's error into a short message, without its preamble and its echo of the input.
std::string cause_of(const nlohmann::json::exception& error, std::string_view token) {
  constexpr int number_overflow = 406;
  if (error.id == number_overflow) return fmt::format("the number {} is too large", excerpt(token));
  std::string_view message = error.what();
  message = message.substr(0, message.find("; last read"));
  if (const auto dash = message.find(" - "); dash != std::string_view::npos) {
    message.remove_prefix(dash + 3);
  }
  if (message == "invalid literal" && token.ends_with('N')) return "NaN is not a number";
  if (token.ends_with('I')) return "an infinite number is not valid JSON";
  if (message.find("U+0001") != std::string_view::npos) return "text may not have a NUL byte in it";
  return fmt::format("not valid JSON: {}", message);
}

// Receives the SAX parser's events and adds them to a Document. The library dictates the names of
// the public functions.
class JsonEvents {
 public:
  JsonEvents(Document& document, const Progress& progress)
      : document_(document), progress_(progress) {}

  bool null() { return add(Kind::null, ""); }
  bool boolean(bool value) { return add(Kind::boolean, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(Kind::number, std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(Kind::number, std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) { return add(Kind::number, text); }
  bool string(const std::string& text) { return add(Kind::text, text); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Kind::list); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool key(const std::string& key) {
    key_ = key;
    return true;
  }
  bool parse_error(std::size_t /*offset*/, const std::string& token,
                   const nlohmann::json::exception& error) {
    document_.reject_syntax(key_, progress_.line, cause_of(error, token));
  }

 private:
  bool add(Kind kind, std::string_view content) {
    document_.add(kind, key_, content, progress_.line);
    key_.clear();
    return true;
  }
  bool open(Kind kind) {
    document_.open(kind, key_, progress_.line);
    key_.clear();
    return true;
  }
  bool close() {
    document_.close();
    return true;
  }

  Document& document_;
  const Progress& progress_;
  std::string key_;
};

}  // namespace

bool looks_like_json(std::string_view text) {
  text = trim(text);
  // A table's title may start with a bracket too: "[Draft] Links".
  if (text.starts_with('[')) return text.size() == 1 || !is_letter(text[1]);
  return text.starts_with('{') || text.starts_with("//") || text.starts_with("/*");
}

Document parse_json(std::string_view text) {
  Document document;
  Progress progress;
  JsonEvents events(document, progress);
  nlohmann::json::sax_parse(CountingIterator{text.data(), &progress},
                            CountingIterator{text.data() + text.size(), &progress}, &events,
                            nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return document;
}

}  // namespace hydrant::formats
