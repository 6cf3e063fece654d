// Filtering and paging, which all lists of VPNs share.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "northbound/route.hpp"

namespace hydrant::api {

// Returns the filters ?state, ?unconfirmed, ?pe, ?link, ?customer and ?search, followed by `more`.
std::vector<Parameter> filter_parameters(std::initializer_list<Parameter> more = {});
inline constexpr Parameter after_parameter{"after"};

// Returns the VPNs that the caller may see and that pass the query's filters, sorted by name.
Result<std::vector<RecordPtr>> select_vpns(const Call& call, const StatusView& statuses);
// Like `select_vpns`, but may leave out the VPNs that a PageWriter does not need for this page. If
// the query has no filter, that saves visiting every VPN.
Result<std::vector<RecordPtr>> select_page(const Call& call, const StatusView& statuses);

// Fails with `not_found` if the topology has no such link.
Result<LinkId> link_named(const Topology& topology, const std::string& name);
// Returns the reservations that are on any lane of the link, in either direction.
Reservations on_link(const Topology& topology, const Reservations& reservations, LinkId link);

// Writes one page of a list of VPNs as {"items", "next"}, according to ?after and ?limit.
struct PageWriter {
  std::function<nlohmann::ordered_json(const VpnRecord&)> view;  // turns a VPN into an item
  std::function<bool()> is_full;  // optional; ends the page early when it returns true
  bool has_total = false;         // adds "total", the number of records on all pages

  // Returns the page as a response. `records` must be sorted by name.
  [[nodiscard]] http::Response write(const Call& call, const std::vector<RecordPtr>& records) const;
};

}  // namespace hydrant::api
