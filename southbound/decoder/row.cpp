#include "southbound/decoder/row.hpp"

#include <fmt/format.h>

#include "support/log.hpp"

namespace hydrant::decoder {
namespace {

// Writes an object as "key value, key value", and an array as "[item; item]".
std::string text_of(const Row& value) {
  if (value.is_string()) return printable(value.get<std::string>());
  if (!value.is_structured()) return value.dump();
  std::string text;
  for (const auto& item : value.items()) {
    if (!text.empty()) text += value.is_array() ? "; " : ", ";
    if (value.is_object()) text += item.key() + " ";
    text += text_of(item.value());
  }
  return value.is_array() ? "[" + text + "]" : text;
}

}  // namespace

std::string row_json(const Row& row) {
  return row.dump(-1, ' ', false, Row::error_handler_t::replace);
}

std::string row_text(Row row) {
  const auto field = [&row](const char* name) { return row.value(name, "?"); };
  const std::string error = row.contains("error") ? ": " + field("error") : "";
  std::string text = "  ";
  if (!row.contains("bundled")) {
    text = fmt::format("frame {}  {}  {} > {}  ", row["frame"].dump(), field("time"),
                       field("source"), field("destination"));
  }
  text += fmt::format("{} ({}){}\n", field("name"), row["type"].dump(), error);
  for (Row& object : row["objects"]) {
    const std::string title = fmt::format("{} {}/{}", text_of(object["name"]),
                                          object["class"].dump(), object["ctype"].dump());
    for (const char* shown : {"name", "class", "ctype"}) object.erase(shown);
    text += fmt::format("    {:<30} {}\n", title, text_of(object));
  }
  return text;
}

}  // namespace hydrant::decoder
