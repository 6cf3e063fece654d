#include "controller/formats/text/text.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include <unicode/ucnv.h>
#include <unicode/utf8.h>

#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

using namespace std::string_view_literals;

// The bytes with which a kind of file starts.
struct Signature {
  std::string_view start;
  const char* name;  // ICU's name of the encoding, or a description for the user
};

// UTF-32LE must come before UTF-16LE, because its mark starts with the mark of UTF-16LE.
constexpr std::array byte_order_marks{
    Signature{"\xef\xbb\xbf", "UTF-8"}, Signature{"\xff\xfe\0\0"sv, "UTF-32LE"},
    Signature{"\0\0\xfe\xff"sv, "UTF-32BE"}, Signature{"\xff\xfe", "UTF-16LE"},
    Signature{"\xfe\xff", "UTF-16BE"}};

constexpr std::array binary_files{
    Signature{"PK\3\4", "a workbook or a ZIP archive: save it as CSV, or unpack it"},
    Signature{"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"},
    Signature{"\x1f\x8b", "compressed with gzip: unpack it first"},
    Signature{"%PDF-", "a PDF document, not text"}};

bool is_ascii(char c) {
  return static_cast<unsigned char>(c) < 0x80;
}

// Returns the number of the line on which `text` ends.
std::size_t line_after(std::string_view text) {
  return 1 + static_cast<std::size_t>(std::ranges::count(text, '\n'));
}

// The result of checking bytes as UTF-8.
struct Utf8Scan {
  std::optional<std::size_t> first_error;
  std::size_t errors = 0;
  std::size_t wide_characters = 0;  // valid characters of more than one byte
};

Utf8Scan scan_utf8(std::string_view bytes) {
  Utf8Scan scan;
  const char* const data = bytes.data();
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t start = at;
    UChar32 character = 0;
    U8_NEXT(data, at, bytes.size(), character);
    if (character >= 0x80) ++scan.wide_characters;
    if (character >= 0) continue;
    if (scan.errors == 0) scan.first_error = start;
    ++scan.errors;
  }
  return scan;
}

// Converts from the named encoding to UTF-8, and fails at the first invalid byte.
Result<std::string> convert(std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer from(ucnv_open(encoding.c_str(), &status));
  const icu::LocalUConverterPointer to(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  if (U_FAILURE(status)) {
    return fail(ErrorKind::malformed, "line 1: unknown encoding {}", quote(encoding));
  }

  std::string text;
  std::array<char, 1 << 14> chunk{};
  std::array<UChar, 1 << 10> pivot{};
  UChar* pivot_read = pivot.data();
  UChar* pivot_written = pivot.data();
  const char* source = bytes.data();
  do {
    status = U_ZERO_ERROR;
    char* target = chunk.data();
    ucnv_convertEx(to.getAlias(), from.getAlias(), &target, chunk.data() + chunk.size(), &source,
                   bytes.data() + bytes.size(), pivot.data(), &pivot_read, &pivot_written,
                   pivot.data() + pivot.size(), /*reset=*/false, /*flush=*/true, &status);
    text.append(chunk.data(), target);
  } while (status == U_BUFFER_OVERFLOW_ERROR);
  if (U_SUCCESS(status)) return text;
  // The characters just before the error are still in the pivot buffer. Add their line feeds, so
  // that the message has the right line.
  text.append(static_cast<std::size_t>(std::count(pivot_read, pivot_written, u'\n')), '\n');
  return fail(ErrorKind::malformed, "line {}: the text is not valid {}", line_after(text),
              excerpt(encoding));
}

// Detects UTF-16 that has no byte-order mark, and returns the encoding's name or null. Every format
// is mostly ASCII, so in UTF-16 either the even or the odd bytes are mostly zero.
const char* unmarked_utf16(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= start.size() / 4 + std::min(zeros[0], zeros[1])) {
    return nullptr;
  }
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

// Returns the encoding that an XML declaration names. A declaration of UTF-8, UTF-16 or UTF-32 is
// ignored, because the caller has already ruled those encodings out.
std::optional<std::string> declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return std::nullopt;
  std::string_view rest = bytes.substr(0, bytes.find('>'));
  rest.remove_prefix(std::min(rest.find("encoding"), rest.size()));
  take_until(rest, "\"'");
  const std::string name = ascii_lower(take_until(rest, "\"'"));
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '_'; };
  if (name.empty() || name.starts_with("utf") || !std::ranges::all_of(name, is_plain)) return {};
  return name == "iso-8859-1" ? "windows-1252" : name;
}

