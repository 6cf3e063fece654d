// Yasukawa's multipoint-to-point LSPs, in which LSPs to the same destination merge.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "southbound/network/router/router_context.hpp"

namespace hydrant::router {

// Holds the LSPs that allow merging, and processes their messages. Each received Path is an
// `UpstreamPath`. Compatible ones join the same `MergedLsp`, which lists all their senders in the
// Path that it sends downstream, so that they share one label. It splits the Resv that comes back
// into a Resv for each previous hop.
//
// Message handlers mostly just record what they were told and mark the `MergedLsp` as dirty.
// `flush` then works out each dirty LSP's reservations, Paths and Resvs.
class MergedLsps {
 public:
  explicit MergedLsps(RouterContext& context) : context_(context) {}

  // Returns the received Path with this name, or null.
  [[nodiscard]] const rsvp::Path* find(const LspName& name) const;

  void on_path(rsvp::Path path, NeighbourId from);
  // Removes the upstream Path that the tear names. Returns the name of the merged LSP to which that
  // Path belonged, or nothing if it was in none. The `TeardownTracker` files the resulting
  // downstream PathTears under that name.
  std::optional<LspName> on_path_tear(const rsvp::PathTear& tear, NeighbourId from);
  void on_path_err(const rsvp::PathErr& error, NeighbourId from);
  // Returns false if the Resv matches no merged Path that was sent to `from`.
  bool on_resv(const rsvp::Resv& resv, NeighbourId from);
  void on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from);

  // Returns the neighbour to which a ResvErr or a ResvConf about this Path must be forwarded.
  [[nodiscard]] std::optional<NeighbourId> downstream_of(const LspName& name,
                                                         NeighbourId from) const;

  // Removes the Paths that arrived over a dead link. Routes a Path again if it is blocked by an
  // error or leaves on a dead lane.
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

  // A Path that was received from upstream. It has several senders if it is already merged.
  struct UpstreamPath {
    rsvp::Path path;
    NeighbourId previous_hop;
    MergedLsp* lsp = nullptr;  // null while the Path is blocked by an error
    bool is_head_end = false;
    bool is_answered = false;  // the previous hop holds a Resv for this Path
  };

  // What the Resv from downstream offers a sender. The egress gets no Resv, and builds this itself.
  struct Answer {
    Bandwidth flowspec;
    // Senders whose answers have the same `resv_id` share one flowspec, which admission control
    // counts only once.
    std::uint64_t resv_id = 0;
    std::optional<rsvp::LeafState> leaf_state;
    ServiceParameters service;
  };

  // What this router has admitted for a sender.
  struct SenderReservation {
    Contribution contribution;
    Generation generation;
    ServiceParameters service;
    // True if `contribution.receive` is the size of the receiver's hose, and false if it was taken
    // from a flowspec or from the sender's rate.
    bool is_exact = false;
  };

  // The state of one sender in a merged LSP. Two upstream Paths can list the same sender while one
  // of them replaces the other.
  struct SenderState {
    // This points into an upstream Path, and is valid only during `update`.
    const rsvp::SenderDescriptor* descriptor = nullptr;
    rsvp::MergedSender request;
    std::optional<Answer> answer;
    std::optional<SenderReservation> reservation;
    bool is_in_downstream_path = false;
    bool is_refused = false;  // an error has been sent, and is not to be repeated

    // Returns whether the reservation matches the latest request.
    [[nodiscard]] bool is_satisfied() const {
      return reservation && reservation->generation == request.generation &&
             reservation->contribution.send == request.rate;
    }
  };

  // A Path that is sent downstream. A merged LSP has several such Paths if the list of its senders
  // does not fit in one packet.
  struct DownstreamPath {
    // The Path's name, which is the sender that it listed first when it was last sent.
    std::optional<rsvp::Sender> name;
    std::vector<rsvp::Sender> senders;
    // The senders that have left since the Path was last sent, and whose removal the next hop must
    // still confirm.
    std::vector<rsvp::Sender> dropped;
    bool is_answered = false;  // a Resv or a PathErr has arrived under the current name
  };

