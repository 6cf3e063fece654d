// The options and settings that all the commands that speak RSVP share.
#pragma once

#include "cli/common/keys.hpp"

namespace hydrant::cli {

struct SpeakerOptions {
  KeyOptions keys;
  std::string code_points = "wide";
};

inline void add_speaker_options(Command& command, SpeakerOptions& options) {
  add_key_options(command, options.keys);
  command.choice(
      "--code-points", options.code_points, {"wide", "draft"},
      "Hydrant's numbers and wide fields, or the drafts' own; the same on every speaker");
}

inline session::Settings settings_of(const SpeakerOptions& options, const session::KeyFile& keys) {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  return {.boot = static_cast<std::uint64_t>(since_1970 / std::chrono::microseconds(1)),
          .code_points =
              options.code_points == "draft" ? rsvp::CodePoints::draft : rsvp::CodePoints::wide,
          .keys = keys.keys()};
}

}  // namespace hydrant::cli
