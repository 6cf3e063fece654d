// When a text replaces a VPN, the VPN keeps what the text does not state. L3SM has no place for a
// model, for example, so a VPN that is read as L3SM and sent back must not lose its own.
#pragma once

#include "controller/formats/text/text.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::formats {

// The parts of a VPN on which a text is silent.
struct Unstated {
  bool customer = false;
  bool model = false;
  bool constraints = false;
  bool roles = false;
  bool max_send = false;
  bool max_receive = false;
  bool outer_spaces = false;  // of names, which CSV and XML trim
};

// Copies those parts from `former`, with a note on each that differs from its default. Sites are
// matched by name.
void keep_unstated(const Vpn& former, Unstated unstated, Vpn& vpn, Notes& notes);

}  // namespace hydrant::formats
