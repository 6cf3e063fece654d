// Converts the model's values to and from protobuf. `read` checks every node, lane and site number
// in a message, and throws BadMessage if one is out of range. On the wire, a CeDatagram is called
// Letter and a HoseRequest is called Petition.
#pragma once

#include <stdexcept>

#include "controller/model/ce_datagram.hpp"
#include "controller/model/hose_request.hpp"
#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"

namespace hydrant::v1 {

class Topology;
class Vpn;
class Tree;
class HeadEndLabel;
class Intent;
class FromAgent;
class Letter;
class Petition;

struct BadMessage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void write(const hydrant::Topology& topology, Topology& message);
void write(const hydrant::Vpn& vpn, Vpn& message);
void write(const hydrant::Tree& tree, Tree& message);
void write(const hydrant::HeadEndLabel& label, HeadEndLabel& message);
void write(const hydrant::Intent& intent, Intent& message);
// Appends the update to what the message already holds.
void write(const AgentUpdate& update, FromAgent& message);
void write(const CeDatagram& ce_datagram, Letter& message);
void write(const HoseRequest& hose_request, Petition& message);

hydrant::Topology read(const Topology& message);
hydrant::Vpn read(const Vpn& message, const hydrant::Topology& topology);
hydrant::Tree read(const Tree& message, const hydrant::Topology& topology, const hydrant::Vpn& vpn);
hydrant::HeadEndLabel read(const HeadEndLabel& message);
hydrant::Intent read(const Intent& message, const hydrant::Topology& topology);
AgentUpdate read(const FromAgent& message, const hydrant::Topology& topology);
CeDatagram read(const Letter& message);
HoseRequest read(const Petition& message);

template <typename IdType>
IdType read_id(std::uint32_t position, IdRange<IdType> all) {
  if (position >= all.size()) {
    throw BadMessage(fmt::format("it refers to number {} of {}", position, all.size()));
  }
  return IdType(position);
}

template <typename Positions, typename IdType>
std::vector<IdType> read_ids(const Positions& positions, IdRange<IdType> all) {
  std::vector<IdType> ids;
  ids.reserve(positions.size());
  for (const std::uint32_t position : positions) ids.push_back(read_id(position, all));
  return ids;
}

template <typename IdType, typename Positions>
void write_ids(const std::vector<IdType>& ids, Positions& positions) {
  for (const IdType id : ids) positions.Add(id.value());
}

}  // namespace hydrant::v1
