// Parses GML into a Document. GML is a list of keys and values, where a value is a number, a quoted
// string or another list in square brackets.
#include <algorithm>
#include <charconv>

#include "controller/formats/text/document.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

constexpr std::string_view spaces = " \t\n";

// GML is ASCII, and writes the rest of ISO 8859-1 as HTML entities. These are the entities' names
// in the order of their code points, from U+00C0.
constexpr std::string_view latin_letters =
    "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute "
    "Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml "
    "Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc "
    "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave "
    "uacute ucirc uuml yacute thorn yuml";

// Returns the character of an entity, given the text between its '&' and its ';'.
std::optional<char32_t> character_named(std::string_view name) {
  if (name.starts_with('#')) {
    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    const char* const end = name.data() + name.size();
    std::uint32_t code = 0;
    const auto parsed =
        std::from_chars(name.data() + (is_hex ? 2 : 1), end, code, is_hex ? 16 : 10);
    return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(code) : std::nullopt;
  }
  if (name == "amp") return '&';
  if (name == "quot") return '"';
  if (name == "apos") return '\'';
  if (name == "lt") return '<';
  if (name == "gt") return '>';
  char32_t code = U'\u00c0';
  for (std::string_view names = latin_letters; name.size() > 2 && !names.empty(); ++code) {
    if (take_until(names, " ") == name) return code;
  }
  return std::nullopt;
}

// Replaces entities with their characters. Keeps an '&' that starts no known entity, as in a URL.
std::string unescaped(std::string_view text) {
  constexpr std::size_t longest_entity = 10;
  std::string plain;
  for (auto at = text.find('&'); at != std::string_view::npos; at = text.find('&')) {
    plain += text.substr(0, at);
    text.remove_prefix(at + 1);
    const std::size_t end = text.substr(0, longest_entity).find(';');
    const auto character =
        end == std::string_view::npos ? std::nullopt : character_named(text.substr(0, end));
    append_utf8(plain, character.value_or('&'));
    if (character) text.remove_prefix(end + 1);
  }
  plain += text;
  return plain;
}

// Parses one GML text. It does not recurse, because the Document keeps track of the open lists.
class GmlParser {
 public:
  explicit GmlParser(std::string_view text) : rest_(text) {}

  Document parse() && {
    document_.open(Kind::object, "", line_);
    while (skip_to_token()) {
      if (rest_.starts_with(']')) {
        if (document_.depth() == 1) Line(line_).malformed("this ']' closes nothing");
        document_.close();
        advance(1);
      } else {
        read_pair();
      }
    }
    if (document_.depth() > 1) document_.reject_syntax("", line_, "the text ends before its ']'");
    document_.close();
    return std::move(document_);
  }

 private:
  // Consumes up to `size` bytes and returns them. Each line feed among them advances `line_`.
  std::string_view advance(std::size_t size) {
    const std::string_view passed = rest_.substr(0, size);
    line_ += static_cast<std::size_t>(std::ranges::count(passed, '\n'));
    rest_.remove_prefix(passed.size());
    return passed;
  }

  // Skips white space and comments, and returns false at the end of the text.
  bool skip_to_token() {
    while (true) {
      advance(rest_.find_first_not_of(spaces));
      if (!rest_.starts_with('#')) return !rest_.empty();
      advance(rest_.find('\n'));
    }
  }

  std::string_view read_word() { return advance(rest_.find_first_of(" \t\n[]\"")); }

  void read_pair() {
    const std::size_t line = line_;
    if (!is_letter(rest_.front()) && rest_.front() != '_') {
      Line(line).malformed("expected a GML key, but found {}", quote(take_until(rest_, spaces)));
    }
    const std::string_view key = read_word();
    if (!skip_to_token() || rest_.starts_with(']')) {
      document_.reject_syntax(key, line, "the key has no value");
    }
    if (rest_.starts_with('[')) {
      advance(1);
      document_.open(Kind::object, key, line);
    } else if (rest_.starts_with('"')) {
      const std::size_t closing = rest_.find('"', 1);
      if (closing == std::string_view::npos) {
        document_.reject_syntax(key, line, "a quote is opened and never closed");
      }
      const std::string_view with_quotes = advance(closing + 1);
      document_.add(Kind::text, key, unescaped(with_quotes.substr(1, closing - 1)), line);
    } else {
      document_.add(Kind::text, key, read_word(), line);
    }
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  Document document_;
};

}  // namespace

bool looks_like_gml(std::string_view text) {
  // Look for "graph [" near the start. Comments and keys such as "Creator" may come before it.
  constexpr std::string_view word = "graph";
  const std::string_view start = text.substr(0, 1 << 16);
  for (auto at = start.find(word); at != std::string_view::npos; at = start.find(word, at + 1)) {
    const bool starts_word = at == 0 || spaces.find(start[at - 1]) != std::string_view::npos;
    if (starts_word && trim(start.substr(at + word.size(), 80)).starts_with('[')) return true;
  }
  return false;
}

Document parse_gml(std::string_view text) {
  return GmlParser(text).parse();
}

}  // namespace hydrant::formats
