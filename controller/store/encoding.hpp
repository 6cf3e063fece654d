// Converts stored values to and from the protobuf messages of schema/stored.proto.
#pragma once

#include <string>

#include "controller/store/change_set.hpp"

namespace hydrant::stored {

std::string encode(const Backbone& backbone);
std::string encode(const Conditions& conditions);
std::string encode(const VpnRecord& record);
// Encodes a `Backup` message. `everything` must hold the whole stored state.
std::string encode(const ChangeSet& everything);

// The decoders throw v1::BadMessage if the bytes are damaged or inconsistent.
Backbone decode_backbone(const std::string& bytes);
Conditions decode_conditions(const std::string& bytes, const Topology& topology);
RecordPtr decode_record(const std::string& bytes, const TopologyPtr& topology);
ChangeSet decode_everything(const std::string& bytes);

}  // namespace hydrant::stored
