// All that the network holds of one VPN, or is about to, as far as the agent knows.
#pragma once

#include <functional>
#include <map>

#include "southbound/rsvp/driver/wanted_state.hpp"

namespace hydrant::rsvp_driver {

using extensions::LspName;

enum class RecordState : std::uint8_t {
  adopted,       // found in the network, and not yet compared with an intent
  unsent,        // wanted, as it stands here
  sent,          // a hose then waits for its acknowledgement, and an LSP for its Resvs
  acknowledged,  // a hose that is acknowledged
  obsolete,      // an LSP that stays until the new ones are up; a hose that is to quit
  removing,      // its tear, or its quitting, is not yet confirmed
};

struct HoseRecord {
  HoseSpec spec;
  RecordState state = RecordState::unsent;
  bool is_resize = false;  // the PE has it at other sizes, so Hose_Resizing will do
  Generation generation;
};

// One Path.
struct LspRecord {
  // One piece of its Resv.
  struct ResvPiece {
    std::size_t leaves = 0;  // that are reserved for its generation
    extensions::PackedRoute recorded;
    std::optional<rsvp::Label> label;
  };

  TunnelKey tunnel;
  Bandwidth rate;
  SiteRole role = SiteRole::hub;
  std::vector<extensions::PackedSubLspRoute> sub_lsps;
  Generation generation;
  RecordState state = RecordState::unsent;
  bool has_failed = false;        // since its last Resv
  bool is_asked_to_move = false;  // a failure that no Resv ends, only a new generation
  std::map<std::uint8_t, ResvPiece> resv_pieces;

  [[nodiscard]] bool is_up() const;
};

// Gives out LSP IDs in turn, so that one that was freed rests as long as it can. Each life of each
// agent starts at another, which keeps them clear of what a restarted router has left to expire.
class LspIds {
 public:
  // Some ordinary routers tell LSPs apart by sender and LSP ID alone. With `are_unique`, no two of
  // the agent's LSPs have the same.
  LspIds(std::uint64_t seed, bool are_unique);

  std::optional<rsvp::LspId> take(const std::function<bool(rsvp::LspId)>& is_free);
  void give_back(rsvp::LspId id);

 private:
  std::uint16_t last_;
  std::vector<bool> taken_;  // empty unless they are unique
};

struct InstalledState {
  std::map<HoseName, HoseRecord> hoses;
  std::map<LspName, LspRecord> lsps;

  // The generation on the wire, which must rise with each change. It is the intent's unless the
  // network has already seen that or a later one, as when a backup has been restored.
  Generation generation;
  bool has_changed = false;  // since `generation` was set
};

// A sum over the hoses and LSPs of one VPN at one PE. It is 0 for none.
using Digest = std::uint64_t;

Digest digest_of(HoseId hose, const HoseSpec& spec);
Digest digest_of(const LspName& name, Generation generation);
Digest digest_at(const InstalledState& installed, const IpAddress& pe);

}  // namespace hydrant::rsvp_driver
