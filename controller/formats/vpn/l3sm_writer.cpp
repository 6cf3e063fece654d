#include "controller/formats/vpn/l3sm_writer.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace hydrant {
namespace {

using Json = nlohmann::ordered_json;

// L3SM requires an MTU, but Hydrant does not model one.
constexpr int ethernet_mtu = 1500;

// RFC 7951, section 6.1: a 64-bit number is written as a string.
std::string bits_per_second(Bandwidth rate) {
  return std::to_string(rate.kbps() * 1000);
}

const char* site_role_name(const Site& site, bool has_spokes) {
  if (!has_spokes) return "any-to-any-role";
  return site.role == SiteRole::hub ? "hub-role" : "spoke-role";
}

Json l3sm_site_json(const Vpn& vpn, const Site& site, const std::string& pe, bool has_spokes) {
  Json access;
  access["site-network-access-id"] = "1";
  access["location-reference"] = pe;
  access["bearer"]["bearer-reference"] = pe;
  access["service"]["svc-input-bandwidth"] = bits_per_second(site.receive);
  access["service"]["svc-output-bandwidth"] = bits_per_second(site.send);
  access["service"]["svc-mtu"] = ethernet_mtu;
  access["vpn-attachment"]["vpn-id"] = vpn.name;
  access["vpn-attachment"]["site-role"] = site_role_name(site, has_spokes);
  Json json;
  json["site-id"] = site.name;
  json["locations"]["location"][0]["location-id"] = pe;
  json["management"]["type"] = "customer-managed";
  json["site-network-accesses"]["site-network-access"].push_back(std::move(access));
  return json;
}

Json request_json(const Topology& topology, const Vpn& vpn) {
  const bool has_spokes = std::ranges::count(vpn.sites, SiteRole::spoke, &Site::role) > 0;
  Json service;
  service["vpn-id"] = vpn.name;
  if (!vpn.customer.empty()) service["customer-name"] = vpn.customer;
  service["vpn-service-topology"] = has_spokes ? "hub-spoke" : "any-to-any";

  Json request;
  request["vpn-services"]["vpn-service"].push_back(std::move(service));
  for (const Site& site : vpn.sites) {
    request["sites"]["site"].push_back(
        l3sm_site_json(vpn, site, topology.node(site.pe).name, has_spokes));
  }
  return request;
}

void append_escaped(std::string& xml, const std::string& text) {
  for (const char c : text) {
    if (c == '&') {
      xml += "&amp;";
    } else if (c == '<') {
      xml += "&lt;";
    } else if (c == '>') {
      xml += "&gt;";
    } else {
      xml += c;
    }
  }
}

// Appends a JSON value as XML. An array becomes one element for each entry, all with the same name.
void append_element(std::string& xml, const std::string& name, const Json& value,
                    std::size_t indent) {
  if (value.is_array()) {
    for (const Json& entry : value) append_element(xml, name, entry, indent);
    return;
  }
  xml.append(indent, ' ').append("<" + name + ">");
  if (value.is_object()) {
    xml += '\n';
    for (const auto& [key, member] : value.items()) append_element(xml, key, member, indent + 2);
    xml.append(indent, ' ');
  } else {
    append_escaped(xml, value.is_string() ? value.get<std::string>() : value.dump());
  }
  xml += "</" + name + ">\n";
}

}  // namespace

std::string l3sm_json_text(const Topology& topology, const Vpn& vpn) {
  Json json;
  json["ietf-l3vpn-svc:l3vpn-svc"] = request_json(topology, vpn);
  return json.dump(2) + "\n";
}

std::string l3sm_xml_text(const Topology& topology, const Vpn& vpn) {
  const Json request = request_json(topology, vpn);
  std::string xml = "<l3vpn-svc xmlns=\"urn:ietf:params:xml:ns:yang:ietf-l3vpn-svc\">\n";
  for (const auto& [key, member] : request.items()) append_element(xml, key, member, 2);
  xml += "</l3vpn-svc>\n";
  return xml;
}

}  // namespace hydrant