  // The upstream Paths that are merged with each other, and what is sent downstream for them.
  struct MergedLsp {
    // The session that is used downstream, with a made-up sender that makes the name unique within
    // this router.
    LspName name;
    rsvp::Style style = rsvp::Style::shared_explicit;
    std::optional<rsvp::LspEnds> ends;  // the VPN and the receiving hose, for a sink tree
    std::optional<LaneIndex> lane;      // empty at the egress
    rsvp::Route route;                  // the explicit route to send downstream
    std::vector<UpstreamPath*> upstream_paths;
    std::map<rsvp::Sender, SenderState> senders;
    std::vector<DownstreamPath> downstream_paths;
    // Former names of downstream Paths whose first sender has left. Each is torn down only after
    // its replacement has been answered, so that the remaining senders always have a reservation.
    std::vector<rsvp::Sender> retired;
    Generation generation;  // the latest generation of any sender
    // In the wildcard-filter style, this one answer applies to every sender.
    std::optional<Answer> wildcard;
    std::optional<rsvp::Label> in_label;
    rsvp::Label out_label;
    rsvp::Route recorded;  // the route that was recorded downstream
    bool is_dirty = false;
  };

  // A session's destination and extended tunnel ID. Only Paths that agree on both can merge.
  using MergeKey = std::pair<IpAddress, IpAddress>;
  using SenderPredicate = std::function<bool(const rsvp::Sender&)>;

  // Returns the rate, hose and generation of the sender at this position in the Path.
  static rsvp::MergedSender request_of(const rsvp::Path& path, std::size_t sender);
  static SharingGroup group_of(const MergedLsp& lsp, const rsvp::Sender& sender);
  // Returns the next hop, and the name under which the next hop knows the downstream Path whose
  // first sender is `sender`.
  [[nodiscard]] TeardownTracker::NeighbourLsp downstream_lsp(const MergedLsp& lsp,
                                                             const rsvp::Sender& sender) const;
  std::pair<MergedLsp*, DownstreamPath*> find_downstream_path(
      const rsvp::Session& session, const std::optional<rsvp::Sender>& name, NeighbourId to);

  // In merged_upstream_paths.cpp.
  void assign_to_lsp(UpstreamPath& upstream);
  [[nodiscard]] tl::expected<NextHop, rsvp::ErrorSpec> next_hop_of(
      const UpstreamPath& upstream) const;
  [[nodiscard]] bool can_merge(const MergedLsp& lsp, const UpstreamPath& upstream,
                               const NextHop& next_hop) const;
  MergedLsp& find_or_create_lsp(const UpstreamPath& upstream, NextHop next_hop);
  void detach(UpstreamPath& upstream);
  void remove(UpstreamPath& upstream);
  void send_path_err(const UpstreamPath& upstream, const rsvp::ErrorSpec& error,
                     const SenderPredicate& is_affected);

  // In merged_lsps.cpp.
  void mark_dirty(MergedLsp& lsp);
  void update(MergedLsp& lsp);
  void collect_senders(MergedLsp& lsp);
  void erase(MergedLsp& lsp);

  // In merged_paths.cpp.
  void remove_from_downstream_path(MergedLsp& lsp, const rsvp::Sender& sender,
                                   const SenderState& state);
  void place_new_senders(MergedLsp& lsp);
  void send_path(MergedLsp& lsp, DownstreamPath& downstream);
  [[nodiscard]] rsvp::Path path_of(const MergedLsp& lsp, const DownstreamPath& downstream) const;
  void retire(MergedLsp& lsp, const rsvp::Sender& name);
  void tear_down_retired(MergedLsp& lsp);

  // In merged_resvs.cpp.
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
  std::map<MergeKey, std::vector<MergedLsp*>> lsps_by_key_;  // oldest first
  std::vector<LspName> dirty_;
  std::uint32_t last_serial_ = 0;  // makes the names of merged LSPs unique
};

}  // namespace hydrant::router
