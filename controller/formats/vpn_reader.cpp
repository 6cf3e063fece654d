#include "controller/formats/vpn_reader.hpp"

#include "controller/formats/json_reader.hpp"
#include "controller/formats/vpn_formats.hpp"

namespace hydrant {
namespace {

using namespace formats;

VpnFile read_any(std::string_view text, const Topology& topology, const VpnOptions& options) {
  return read_vpn_json(parse_json(text).root(), topology, options);
}

}  // namespace

Result<VpnFile> read_vpns(std::string_view bytes, const Topology& topology,
                          const VpnOptions& options) {
  return attempt([&] {
    Notes notes;
    VpnFile file = read_any(whole_file.take(decode_text(bytes, notes)), topology, options);
    file.notes.insert(file.notes.begin(), notes.begin(), notes.end());
    if (options.name && (file.vpns.size() != 1 || file.vpns[0].name != *options.name)) {
      whole_file.invalid("expected only the VPN that the URL names, {}", quote(*options.name));
    }
    return file;
  });
}

Result<Site> read_site(std::string_view bytes, const Topology& topology, std::string_view name,
                       const Site* existing) {
  return read_json(bytes,
                   [&](Value root) { return read_site_json(root, topology, name, existing); });
}

}  // namespace hydrant
