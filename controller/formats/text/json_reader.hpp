// Reads JSON with checks: typed fields, unknown fields refused, and the place in every error.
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

// What `read` returns must own its text: the document is gone by then.
template <typename Read>
auto read_json(std::string_view bytes, Read read) {
  using namespace formats;
  return attempt([&] {
    Notes notes;
    const Document document = parse_json(whole_file.take(decode_text(bytes, notes)));
    // There is nowhere to tell the user of a guessed encoding.
    if (!notes.empty()) whole_file.malformed("the text is not UTF-8");
    return read(document.root());
  });
}

}  // namespace hydrant
