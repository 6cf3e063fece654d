#include "southbound/decoder/print_capture.hpp"

#include <utility>

#include <fmt/format.h>

#include "southbound/decoder/rsvp_rows.hpp"

namespace hydrant::decoder {

Result<std::size_t> print_capture(const std::filesystem::path& capture, const PrintOptions& options,
                                  std::FILE* out) {
  std::size_t count = 0;
  const auto print_packet = [&](const transport::CapturedPacket& packet) {
    for (Row& row : rsvp_rows(packet, options.code_points)) {
      if (options.json) {
        fmt::print(out, "{}\n{}", count == 0 ? "[" : ",", row_json(row));
      } else {
        fmt::print(out, "{}", row_text(std::move(row)));
      }
      ++count;
    }
  };
  const Result<> read = transport::read_capture(capture, print_packet);
  if (options.json && (read || count > 0)) fmt::print(out, "{}]\n", count == 0 ? "[" : "\n");
  if (!read) return pass_on(read);
  return count;
}

}  // namespace hydrant::decoder
