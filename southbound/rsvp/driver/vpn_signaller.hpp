// One VPN on its way to its intent, in the order of Wang's figures 2 and 3: first the hoses, then
// the Paths, and only when all of those are up the tears of what they replace. Before that, the
// agent surveys the PEs that may hold something of it.
//
// A silent PE holds up nothing but the LSPs that start there, and new routes to it if it lacks its
// hoses. What else it has to do is sent to it all the same, and stays pending until it answers.
#pragma once

#include <set>

#include "southbound/rsvp/driver/driver_context.hpp"

namespace hydrant::rsvp_driver {

class VpnSignaller {
 public:
  struct Status {
    std::optional<Fault> fault;
    std::optional<IpAddress> awaited;  // a router that answers, and has yet to
    std::set<IpAddress> pending;

    [[nodiscard]] bool is_done() const { return !fault && !awaited; }
  };

  VpnSignaller(DriverContext& context, VpnId vpn) : context_(context), vpn_(vpn) {}

  // Asks a PE what it holds. Nothing else is sent to it until it has answered.
  void state_sync(const IpAddress& pe);
  // A PE that answers, and whose survey has not ended.
  [[nodiscard]] std::optional<IpAddress> awaited_sync() const;
  // Gives whether that was an open survey, after which the change must be aimed again.
  bool on_sync_end(const IpAddress& pe, std::uint64_t serial);

  // Aims at an intent, from wherever the last one had come to. `is_new` signals all anew.
  std::optional<Fault> set_target(const Intent& intent, bool is_new);

  // Sends what has become possible.
  Status advance();
  // The fault to report if `awaited` has still not answered after a long time.
  [[nodiscard]] Fault timeout_at(const IpAddress& awaited) const;
  // A fault for each LSP that has neither come up nor failed, though its head-end answers.
  [[nodiscard]] std::vector<Fault> unanswered_lsps() const;

  // These two give whether they were of any use to the change.
  bool on_recovered(const IpAddress& pe, const rsvp::Path& path);
  bool on_hose(const HoseName& name, HoseSpec spec, Generation generation);

  std::optional<Fault> on_nack(const IpAddress& pe, const rsvp::VpnNack& nack,
                               Generation generation);
  void on_rerouted(const IpAddress& head_end, Generation generation);
  // Gives whether the LSP has come up by it.
  bool on_resv(const LspName& name, std::uint8_t piece, const rsvp::Flow& flow,
               const rsvp::Traffic& flowspec);
  std::optional<Fault> on_resv_tear(const LspName& name, std::uint8_t piece);
  std::optional<Fault> on_error(const LspName& name, const rsvp::ErrorSpec& error,
                                std::optional<Generation> generation);
  void on_torn_down(const LspName& name);
  // These two give whether the VPN has anything there. The first is for a router that may have
  // missed its tears.
  bool repeat_tears(const IpAddress& router);
  bool on_restart(const IpAddress& router);

  // Lets go of what is at routers that have left the topology.
  void drop_departed();
  // Forgets everything, and takes back all that waits to be sent. Routers keep what they hold.
  void abandon();

  [[nodiscard]] const InstalledState& installed() const { return installed_; }
  // Those where it holds anything, or has a survey open.
  [[nodiscard]] std::set<IpAddress> pes() const;
  [[nodiscard]] std::vector<LaneId> recorded() const;
  [[nodiscard]] std::vector<HeadEndLabel> labels() const;
  [[nodiscard]] Generation generation() const { return installed_.generation; }

 private:
  using Lsps = std::map<LspName, LspRecord>;

  struct StateSync {
    std::uint64_t serial = 0;
    InstalledState found;
  };

  // The LSPs that an intent wants, which are worked out once the hoses are in place.
  struct Target {
    std::map<TunnelKey, WantedLsp> lsps;
    Generation intended;
    bool has_new_generation = false;  // and no Path has been sent with it
    // The silent PEs that lacked their hoses when the LSPs were last worked out, if they have been.
    std::optional<std::set<IpAddress>> lagging;
    std::set<IpAddress> skipped;  // those of them that LSPs or routes are held back for
  };

  void raise_generation();
  void send_hoses(Status& status);
  void plan_lsps(Status& status);
  void send_paths(Status& status);
  void send_tears(Status& status);
  void tear_down(Lsps::iterator lsp, Status& status);
  [[nodiscard]] Fault attribute_to_silent_egress(Fault fault, const LspRecord& lsp) const;
  void wait_for(const IpAddress& router, Status& status) const;
  void send(const IpAddress& router, const rsvp::Message& message, Status& status);
  [[nodiscard]] rsvp::PathTear tear_of(const Lsps::value_type& lsp) const;
  [[nodiscard]] bool is_standard() const { return context_.settings.profile == Profile::standard; }
  [[nodiscard]] bool is_being_replanned() const { return target_ && !target_->lagging; }
  void erase(Lsps::iterator lsp);

  DriverContext& context_;
  VpnId vpn_;
  InstalledState installed_;
  std::map<IpAddress, StateSync> syncs_;      // the open ones
  std::map<IpAddress, Generation> rerouted_;  // by head-end
  std::set<IpAddress> island_pes_;
  std::unique_ptr<Target> target_;  // until its LSPs have all been worked out
};

}  // namespace hydrant::rsvp_driver
