// The filters and pages that every list of VPNs shares.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "northbound/route.hpp"

namespace hydrant::api {

// ?state, ?unconfirmed, ?pe, ?link, ?customer and ?search, and then `more`.
std::vector<Parameter> filter_parameters(std::initializer_list<Parameter> more = {});
inline constexpr Parameter after_parameter{"after"};

// The caller's VPNs that pass the query's filters, in the order of their names.
Result<std::vector<RecordPtr>> select_vpns(const Call& call, const StatusView& statuses);
// At least those of them that a Page looks at. Without a filter, it takes no time for the rest.
Result<std::vector<RecordPtr>> select_page(const Call& call, const StatusView& statuses);

// `not_found` for a name that the topology lacks.
Result<LinkId> link_named(const Topology& topology, const std::string& name);
Reservations on_link(const Topology& topology, const Reservations& reservations, LinkId link);

// Writes {"items", "next"}, for ?after and ?limit.
struct PageWriter {
  std::function<nlohmann::ordered_json(const VpnRecord&)> view;
  std::function<bool()> is_full;  // if so, the page ends early
  bool has_total = false;         // adds "total", the number of all the records

  [[nodiscard]] http::Response write(const Call& call, const std::vector<RecordPtr>& records) const;
};

}  // namespace hydrant::api
