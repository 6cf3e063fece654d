#include "controller/formats/vpn/vpn_reader.hpp"

#include "controller/formats/text/json_reader.hpp"
#include "controller/formats/vpn/l3sm_request.hpp"
#include "controller/formats/vpn/vpn_formats.hpp"

namespace hydrant {
namespace {

using namespace formats;

// Detects the format and reads the text. Anything that is not JSON or XML is tried as CSV.
VpnFile read_in_any_format(std::string_view text, const Topology& topology,
                           const VpnOptions& options) {
  const bool is_json = looks_like_json(text);
  if (!is_json && !looks_like_xml(text)) return read_sites_csv(text, topology, options);
  const Document document = is_json ? parse_json(text) : parse_xml(text);
  const std::vector<Value> requests = find_l3sm_requests(document.root());
  if (!requests.empty()) return read_l3sm(requests, topology, options);
  if (!is_json) document.root().malformed("this XML is not L3SM: it has no <l3vpn-svc>");
  return read_vpn_json(document.root(), topology, options);
}

}  // namespace

Result<VpnFile> read_vpns(std::string_view bytes, const Topology& topology,
                          const VpnOptions& options) {
  return catch_read_error([&] {
    Notes notes;
    VpnFile file =
        read_in_any_format(whole_file.unwrap(decode_text(bytes, notes)), topology, options);
    file.notes.insert(file.notes.begin(), notes.begin(), notes.end());
    if (options.name && (file.vpns.size() != 1 || file.vpns[0].name != *options.name)) {
      whole_file.invalid("expected only the VPN that the URL names, {}", quote(*options.name));
    }
    return file;
  });
}

Result<std::map<std::string, std::string>> read_site_pes(const std::vector<std::string>& pairs) {
  std::map<std::string, std::string> pes;
  for (const std::string& pair : pairs) {
    std::string_view pe = pair;
    const std::string_view site = trim(take_until(pe, "="));
    if (site.empty() || pe.empty()) {
      return fail(ErrorKind::invalid, "{} is not SITE=PE", quote(pair));
    }
    if (!pes.emplace(site, pe).second) {
      return fail(ErrorKind::invalid, "site {} is mapped to a PE twice", quote(site));
    }
  }
  return pes;
}

Result<Site> read_site(std::string_view bytes, const Topology& topology, std::string_view name,
                       const Site* existing) {
  return read_json(bytes,
                   [&](Value root) { return read_site_json(root, topology, name, existing); });
}

}  // namespace hydrant
