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

class Merges {
 public:
  explicit Merges(RouterContext& context) : context_(context) {}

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

  [[nodiscard]] StateCount count() const;
  void list(LabelTable& table) const;

 private:
  struct Merge;

  // One Path from upstream, which may itself be merged.
  struct Member {
    rsvp::Path path;
    NeighbourId upstream;
    Merge* merge = nullptr;  // none while it cannot go on
    bool is_head_end = false;
    bool is_answered = false;
  };

  // What downstream has reserved for a sender.
  struct Answer {
    Bandwidth flowspec;
    std::uint64_t trunk = 0;  // tells the flowspecs of different Resvs apart
    std::optional<rsvp::LeafState> state;
    Service service;
  };

  // What this router has.
  struct Grant {
    Claim claim;
    Generation generation;
    Service service;
    bool is_exact = false;  // `claim.receive` is the receiver's hose
  };

  // One sender. Two members may bring it while one replaces the other.
  struct Source {
    const rsvp::SenderDescriptor* descriptor = nullptr;  // a member's; good only within `settle`
    rsvp::MergedSender request;
    std::optional<Answer> answer;
    std::optional<Grant> grant;
    bool is_in_trunk = false;
    bool is_refused = false;

    [[nodiscard]] bool is_satisfied() const {
      return grant && grant->generation == request.generation && grant->claim.send == request.rate;
    }
  };

  // One Path downstream. There are several when the senders would not fit one packet.
  struct Trunk {
    std::optional<rsvp::Sender> name;  // the first sender of what was last sent
    std::vector<rsvp::Sender> senders;
    std::vector<rsvp::Sender> dropped;  // since then, and to be confirmed from downstream
    bool is_answered = false;
  };

  struct Merge {
    LspName name;  // of this router's making, as the owner of its tears
    rsvp::Style style = rsvp::Style::shared_explicit;
    std::optional<rsvp::Ends> ends;
    std::optional<LaneIndex> lane;  // none at the egress
    rsvp::Route route;
    std::vector<Member*> members;
    std::map<rsvp::Sender, Source> sources;
    std::vector<Trunk> trunks;
    // Trunks whose first sender has left. Each stays until its successor has been answered, so that
    // the other senders are never without a reservation.
    std::vector<rsvp::Sender> retired;
    Generation generation;           // the latest of any sender
    std::optional<Answer> wildcard;  // the answer to all senders, in that style
    std::optional<rsvp::Label> in;
    rsvp::Label out;
    rsvp::Route recorded;
    bool is_dirty = false;
  };

  using Sink = std::pair<IpAddress, IpAddress>;  // the destination and the extended tunnel ID
  using Filter = std::function<bool(const rsvp::Sender&)>;

  static rsvp::MergedSender request_of(const rsvp::Path& path, std::size_t sender);
  static SharingGroup group_of(const Merge& merge, const rsvp::Sender& sender);
  [[nodiscard]] Teardowns::Party party_of(const Merge& merge, const rsvp::Sender& sender) const;
  std::pair<Merge*, Trunk*> find_trunk(const rsvp::Session& session,
                                       const std::optional<rsvp::Sender>& name, NeighbourId to);

  void place(Member& member);
  [[nodiscard]] tl::expected<Step, rsvp::ErrorSpec> step_of(const Member& member) const;
  [[nodiscard]] bool can_take(const Merge& merge, const Member& member, const Step& step) const;
  Merge& merge_for(const Member& member, Step step);
  void leave(Member& member);
  void remove(Member& member);
  void touch(Merge& merge);
  void send_error(const Member& member, const rsvp::ErrorSpec& error, const Filter& is_affected);

  void settle(Merge& merge);
  void gather(Merge& merge);
  void drop_from_trunk(Merge& merge, const rsvp::Sender& sender, const Source& source);
  void fill_trunks(Merge& merge);
  void send_trunk(Merge& merge, Trunk& trunk);
  [[nodiscard]] rsvp::Path path_of(const Merge& merge, const Trunk& trunk) const;
  void retire(Merge& merge, const rsvp::Sender& name);
  void tear_retired(Merge& merge);
  void erase(Merge& merge);

  void refuse_service(const Merge& merge, const Trunk& trunk, const rsvp::Flow& flow);
  std::optional<rsvp::ErrorSpec> answer_here(const Merge& merge, Source& source);
  std::optional<rsvp::ErrorSpec> admit(Merge& merge, const rsvp::Sender& sender, Source& source);
  void revoke(Merge& merge, const rsvp::Sender& sender, Source& source);
  void admit_all(Merge& merge);
  void answer(Merge& merge, Member& member);
  [[nodiscard]] rsvp::Resv resv_of(const Merge& merge, const Member& member,
                                   std::optional<rsvp::Label> label) const;

  RouterContext& context_;
  std::unordered_map<LspName, Member, extensions::Hash> members_;
  std::unordered_map<LspName, Merge, extensions::Hash> merges_;
  std::map<Sink, std::vector<Merge*>> sinks_;
  std::vector<LspName> dirty_;
  std::uint32_t last_serial_ = 0;
};

}  // namespace hydrant::router
