// What the network holds of one VPN, or is about to hold, as far as the agent knows.
#pragma once

#include <functional>
#include <map>

#include "southbound/rsvp/driver/wanted_state.hpp"

namespace hydrant::rsvp_driver {

using extensions::LspName;

// How far a hose or an LSP has been signalled. `reconcile_hoses` and `reconcile_lsps` compare the
// records with an intent ("reconcile" below), and `VpnSignaller` makes the other transitions.
//
// A hose:
//
//   state               event                                     next state
//   (none)              a state sync finds it                     adopted
//   (none), adopted     reconcile: it is wanted                   unsent
//   obsolete, removing  reconcile: it is wanted again             unsent
//   sent, acknowledged  reconcile: its `HoseSpec` changes         unsent
//   any but removing    reconcile: it is not wanted               obsolete
//   unsent              VPN_Request or Hose_Resizing is sent      sent
//   sent                the PE confirms that spec and generation  acknowledged
//   sent                the PE lacks the hose it was to resize    unsent
//   sent                the PE refuses it                         sent, with a fault
//   acknowledged        an error shows that the PE has lost it    unsent
//   sent, acknowledged  the PE restarts                           unsent
//   obsolete            VPN_NACK (quit) is sent                   removing
//   removing            the PE restarts                           obsolete
//   removing            the PE confirms                           (none)
//
// An LSP, which is never `acknowledged`; `LspRecord::is_up` tells whether its Resvs have come:
//
//   state               event                                     next state
//   (none)              a state sync finds it                     adopted
//   (none)              reconcile: a new Path is needed           unsent
//   adopted, obsolete   reconcile: it is kept                     unsent
//   sent                reconcile: it or the generation changes   unsent
//   any but removing    reconcile: it is replaced, or not wanted  obsolete
//   unsent              the Path is sent                          sent
//   obsolete            the PathTear is sent                      removing; (none) if it is plain
//   removing            the head-end restarts, or Hellos begin    obsolete
//   removing            the head-end confirms                     (none)
//
// A record in any state is dropped when its PE leaves the topology or its VPN is abandoned.
enum class RecordState : std::uint8_t {
  adopted,       // found in the network, and not yet compared with an intent
  unsent,        // wanted as it is recorded, and still to be sent
  sent,          // a hose waits for its acknowledgement; an LSP waits for its Resvs, or is up
  acknowledged,  // the PE has confirmed the hose
  obsolete,      // still to be removed; an LSP stays until the wanted ones are up
  removing,      // its removal has been sent, and is not yet confirmed
};

// One hose at its PE.
struct HoseRecord {
  HoseSpec spec;
  RecordState state = RecordState::unsent;
  // Whether the PE already has the hose at other sizes, so that a Hose_Resizing is enough.
  bool is_resize = false;
  Generation generation;
};

// One Path: a whole LSP, or one sub-group of a Hose LSP (RFC 4875).
struct LspRecord {
  // What one piece of a Resv says. A Resv that is too large for one packet comes in several
  // numbered pieces.
  struct ResvPiece {
    std::size_t leaves = 0;  // how many sub-LSPs are reserved for the LSP's generation
    extensions::PackedRoute recorded;
    std::optional<rsvp::Label> label;
  };

  TunnelKey tunnel;
  Bandwidth rate;
  SiteRole role = SiteRole::hub;
  std::vector<extensions::PackedSubLspRoute> sub_lsps;
  Generation generation;
  RecordState state = RecordState::unsent;
  bool has_failed = false;  // an error has come since the last Resv
  // Whether a router has asked for another route. The LSP then counts as failed until the next
  // reconciliation, even if a Resv arrives.
  bool is_asked_to_move = false;
  std::map<std::uint8_t, ResvPiece> resv_pieces;

  // Returns whether every sub-LSP is reserved, and the LSP has not failed.
  [[nodiscard]] bool is_up() const;
};

// Allocates LSP IDs in rotation, so that a freed ID is reused as late as possible. The first ID
// comes from a seed that differs for each start of each agent. New LSPs are therefore unlikely to
// clash with old state that a router's restart has left in the network to expire.
class LspIds {
 public:
  // Some plain routers tell LSPs apart by sender and LSP ID alone. If `are_unique` is set, no two
  // LSPs of the agent get the same ID.
  LspIds(std::uint64_t seed, bool are_unique);

  // Returns the next ID that `is_free` accepts, or nothing if none is left.
  std::optional<rsvp::LspId> take(const std::function<bool(rsvp::LspId)>& is_free);
  void give_back(rsvp::LspId id);

 private:
  std::uint16_t last_;
  // Whether each ID is in use. The vector is empty unless IDs must be unique.
  std::vector<bool> taken_;
};

// The records of one VPN's hoses and LSPs.
struct InstalledState {
  std::map<HoseName, HoseRecord> hoses;
  std::map<LspName, LspRecord> lsps;

  // The generation that RSVP messages carry, which must rise with each change. It normally equals
  // the intent's generation. It is higher if the network has already seen the intent's generation
  // or a later one, as happens after a backup is restored.
  Generation generation;
  // Whether the records have changed since `generation` was set. If so, the generation must rise
  // before they are sent.
  bool has_changed = false;
};

// A hash of a hose or an LSP, or the sum of several such hashes. The audit uses digests to compare
// what a PE holds with the agent's records.
using Digest = std::uint64_t;

Digest digest_of(HoseId hose, const HoseSpec& spec);
Digest digest_of(const LspName& name, Generation generation);
// Returns the sum of the digests of the VPN's hoses at a PE and of the LSPs that start at that PE.
// The sum is 0 if the PE has no hoses.
Digest digest_at(const InstalledState& installed, const IpAddress& pe);

}  // namespace hydrant::rsvp_driver
