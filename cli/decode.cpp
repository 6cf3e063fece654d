// hydrant decode: the RSVP messages of a capture file.
#include <cmath>

#include <fmt/chrono.h>
#include <nlohmann/json.hpp>

#include "cli/common/command.hpp"
#include "southbound/rsvp/codec/describe.hpp"
#include "southbound/rsvp/transport/capture.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = nlohmann::ordered_json;

struct Arguments {
  std::string capture;
  bool json = false;
  std::string code_points = "wide";
};

void add_fields(const rsvp::FieldList& fields, Json& object);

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

// Adds a row for the message, and then one for each that it bundles.
void add_rows(ByteView bytes, rsvp::CodePoints set, const Json& packet, std::vector<Json>& rows) {
  Json row = packet;
  if (bytes.size() >= rsvp::header_size) {
    row["type"] = static_cast<int>(rsvp::type_of(bytes));
    row["name"] = name_of(rsvp::type_of(bytes));
  }
  const Result<rsvp::Frame> frame = rsvp::split(bytes, set);
  if (!frame) {
    row["error"] = frame.error().message;
    return rows.push_back(std::move(row));
  }
  if (!frame->checksum_is_right()) row["error"] = "the checksum is wrong";
  for (const rsvp::ObjectView& object : frame->objects) {
    Json described{{"class", object.code.class_number},
                   {"ctype", object.code.ctype},
                   {"name", name_of(object)}};
    add_fields(describe(object, set), described);
    row["objects"].push_back(std::move(described));
  }
  rows.push_back(std::move(row));
  Json inside = packet;
  inside["bundled"] = true;
  for (const ByteView message : frame->bundled) add_rows(message, set, inside, rows);
}

std::vector<Json> rows_of(const transport::CapturedPacket& captured, rsvp::CodePoints set) {
  const std::int64_t microseconds = captured.since_1970.count();
  Json packet{{"frame", captured.frame},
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
  packet["objects"] = Json::array();
  if (!captured.packet) return {packet};
  std::vector<Json> rows;
  add_rows(captured.packet->payload, set, packet, rows);
  return rows;
}

std::string text_of(const Json& value) {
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

void print_text(Json& row) {
  const auto field = [&row](const char* name) { return row.value(name, "?"); };
  const std::string fault = row.contains("error") ? ": " + field("error") : "";
  if (row.contains("bundled")) {
    fmt::print("  {} ({}){}\n", field("name"), row["type"].dump(), fault);
  } else {
    fmt::print("frame {}  {}  {} > {}  {} ({}){}\n", row["frame"].dump(), field("time"),
               field("source"), field("destination"), field("name"), row["type"].dump(), fault);
  }
  for (Json& object : row["objects"]) {
    const std::string title = fmt::format("{} {}/{}", text_of(object["name"]),
                                          object["class"].dump(), object["ctype"].dump());
    for (const char* shown : {"name", "class", "ctype"}) object.erase(shown);
    fmt::print("    {:<30} {}\n", title, text_of(object));
  }
}

// Rows are printed as they are read, so that a capture of any size needs little memory.
Result<Exit> run(const Arguments& arguments) {
  const auto set =
      arguments.code_points == "wide" ? rsvp::CodePoints::wide : rsvp::CodePoints::draft;
  std::size_t count = 0;
  const Result<> read =
      transport::read_capture(arguments.capture, [&](const transport::CapturedPacket& packet) {
        for (Json& row : rows_of(packet, set)) {
          if (arguments.json) {
            fmt::print("{}\n{}", count == 0 ? "[" : ",",
                       row.dump(-1, ' ', false, Json::error_handler_t::replace));
          } else {
            print_text(row);
          }
          ++count;
        }
      });
  if (arguments.json && (read || count > 0)) fmt::print("{}]\n", count == 0 ? "[" : "\n");
  if (!read) return pass_on(read);
  if (count == 0) fmt::print(stderr, "{} holds no RSVP message\n", printable(arguments.capture));
  return Exit::done;
}

void declare(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("CAPTURE", arguments.capture, "A pcap or pcapng file, or - for standard input");
  command.flag("--json", arguments.json, "Print a JSON list of the messages");
  command.choice("--code-points", arguments.code_points, {"wide", "draft"},
                 "The numbers that the drafts' objects were sent with");
  command.example("hydrant decode lab.pcap");
}

const Subcommand decode("decode", "Print the RSVP messages of a capture file", declare);

}  // namespace
}  // namespace hydrant::cli
