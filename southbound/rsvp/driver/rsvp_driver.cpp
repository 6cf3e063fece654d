#include "southbound/rsvp/driver/rsvp_driver.hpp"

#include <algorithm>

namespace hydrant::rsvp_driver {

RsvpDriver::RsvpDriver(Settings settings, std::unique_ptr<transport::Transport> transport,
                       session::KeyFile key_file)
    : engine_(std::move(settings)),
      transport_(std::move(transport)),
      key_file_(std::move(key_file)) {}

void RsvpDriver::wait(agent::Time deadline) {
  incoming_ = transport_->receive(std::min(engine_.next_wake(), deadline));
}

void RsvpDriver::interrupt() {
  transport_->interrupt();
}

void RsvpDriver::process(agent::Time now) {
  if (key_file_.reload(now)) engine_.set_keys(key_file_.keys());
  for (const rsvp::Packet& packet : incoming_) engine_.receive(packet, now);
  incoming_.clear();
  outgoing_ = engine_.flush(now);
}

void RsvpDriver::transmit() {
  transport_->send(outgoing_);
  outgoing_.clear();
}

// To the engine, it looks as if the network had lost the discarded packets.
void RsvpDriver::discard() {
  outgoing_.clear();
}

}  // namespace hydrant::rsvp_driver
