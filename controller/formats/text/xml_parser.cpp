// Parses XML into a Document with Expat. The text is fed in chunks, so that parsing stops as soon
// as a limit is exceeded.
#include <algorithm>
#include <exception>
#include <memory>

#include <expat.h>

#include "controller/formats/text/document.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

// A tag's length needs its own limit. Expat buffers a whole tag with all of its attributes before
// it reports any of them, so the Document's limits would apply too late.
constexpr std::size_t longest_tag = std::size_t{1} << 20;
constexpr std::size_t chunk_bytes = longest_tag / 4;

std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

// Parses one XML text. It rejects entity declarations and references to entities other than XML's
// own, so a document cannot expand itself or read other files.
class XmlParser {
 public:
  XmlParser() {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), handler<&XmlParser::start>, handler<&XmlParser::end>);
    XML_SetCharacterDataHandler(parser_.get(), handler<&XmlParser::characters>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), handler<&XmlParser::doctype>);
    XML_SetDefaultHandler(parser_.get(), handler<&XmlParser::other>);
  }

  Document parse(std::string_view text) && {
    // Expat requires the XML declaration at the very start, but people leave blank lines above it.
    const std::string_view blank = text.substr(0, text.find('<'));
    if (trim(blank).empty()) {
      lines_skipped_ = static_cast<std::size_t>(std::ranges::count(blank, '\n'));
      text.remove_prefix(blank.size());
    }
    do {
      const std::string_view chunk = text.substr(0, chunk_bytes);
      text.remove_prefix(chunk.size());
      feed(chunk, text.empty());
    } while (!text.empty());
    return std::move(document_);
  }

 private:
  // Adapts a member function to an Expat callback. An exception must not unwind through Expat's C
  // code, so it is stored here and rethrown by `feed`.
  template <auto Method, typename... Args>
  static void handler(void* data, Args... args) {
    auto& self = *static_cast<XmlParser*>(data);
    if (self.thrown_) return;
    self.unreported_bytes_ = 0;
    try {
      (self.*Method)(args...);
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  void feed(std::string_view chunk, bool is_last) {
    unreported_bytes_ += chunk.size();
    const XML_Status status =
        XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()), is_last ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK) {
      const XML_Error code = XML_GetErrorCode(parser_.get());
      Line(line()).malformed("not valid XML: {}", code == XML_ERROR_NO_ELEMENTS
                                                      ? "the text ends too soon"
                                                      : XML_ErrorString(code));
    }
    if (unreported_bytes_ > longest_tag) {
      Line(line()).reject(ErrorKind::too_large, "a tag or comment is past the limit of {} MiB",
                          longest_tag >> 20);
    }
  }

  [[nodiscard]] std::size_t line() const {
    return lines_skipped_ + XML_GetCurrentLineNumber(parser_.get());
  }

  void start(const char* name, const char** attributes) {
    const std::size_t at = line();
    document_.open(Kind::object, local_name(name), at);
    for (; *attributes != nullptr; attributes += 2) {
      document_.add(Kind::text, std::string("@") + attributes[0], attributes[1], at);
    }
    texts_.emplace_back();
  }
  void end(const char* /*name*/) {
    document_.close(trim(texts_.back()));
    texts_.pop_back();
  }
  void characters(const char* text, int size) {
    const std::string_view piece(text, static_cast<std::size_t>(size));
    if (!texts_.back().empty() || !trim(piece).empty()) texts_.back() += piece;
  }
  void doctype(const char* /*name*/, const char* /*system*/, const char* /*id*/, int declares) {
    if (declares != 0) {
      Line(line()).malformed("a DOCTYPE may declare nothing: XML entities are not expanded");
    }
  }
  // Receives whatever no other handler takes, which includes references to undeclared entities.
  void other(const char* text, int /*size*/) {
    if (*text == '&') Line(line()).malformed("XML entities are not expanded");
  }

  // Expat is told to read UTF-8 whatever the XML declaration says, because `decode_text` has
  // already converted the text.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  Document document_;
  std::vector<std::string> texts_;  // for each open element, the text that has been read in it
  std::size_t lines_skipped_ = 0;
  std::size_t unreported_bytes_ = 0;  // bytes fed since Expat last called a handler
  std::exception_ptr thrown_;
};

}  // namespace

bool looks_like_xml(std::string_view text) {
  return trim(text).starts_with('<');
}

Document parse_xml(std::string_view text) {
  return XmlParser().parse(text);
}

}  // namespace hydrant::formats
