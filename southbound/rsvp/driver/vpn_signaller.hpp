// Signals the changes of one VPN.
#pragma once

#include <set>

#include "southbound/rsvp/driver/driver_context.hpp"

namespace hydrant::rsvp_driver {

// Takes one VPN from what the network holds to what its intent says, in the order of Wang's figures
// 2 and 3. It keeps no timers: `VpnScheduler` calls `advance` whenever something has happened.
//
// A change goes through the phases below. The phase is not stored, but follows from the states of
// the hoses and LSPs (see `RecordState`). Each call of `advance` begins with the hoses phase, and
// stops at the first phase that must wait. A new intent or a router's restart can therefore return
// a change to an earlier phase.
//
//   phase       sends                       ends when                                then
//   state sync  a request to each PE        every PE has listed what it holds        hoses
//   hoses       VPN_Request, Hose_Resizing  every wanted hose is acknowledged, and   Paths
//               and VPN_NACK (quit)         each PE that keeps a hose has confirmed
//                                           its quits
//   Paths       the new and changed Paths   every wanted LSP is up and, after        tears
//                                           generation 1, its head-end has sent
//                                           Rerouting_ACK
//   tears       PathTear for obsolete LSPs  every tear and quit is confirmed         done
//
// The state sync runs only when the agent does not know what the PEs hold. A fault stops a change
// in its phase, so the LSPs that were to be replaced stay up. The standard profile has only Paths
// and tears, with no Rerouting_ACK and no confirmation of a tear.
//
// No phase waits for a silent PE. Messages to it are queued, and it is pending until it answers. A
// silent PE stops the change with a fault in only two cases: it is the head-end of an LSP that must
// come up, or it lacks its hoses and a new route leads to it. A PE in the intent's `island_pes`
// never stops the change.
class VpnSignaller {
 public:
  // How far `advance` has come.
  struct Status {
    std::optional<Fault> fault;
    std::optional<IpAddress> awaited;  // a router that is not silent, and owes an answer
    std::set<IpAddress> pending;       // the silent PEs that owe an answer

    [[nodiscard]] bool is_done() const { return !fault && !awaited; }
  };

  VpnSignaller(DriverContext& context, VpnId vpn) : context_(context), vpn_(vpn) {}

  // Asks a PE what it holds of the VPN. No hose or Path is sent to it until it has answered.
  void start_sync(const IpAddress& pe);
  // Returns a PE that is not silent and whose state sync has not ended, if there is one.
  [[nodiscard]] std::optional<IpAddress> awaited_sync() const;
  // Adopts what the PE has listed. Returns whether this ended an open state sync, in which case
  // `set_target` must be called again.
  bool on_sync_end(const IpAddress& pe, std::uint64_t serial);

  // Begins a change to this intent, even if the previous change is unfinished. With `resends_all`,
  // the generation rises and every Path is sent again, even if nothing differs. Returns a fault if
  // the intent cannot be signalled.
  std::optional<Fault> set_target(const Intent& intent, bool resends_all);

  // Sends every message that no longer has to wait for another.
  Status advance();
  // Returns the fault to report when the wait for `awaited` has timed out.
  [[nodiscard]] Fault timeout_at(const IpAddress& awaited) const;
  // Returns a fault for each LSP that has neither come up nor failed, though its head-end answers.
  [[nodiscard]] std::vector<Fault> unanswered_lsps() const;

