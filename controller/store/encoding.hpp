// Stored values to and from the bytes that schema/stored.proto describes.
#pragma once

#include <string>

#include "controller/store/change_set.hpp"

namespace hydrant::stored {

std::string encode(const Backbone& backbone);
std::string encode(const Conditions& conditions);
std::string encode(const VpnRecord& record);
// For whole changes only.
std::string encode(const ChangeSet& everything);

// These throw v1::BadMessage.
Backbone decode_backbone(const std::string& bytes);
Conditions decode_conditions(const std::string& bytes, const Topology& topology);
RecordPtr decode_record(const std::string& bytes, const TopologyPtr& topology);
ChangeSet decode_everything(const std::string& bytes);

}  // namespace hydrant::stored
