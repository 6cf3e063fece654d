// When an uploaded text replaces a VPN, the VPN keeps the settings that the text leaves out. For
// example, L3SM cannot express the sharing model, so exporting a VPN as L3SM and uploading it again
// must not reset its model.
#pragma once

#include "controller/formats/text/text.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::formats {

// The settings of a VPN that a text leaves out, or that its format cannot express.
struct OmittedSettings {
  bool customer = false;
  bool model = false;
  bool constraints = false;
  bool roles = false;
  bool max_send = false;
  bool max_receive = false;
  bool outer_spaces = false;  // spaces around names, which the CSV and XML readers trim
};

// Copies the omitted settings from `former` to `vpn`, matching sites by name. It adds a note for
// each setting that changes `vpn`, except when it restores the spaces around a name.
void keep_omitted_settings(const Vpn& former, OmittedSettings omitted, Vpn& vpn, Notes& notes);

}  // namespace hydrant::formats
