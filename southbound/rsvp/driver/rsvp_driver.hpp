// The agent's driver for RSVP-TE.
#pragma once

#include "southbound/rsvp/driver/rsvp_engine.hpp"
#include "southbound/rsvp/session/key_file.hpp"
#include "southbound/rsvp/transport/transport.hpp"

namespace hydrant::rsvp_driver {

// Joins the RSVP engine to a transport and to the key file. All the I/O of this folder is here.
class RsvpDriver final : public agent::Driver {
 public:
  RsvpDriver(Settings settings, std::unique_ptr<transport::Transport> transport,
             session::KeyFile key_file);

  [[nodiscard]] agent::Engine& engine() override { return engine_; }
  void wait(agent::Time deadline) override;
  void interrupt() override;
  void process(agent::Time now) override;
  void transmit() override;
  void discard() override;

 private:
  RsvpEngine engine_;
  std::unique_ptr<transport::Transport> transport_;
  session::KeyFile key_file_;
  std::vector<rsvp::Packet> incoming_;
  std::vector<rsvp::Packet> outgoing_;
};

}  // namespace hydrant::rsvp_driver
