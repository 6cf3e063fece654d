// Fuzzes the readers of VPNs in JSON, CSV and L3SM.
#include <nlohmann/json.hpp>

#include "controller/formats/vpn/l3sm_writer.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "tests/fuzz/formats/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace hydrant;
  static const Topology topology =
      read_topology("a,b,mbps,groups\nParis,Milan,1,subsea\nMilan,Zürich,1")->topology;
  const auto file = read_vpns(fuzz::bytes_of(data, size), topology, {.default_name = "fuzz"});
  if (!fuzz::check_outcome(file)) return 0;
  for (const Vpn& vpn : file->vpns) {
    const auto again = read_vpns(vpn_json(topology, vpn).dump(), topology);
    fuzz::require(again && again->vpns.front() == vpn, "a VPN reads back equal");
    const auto from_l3sm = read_vpns(l3sm_json_text(topology, vpn), topology);
    fuzz::require(from_l3sm && from_l3sm->vpns.front().sites.size() == vpn.sites.size(),
                  "a VPN's L3SM has all of its sites");
  }
  return 0;
}
