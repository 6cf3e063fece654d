// Sends a VPN's traffic through the lab, and compares what happened with the controller's plan.
#pragma once

#include "cli/common/lab_client.hpp"
#include "controller/formats/traffic/matrix_reader.hpp"

namespace hydrant::cli {

// Sends one probe, and returns the lab's answer to POST /probes with two more fields. "planned"
// lists the lanes of the planned route, and "as_planned" says whether the probe was delivered
// along them.
Result<RestClient::Json> trace_probe(const LabClient& vpn, SiteId from, SiteId to);

// Plays a traffic matrix. Returns the lab's answer to POST /traffic, with the names of the sites
// and with "planned_mbps" for each link.
Result<RestClient::Json> play_matrix(const LabClient& vpn, const MatrixFile& matrix,
                                     double seconds);

}  // namespace hydrant::cli