// Returns whether the bytes are plausible as Windows-1252. Western words have few accented letters
// in a row, whereas a word in another script is a long run of non-ASCII bytes. The text must also
// be free of the five bytes that Windows-1252 leaves undefined.
bool looks_western(std::string_view bytes) {
  std::size_t run = 0;
  for (const char c : bytes) {
    run = is_ascii(c) ? 0 : run + 1;
    if (run > 3 || "\x81\x8d\x8f\x90\x9d"sv.find(c) != std::string_view::npos) return false;
  }
  return true;
}

Result<std::string> to_utf8(std::string_view bytes, Notes& notes) {
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (bytes.starts_with(mark)) return convert(bytes, encoding);
  }
  if (const char* encoding = unmarked_utf16(bytes)) return convert(bytes, encoding);

  const Utf8Scan scan = scan_utf8(bytes);
  if (!scan.first_error) return std::string(bytes);
  if (const auto encoding = declared_encoding(bytes)) return convert(bytes, *encoding);

  const std::size_t line = line_after(bytes.substr(0, *scan.first_error));
  // Windows-1252 text seldom forms a valid multi-byte UTF-8 character by chance. A file with at
  // least one such character for every ten errors is therefore taken to be damaged UTF-8.
  if (10 * scan.wide_characters >= scan.errors || !looks_western(bytes)) {
    return fail(ErrorKind::malformed,
                "line {}: the text's encoding is neither UTF-8 nor Windows-1252: save it as UTF-8",
                line);
  }
  notes.push_back(fmt::format("line {} is not UTF-8, so the file was read as Windows-1252", line));
  return convert(bytes, "windows-1252");
}

// Replaces "\r\n" and "\r" with "\n", in place.
void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept] = text[i] == '\r' ? '\n' : text[i];
    ++kept;
  }
  text.resize(kept);
}

}  // namespace

Result<std::string> decode_text(std::string_view bytes, Notes& notes) {
  if (bytes.size() > limits::input_bytes) {
    return fail(ErrorKind::too_large, "the input is past the limit of {} MiB",
                limits::input_bytes >> 20);
  }
  for (const auto& [start, advice] : binary_files) {
    if (bytes.starts_with(start)) return fail(ErrorKind::malformed, "this is {}", advice);
  }
  Result<std::string> text = to_utf8(bytes, notes);
  if (!text) return text;
  if (text->starts_with("\ufeff")) text->erase(0, "\ufeff"sv.size());
  if (text->ends_with('\x1a')) text->pop_back();  // DOS's end-of-file character
  unify_line_ends(*text);
  if (trim(*text).empty()) return fail(ErrorKind::malformed, "the input is empty");
  return text;
}

bool is_utf8(std::string_view bytes) {
  return scan_utf8(bytes).errors == 0;
}

void append_utf8(std::string& text, char32_t character) {
  std::array<char, U8_MAX_LENGTH> bytes{};
  std::size_t size = 0;
  U8_APPEND_UNSAFE(bytes, size, U_IS_UNICODE_CHAR(character) ? character : U'\ufffd');
  text.append(bytes.data(), size);
}

std::string_view trim(std::string_view text) {
  static constexpr std::array spaces{" "sv,      "\t"sv,     "\n"sv,     "\r"sv,     "\u00a0"sv,
                                     "\u2009"sv, "\u200b"sv, "\u202f"sv, "\u3000"sv, "\ufeff"sv};
  const auto is_visible = [](char c) { return c > ' ' && is_ascii(c); };
  for (std::size_t before = 0; before != text.size();) {
    if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) break;
    before = text.size();
    for (const std::string_view space : spaces) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = is_letter(c) ? static_cast<char>(c | 0x20) : c;
  return lower;
}

std::string_view take_until(std::string_view& text, std::string_view separators) {
  const std::string_view taken = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

bool skip(std::string_view& text, std::string_view start) {
  if (!text.starts_with(start)) return false;
  text.remove_prefix(start.size());
  return true;
}

std::string_view first_characters(std::string_view text, std::size_t count) {
  if (text.size() <= count) return text;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (U8_IS_TRAIL(text[i])) continue;
    if (count == 0) return text.substr(0, i);
    --count;
  }
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest_excerpt = 60;
  const std::string_view start = first_characters(text, longest_excerpt);
  const bool is_text = is_utf8(start);
  std::string shown;
  for (const char c : start) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain = is_ascii(c) ? byte >= 0x20 && byte != 0x7f : is_text;
    shown += is_plain ? std::string(1, c) : fmt::format("\\x{:02x}", byte);
  }
  return start.size() < text.size() ? shown + "..." : shown;
}

std::string quote(std::string_view text) {
  return fmt::format("'{}'", excerpt(text));
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string quote_list(const std::vector<std::string>& names, std::size_t max) {
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), max); ++i) {
    text += (i == 0 ? "" : ", ") + quote(names[i]);
  }
  return names.size() > max ? fmt::format("{} and {} more", text, names.size() - max) : text;
}

}  // namespace hydrant::formats