  // Handles a Path that a PE has listed in a state sync. Returns whether the Path was recorded.
  bool on_recovered(const IpAddress& pe, const rsvp::Path& path);
  // Handles a hose that a PE has acknowledged or listed. Returns whether the signaller was waiting
  // for that answer.
  bool on_hose(const HoseName& name, HoseSpec spec, Generation generation);
  // Handles a VPN_NACK, which either confirms that a hose has been removed or refuses a hose.
  std::optional<Fault> on_nack(const IpAddress& pe, const rsvp::VpnNack& nack,
                               Generation generation);
  // Handles a Rerouting_ACK, with which a head-end confirms a generation.
  void on_rerouted(const IpAddress& head_end, Generation generation);
  // Returns whether this Resv has brought the LSP up.
  bool on_resv(const LspName& name, std::uint8_t piece, const rsvp::Flow& flow,
               const rsvp::Traffic& flowspec);
  std::optional<Fault> on_resv_tear(const LspName& name, std::uint8_t piece);
  // Handles a PathErr or a ResvErr. `generation` is empty if the message carries none.
  std::optional<Fault> on_error(const LspName& name, const rsvp::ErrorSpec& error,
                                std::optional<Generation> generation);
  // Handles the confirmation of a PathTear.
  void on_torn_down(const LspName& name);
  // Arranges to send a router its unconfirmed PathTears again, as it may have missed them. Returns
  // whether the router is the head-end of any of the VPN's LSPs.
  bool repeat_tears(const IpAddress& router);
  // Arranges to send a restarted router everything that it has lost. Returns whether the restart
  // affects the VPN.
  bool on_restart(const IpAddress& router);

  // Forgets the hoses, LSPs and state syncs at routers that have left the topology.
  void drop_departed();
  // Forgets all but the generation, and cancels the unsent messages. Routers keep what they hold.
  void abandon();

  [[nodiscard]] const InstalledState& installed() const { return installed_; }
  // Returns the PEs where the VPN has a hose, the head-end of an LSP, or an open state sync.
  [[nodiscard]] std::set<IpAddress> pes() const;
  // Returns the lanes that the recorded routes cross, sorted by ID.
  [[nodiscard]] std::vector<LaneId> recorded() const;
  // Returns the head-ends' labels under the standard profile, and otherwise nothing.
  [[nodiscard]] std::vector<HeadEndLabel> labels() const;
  // Returns the generation that the RSVP messages carry, which may be later than the intent's.
  [[nodiscard]] Generation generation() const { return installed_.generation; }

 private:
  using Lsps = std::map<LspName, LspRecord>;

  struct StateSync {
    std::uint64_t serial = 0;
    InstalledState found;  // what the PE has listed so far
  };

  // The LSPs that an intent wants. They are reconciled only once the hoses are in place.
  struct Target {
    std::map<TunnelKey, WantedLsp> lsps;
    Generation intended;
    // Whether the generation has been raised, and no Path has been sent with it yet.
    bool has_new_generation = false;
    // The PEs that were pending at the last call of `plan_lsps`. It has no value until the
    // first call.
    std::optional<std::set<IpAddress>> lagging;
    // The pending PEs that cause an LSP or a route to be held back.
    std::set<IpAddress> skipped;
  };

  void raise_generation();
  void send_hoses(Status& status);
  void plan_lsps(Status& status);
  void send_paths(Status& status);
  void send_tears(Status& status);
  void tear_down(Lsps::iterator lsp, Status& status);
  [[nodiscard]] Fault attribute_to_silent_egress(Fault fault, const LspRecord& lsp) const;
  // Notes in `status` that a router owes an answer: as pending if it is silent, else as awaited.
  void wait_for(const IpAddress& router, Status& status) const;
  // Sends a message, and puts a fault in `status` if the speaker rejects it.
  void send(const IpAddress& router, const rsvp::Message& message, Status& status);
  [[nodiscard]] rsvp::PathTear tear_of(const Lsps::value_type& lsp) const;
  [[nodiscard]] bool is_standard() const { return context_.settings.profile == Profile::standard; }
  // Returns whether there is a new target that the LSPs have not been reconciled with yet.
  [[nodiscard]] bool is_being_replanned() const { return target_ && !target_->lagging; }
  void erase(Lsps::iterator lsp);

  DriverContext& context_;
  VpnId vpn_;
  InstalledState installed_;
  std::map<IpAddress, StateSync> syncs_;      // the open state syncs, by PE
  std::map<IpAddress, Generation> rerouted_;  // the last Rerouting_ACK of each head-end
  std::set<IpAddress> island_pes_;
  // The target becomes null once all of its LSPs are in `installed_`.
  std::unique_ptr<Target> target_;
};

}  // namespace hydrant::rsvp_driver
