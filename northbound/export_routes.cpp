// The routes that export VPNs: as CSV for spreadsheets, and as L3SM for an OSS.
#include <fmt/format.h>

#include "controller/formats/text/formula_guard.hpp"
#include "controller/formats/vpn/l3sm_writer.hpp"
#include "northbound/selection.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

// Returns a quoted CSV cell that a spreadsheet will not run as a formula.
std::string text_cell(std::string_view text) {
  std::string cell = "\"";
  for (const char c : formats::guard_formulas(text)) {
    if (c == '"') cell += '"';
    cell += c;
  }
  return cell + '"';
}

void add_row(std::string& csv, std::initializer_list<std::string> cells) {
  csv += fmt::format("{}\r\n", fmt::join(cells, ","));
}

void add_sites(std::string& csv, const VpnRecord& record, VpnState state) {
  const Vpn& vpn = record.vpn();
  for (const Site& site : vpn.sites) {
    add_row(csv, {text_cell(vpn.name), text_cell(vpn.customer), text_cell(name_of(vpn.model)),
                  text_cell(name_of(state)), text_cell(site.name),
                  text_cell(record.topology->node(site.pe).name),
                  text_cell(site.role == SiteRole::hub ? "hub" : "spoke"), mbps_text(site.send),
                  mbps_text(site.receive), site.dynamic ? mbps_text(site.dynamic->max_send) : "",
                  site.dynamic ? mbps_text(site.dynamic->max_receive) : ""});
  }
}

void add_bookings(std::string& csv, const VpnRecord& record) {
  const Topology& topology = *record.topology;
  for (const auto& [id, rate] : record.booking) {
    const Lane& lane = topology.lane(id);
    add_row(csv, {text_cell(record.name()), text_cell(record.vpn().customer),
                  text_cell(topology.link(lane.arc).name),
                  text_cell(topology.node(topology.tail(lane.arc)).name),
                  text_cell(topology.node(topology.head(lane.arc)).name),
                  lane.component ? std::to_string(lane.component->value()) : "", mbps_text(rate)});
  }
}

http::Response csv_file(std::string_view file, std::string_view headings, std::string_view rows) {
  // Without a BOM, Excel takes the text to be in the local code page.
  std::string csv = fmt::format("\xEF\xBB\xBF{}\r\n{}", headings, rows);
  return http::Response{
      .body = std::move(csv),
      .content_type = "text/csv; charset=utf-8",
      .headers = {{"Content-Disposition", fmt::format("attachment; filename={}", file)}}};
}

Reply export_vpns(const Call& call) {
  const StatusView statuses(call.controller);
  const auto records = select_vpns(call, statuses);
  if (!records) return pass_on(records);
  std::string rows;
  for (const RecordPtr& record : *records) add_sites(rows, *record, statuses.state_of(*record));
  return csv_file("vpns.csv",
                  "vpn,customer,model,state,site,pe,role,send_mbps,receive_mbps,max_send_mbps,"
                  "max_receive_mbps",
                  rows);
}

Reply export_reservations(const Call& call) {
  const auto records = select_vpns(call, StatusView(call.controller));
  if (!records) return pass_on(records);
  std::string rows;
  for (const RecordPtr& record : *records) add_bookings(rows, *record);
  return csv_file("reservations.csv", "vpn,customer,link,from,to,component,mbps", rows);
}

Reply export_l3sm(const Call& call) {
  const Result<RecordPtr> record = call.vpn();
  if (!record) return pass_on(record);
  const bool accepts_xml = call.accepts("xml") && !call.accepts("json");
  const std::string format = call.text("format").value_or(accepts_xml ? "xml" : "json");
  const auto write = format == "xml" ? l3sm_xml_text : l3sm_json_text;
  return http::Response{.body = write(*(*record)->topology, (*record)->vpn()),
                        .content_type = "application/yang-data+" + format,
                        .headers = {{"ETag", etag_of(**record)}}};
}

}  // namespace

std::vector<Route> export_routes() {
  static constexpr std::array<std::string_view, 2> encodings{"json", "xml"};
  constexpr Parameter format{.name = "format", .choices = encodings};
  return {
      {"GET", "/export/vpns.csv", {Role::viewer}, export_vpns, filter_parameters()},
      {"GET",
       "/export/reservations.csv",
       {Role::viewer, true},
       export_reservations,
       filter_parameters()},
      {"GET", "/vpns/{name}/l3sm", {Role::viewer}, export_l3sm, {format}},
  };
}

}  // namespace hydrant::api
