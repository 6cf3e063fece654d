// Reads a JSON text with checked types. Every error says where in the text the problem is.
//
//   Result<Bandwidth> rate = read_json(body, [](formats::Value root) {
//     root.allow_fields({"send_mbps"});
//     return root.get("send_mbps").rate();
//   });
#pragma once

#include <string_view>

#include "controller/formats/text/document.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant {

// Parses `bytes`, calls `read` with the root value, and returns its result or the first error. The
// result must own its strings, because the document is destroyed on return.
template <typename Read>
auto read_json(std::string_view bytes, Read read) {
  using namespace formats;
  return catch_read_error([&] {
    Notes notes;
    const Document document = parse_json(whole_file.unwrap(decode_text(bytes, notes)));
    // `decode_text` adds a note when it has to guess the encoding. This function has no way to pass
    // that warning on, so it rejects the text instead.
    if (!notes.empty()) whole_file.malformed("the text is not UTF-8");
    return read(document.root());
  });
}

}  // namespace hydrant
