// Yasukawa's multipoint-to-point LSPs. A Merge takes the Paths of its members, sends their senders
// on together under one label, and splits what comes back. merge_members.cpp decides
// who merges, merge_trunks.cpp makes the Paths, and merge_resvs.cpp reserves.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "southbound/network/router/router_context.hpp"

namespace hydrant::router {

class MergedLsps {
 public:
  explicit MergedLsps(RouterContext& context) : context_(context) {}

  [[nodiscard]] const rsvp::Path* find(const LspName& name) const;

  void on_path(rsvp::Path path, NeighbourId from);
  // Gives the owner of the tears that follow from it, if it ends anything.
  std::optional<LspName> on_path_tear(const rsvp::PathTear& tear, NeighbourId from);
  void on_path_err(const rsvp::PathErr& error, NeighbourId from);
  // False if it answers no merged Path.
  bool on_resv(const rsvp::Resv& resv, NeighbourId from);
  void on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from);

  // Where a ResvErr about this Path goes next.
  [[nodiscard]] std::optional<NeighbourId> downstream_of(const LspName& name,
                                                         NeighbourId from) const;

  void on_links_changed();
  void on_hoses_changed(const std::unordered_set<VpnId>& vpns);
  void on_teardown_finished(const LspName& owner);

  // Sends the Paths and Resvs that have changed.
  void flush();
  [[nodiscard]] bool has_changes() const { return !dirty_.empty(); }

  [[nodiscard]] StateCount count_states() const;
  void add_label_entries(LabelTable& table) const;

 private:
  struct MergedLsp;

  // One Path from upstream, which may itself be merged.
  struct UpstreamPath {
    rsvp::Path path;
    NeighbourId previous_hop;
    MergedLsp* lsp = nullptr;  // none while it cannot go on
    bool is_head_end = false;
    bool is_answered = false;
  };

  // What downstream has reserved for a sender.
  struct Answer {
    Bandwidth flowspec;
    std::uint64_t resv_id = 0;  // tells the flowspecs of different Resvs apart
    std::optional<rsvp::LeafState> leaf_state;
    ServiceParameters service;
  };

  // What this router has.
  struct SenderReservation {
    Contribution contribution;
    Generation generation;
    ServiceParameters service;
    bool is_exact = false;  // `contribution.receive` is the receiver's hose
  };

  // One sender. Two members may bring it while one replaces the other.
  struct SenderState {
    const rsvp::SenderDescriptor* descriptor = nullptr;  // a member's; good only within `update`
    rsvp::MergedSender request;
    std::optional<Answer> answer;
    std::optional<SenderReservation> reservation;
    bool is_in_downstream_path = false;
    bool is_refused = false;

    [[nodiscard]] bool is_satisfied() const {
      return reservation && reservation->generation == request.generation &&
             reservation->contribution.send == request.rate;
    }
  };

  // One Path downstream. There are several when the senders would not fit one packet.
  struct DownstreamPath {
    std::optional<rsvp::Sender> name;  // the first sender of what was last sent
    std::vector<rsvp::Sender> senders;
    std::vector<rsvp::Sender> dropped;  // since then, and to be confirmed from downstream
    bool is_answered = false;
  };

  struct MergedLsp {
    LspName name;  // of this router's making, as the owner of its tears
    rsvp::Style style = rsvp::Style::shared_explicit;
    std::optional<rsvp::Ends> ends;
    std::optional<LaneIndex> lane;  // none at the egress
    rsvp::Route route;
    std::vector<UpstreamPath*> upstream_paths;
    std::map<rsvp::Sender, SenderState> senders;
    std::vector<DownstreamPath> downstream_paths;
    // Trunks whose first sender has left. Each stays until its successor has been answered, so that
    // the other senders are never without a reservation.
    std::vector<rsvp::Sender> retired;
    Generation generation;           // the latest of any sender
    std::optional<Answer> wildcard;  // the answer to all senders, in that style
    std::optional<rsvp::Label> in_label;
    rsvp::Label out_label;
    rsvp::Route recorded;
    bool is_dirty = false;
  };

  using MergeKey = std::pair<IpAddress, IpAddress>;  // the destination and the extended tunnel ID
  using SenderPredicate = std::function<bool(const rsvp::Sender&)>;

  static rsvp::MergedSender request_of(const rsvp::Path& path, std::size_t sender);
  static SharingGroup group_of(const MergedLsp& lsp, const rsvp::Sender& sender);
  [[nodiscard]] TeardownTracker::NeighbourLsp downstream_lsp(const MergedLsp& lsp,
                                                             const rsvp::Sender& sender) const;
  std::pair<MergedLsp*, DownstreamPath*> find_downstream_path(
      const rsvp::Session& session, const std::optional<rsvp::Sender>& name, NeighbourId to);

  void assign_to_lsp(UpstreamPath& upstream);
  [[nodiscard]] tl::expected<NextHop, rsvp::ErrorSpec> next_hop_of(
      const UpstreamPath& upstream) const;
  [[nodiscard]] bool can_merge(const MergedLsp& lsp, const UpstreamPath& upstream,
                               const NextHop& next_hop) const;
  MergedLsp& find_or_create_lsp(const UpstreamPath& upstream, NextHop next_hop);
  void detach(UpstreamPath& upstream);
  void remove(UpstreamPath& upstream);
  void mark_dirty(MergedLsp& lsp);
  void send_path_err(const UpstreamPath& upstream, const rsvp::ErrorSpec& error,
                     const SenderPredicate& is_affected);

  void update(MergedLsp& lsp);
  void collect_senders(MergedLsp& lsp);
  void remove_from_downstream_path(MergedLsp& lsp, const rsvp::Sender& sender,
                                   const SenderState& state);
  void place_new_senders(MergedLsp& lsp);
  void send_path(MergedLsp& lsp, DownstreamPath& downstream);
  [[nodiscard]] rsvp::Path path_of(const MergedLsp& lsp, const DownstreamPath& downstream) const;
  void retire(MergedLsp& lsp, const rsvp::Sender& name);
  void tear_down_retired(MergedLsp& lsp);
  void erase(MergedLsp& lsp);

  void refuse_service(const MergedLsp& lsp, const DownstreamPath& downstream,
                      const rsvp::Flow& flow);
  std::optional<rsvp::ErrorSpec> answer_at_egress(const MergedLsp& lsp, SenderState& state);
  std::optional<rsvp::ErrorSpec> admit(MergedLsp& lsp, const rsvp::Sender& sender,
                                       SenderState& state);
  void release(MergedLsp& lsp, const rsvp::Sender& sender, SenderState& state);
  void admit_all(MergedLsp& lsp);
  void send_resv(MergedLsp& lsp, UpstreamPath& upstream);
  [[nodiscard]] rsvp::Resv resv_of(const MergedLsp& lsp, const UpstreamPath& upstream,
                                   std::optional<rsvp::Label> label) const;

  RouterContext& context_;
  std::unordered_map<LspName, UpstreamPath, extensions::Hash> upstream_paths_;
  std::unordered_map<LspName, MergedLsp, extensions::Hash> lsps_;
  std::map<MergeKey, std::vector<MergedLsp*>> lsps_by_key_;
  std::vector<LspName> dirty_;
  std::uint32_t last_serial_ = 0;
};

}  // namespace hydrant::router
