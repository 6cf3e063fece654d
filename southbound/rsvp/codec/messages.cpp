#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::rsvp {

PathTear tear_of(const Path& path) {
  PathTear tear{.session = path.session, .hop = path.hop};
  for (const SenderDescriptor& sender : path.senders) {
    tear.senders.push_back({sender.sender, sender.sizes, sender.tspec, sender.adspec});
  }
  return tear;
}

ResvTear tear_of(const Resv& resv) {
  ResvTear tear{.session = resv.session, .hop = resv.hop, .style = resv.style, .piece = resv.piece};
  for (const Flow& flow : resv.flows) {
    if (flow.filter) tear.flows.push_back({.filter = flow.filter});
  }
  return tear;
}

}  // namespace hydrant::rsvp
