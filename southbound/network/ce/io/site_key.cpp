#include "southbound/network/ce/io/site_key.hpp"

#include "controller/formats/text/json_reader.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::ce {
namespace {

SiteKey site_key_in(formats::Value root) {
  if (const auto detail = root.object().find("detail")) {
    root.invalid("this is no key, but the API's refusal: {}", detail->text());
  }
  root.allow_fields({"vpn", "site", "vpn_id", "hose_id", "key", "peers"});
  const auto hose_in = [](formats::Value value) {
    return HoseId(value.get("hose_id").whole_number(1, UINT16_MAX));
  };
  const std::optional<ce_protocol::Key> key = ce_protocol::Key::from_hex(root.get("key").text());
  if (!key) root.get("key").invalid("a key is 64 hexadecimal digits");
  SiteKey file{{VpnId(root.get("vpn_id").whole_number(1, UINT32_MAX)), hose_in(root), *key},
               root.get("vpn").name(),
               root.get("site").name()};
  for (const formats::Value peer : root.get("peers").list(limits::sites, "peers")) {
    peer.allow_fields({"site", "hose_id"});
    file.hoses[peer.get("site").name()] = hose_in(peer);
  }
  file.hoses[file.site] = file.credentials.hose;
  return file;
}

}  // namespace

Result<SiteKey> read_site_key(std::string_view bytes) {
  return read_json(bytes, site_key_in);
}

}  // namespace hydrant::ce
