#include "cli/forwarding.hpp"

#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "controller/formats/text/json_reader.hpp"
#include "controller/formats/text/names.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

constexpr std::size_t longest_interface_name = 15;

std::string interface_name(formats::Value value) {
  const std::string_view name = value.text();
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
  };
  if (name.empty() || name.size() > longest_interface_name ||
      !std::ranges::all_of(name, is_plain)) {
    value.invalid("it must be 1 to {} letters, digits, '-', '_' or '.'", longest_interface_name);
  }
  return std::string(name);
}

datapath::Sites read_sites(formats::Value root, const Topology& topology, NodeId here) {
  formats::NameIndex pes("PE", formats::names_of(topology.nodes()));
  datapath::Sites sites;
  std::set<forwarding::SiteName> listed;
  std::set<std::string> taken;
  for (const formats::Value row : root.list()) {
    row.allow_fields({"vpn_id", "hose_id", "pe", "interface", "prefixes"});
    const forwarding::SiteName site{VpnId(row.get("vpn_id").whole_number(0, UINT32_MAX)),
                                    HoseId(row.get("hose_id").whole_number(1, UINT16_MAX))};
    if (!listed.insert(site).second) row.invalid("that hose of that VPN is listed twice");
    const NodeId pe(row.get("pe").take(pes.find(row.get("pe").text())));
    for (const formats::Value text : row.get("prefixes").list()) {
      const forwarding::Prefix prefix = text.take(forwarding::Prefix::parse(text.text()));
      if (sites.routes.add(site.vpn, prefix, {topology.node(pe).router_id, site.hose})) continue;
      text.invalid("the VPN has {} twice", text.text());
    }
    const std::string interface = interface_name(row.get("interface"));
    if (pe != here) continue;
    if (!taken.insert(interface).second) row.invalid("another site has interface '{}'", interface);
    sites.interfaces[site] = interface;
  }
  return sites;
}

nlohmann::ordered_json counts_json(const datapath::Counts& counts) {
  using Json = nlohmann::ordered_json;
  const auto volume = [](const forwarding::Volume& counted) {
    return Json{{"packets", counted.packets}, {"bytes", counted.bytes}};
  };
  Json answer{{"sites", Json::array()}, {"dropped_packets", Json::object()}};
  for (const auto& [site, counted] : counts.sites) {
    answer["sites"].push_back({{"vpn_id", site.vpn.value()},
                               {"hose_id", site.hose.value()},
                               {"sent", volume(counted.sent)},
                               {"send_policed", volume(counted.send_policed)},
                               {"received", volume(counted.received)},
                               {"receive_policed", volume(counted.receive_policed)}});
  }
  for (const auto& [why, packets] : counts.drops) {
    answer["dropped_packets"][std::string(words_for(why).name)] = packets;
  }
  return answer;
}

}  // namespace

Result<std::unique_ptr<Forwarding>> Forwarding::start(std::string path,
                                                      std::shared_ptr<const Topology> topology,
                                                      NodeId here, const router::Config& config,
                                                      datapath::Datapath::TableSource source) {
  auto datapath = datapath::Datapath::start(config, std::move(source));
  if (!datapath) return pass_on(datapath);
  std::unique_ptr<Forwarding> forwarding(
      new Forwarding(std::move(path), std::move(topology), here, std::move(*datapath)));
  if (const Result<> read = forwarding->read_if_changed(); !read) return pass_on(read);
  return forwarding;
}

void Forwarding::follow_file() {
  if (const Result<> read = read_if_changed(); !read) {
    log::warning("{}; the sites stay as they were", read.error().message);
  }
}

Result<> Forwarding::read_if_changed() {
  std::error_code missing;  // read_file says so, once
  const auto written = std::filesystem::last_write_time(path_, missing);
  if (std::exchange(written_, written) == written) return {};
  const Result<std::string> bytes = read_file(path_);
  if (!bytes) return pass_on(bytes);
  return read_json(*bytes,
                   [this](formats::Value root) { return read_sites(root, *topology_, here_); })
      .and_then([this](datapath::Sites sites) {
        const std::size_t count = sites.interfaces.size();
        return datapath_->set_sites(std::move(sites)).map([&] {
          log::info("sites attached here by {}: {}", path_, count);
        });
      })
      .map_error([this](Error error) { return in_file(path_, std::move(error)); });
}

void Forwarding::add_route(http::Server& server) {
  server.route("GET", "/forwarding", [this](const http::Request&) {
    return http::Response{.body = counts_json(datapath_->counts()).dump()};
  });
}

}  // namespace hydrant::cli
