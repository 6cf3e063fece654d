#include "southbound/rsvp/driver/installed_state.hpp"

namespace hydrant::rsvp_driver {

bool LspRecord::is_up() const {
  std::size_t reserved = 0;
  for (const auto& [piece, resv_piece] : resv_pieces) reserved += resv_piece.leaves;
  return !has_failed && reserved >= sub_lsps.size();
}

Digest digest_of(HoseId hose, const HoseSpec& spec) {
  Digest digest = extensions::mix(hose.value(), static_cast<std::uint64_t>(spec.role) << 16U);
  digest = extensions::mix(digest, spec.sizes.send.kbps());
  return extensions::mix(digest, spec.sizes.receive.kbps());
}

Digest digest_of(const LspName& name, Generation generation) {
  return extensions::mix(extensions::hash_of(name), generation.value());
}

// An LSP starts only at a PE where its sender has a hose. So if the PE has no hoses, the search of
// the LSPs is skipped.
Digest digest_at(const InstalledState& installed, const IpAddress& pe) {
  auto hose = installed.hoses.lower_bound({pe, HoseId()});
  if (hose == installed.hoses.end() || hose->first.pe != pe) return 0;
  Digest digest = 0;
  for (; hose != installed.hoses.end() && hose->first.pe == pe; ++hose) {
    digest += digest_of(hose->first.hose, hose->second.spec);
  }
  for (const auto& [name, lsp] : installed.lsps) {
    if (lsp.tunnel.head_end == pe) digest += digest_of(name, lsp.generation);
  }
  return digest;
}

LspIds::LspIds(std::uint64_t seed, bool are_unique)
    : last_(static_cast<std::uint16_t>(seed)), taken_(are_unique ? 1U << 16U : 0) {}

std::optional<rsvp::LspId> LspIds::take(const std::function<bool(rsvp::LspId)>& is_free) {
  for (unsigned tried = 0; tried <= UINT16_MAX; ++tried) {
    ++last_;
    if (last_ == 0 || (!taken_.empty() && taken_[last_]) || !is_free(rsvp::LspId(last_))) continue;
    if (!taken_.empty()) taken_[last_] = true;
    return rsvp::LspId(last_);
  }
  return std::nullopt;
}

void LspIds::give_back(rsvp::LspId id) {
  if (!taken_.empty()) taken_[id.value()] = false;
}

}  // namespace hydrant::rsvp_driver
