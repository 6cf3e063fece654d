#include "southbound/decoder/rsvp_rows.hpp"

#include <cmath>

#include <fmt/chrono.h>

#include "southbound/rsvp/codec/describe.hpp"

namespace hydrant::decoder {
namespace {

using Json = nlohmann::ordered_json;

void add_fields(const rsvp::FieldList& fields, Json& object);

// Converts a field's value to JSON. Infinity becomes the string "infinite", because JSON has no
// number for it. A whole number is printed without a fraction.
struct ToJson {
  Json operator()(const auto& value) const { return value; }
  Json operator()(double value) const {
    if (std::isinf(value)) return "infinite";
    const bool is_whole = value == std::floor(value) && value < 0x1p53;
    return is_whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
  }
  Json operator()(const std::vector<rsvp::FieldList>& items) const {
    Json list = Json::array();
    for (const rsvp::FieldList& item : items) add_fields(item, list.emplace_back(Json::object()));
    return list;
  }
};

void add_fields(const rsvp::FieldList& fields, Json& object) {
  for (const rsvp::Field& field : fields) {
    object[std::string(field.name)] = std::visit(ToJson(), field.value);
  }
}

// Adds a row for the message, and then one for each message that it bundles. Each row starts as a
// copy of `packet`.
void add_rows(ByteView bytes, rsvp::CodePoints code_points, const Row& packet,
              std::vector<Row>& rows) {
  Row row = packet;
  if (bytes.size() >= rsvp::header_size) {
    row["type"] = static_cast<int>(rsvp::type_of(bytes));
    row["name"] = name_of(rsvp::type_of(bytes));
  }
  const Result<rsvp::Frame> frame = rsvp::split(bytes, code_points);
  if (!frame) {
    row["error"] = frame.error().message;
    rows.push_back(std::move(row));
    return;
  }
  if (!frame->checksum_is_right()) row["error"] = "the checksum is wrong";
  for (const rsvp::ObjectView& object : frame->objects) {
    Json described{{"class", object.code.class_number},
                   {"ctype", object.code.ctype},
                   {"name", name_of(object)}};
    add_fields(describe(object, code_points), described);
    row["objects"].push_back(std::move(described));
  }
  rows.push_back(std::move(row));
  Row inside = packet;
  inside["bundled"] = true;
  for (const ByteView message : frame->bundled) add_rows(message, code_points, inside, rows);
}

}  // namespace

std::vector<Row> rsvp_rows(const transport::CapturedPacket& captured,
                           rsvp::CodePoints code_points) {
  const std::int64_t microseconds = captured.since_1970.count();
  Row packet{{"frame", captured.frame},
             {"type", 0},
             {"name", "unreadable"},
             {"time", fmt::format("{:%FT%T}.{:06}Z", fmt::gmtime(microseconds / 1'000'000),
                                  microseconds % 1'000'000)}};
  if (captured.packet) {
    packet["source"] = captured.packet->source.text();
    packet["destination"] = captured.packet->destination.text();
  } else {
    packet["error"] = captured.packet.error().message;
  }
  packet["objects"] = Row::array();
  if (!captured.packet) return {packet};
  std::vector<Row> rows;
  add_rows(captured.packet->payload, code_points, packet, rows);
  return rows;
}

}  // namespace hydrant::decoder
