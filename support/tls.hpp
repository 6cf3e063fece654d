// The certificates and the private key of a TLS server.
#pragma once

#include <string>

namespace hydrant {

// Both members hold text in PEM format.
struct TlsIdentity {
  std::string certificates;  // the server's own certificate, then any intermediate ones
  std::string key;
};

}  // namespace hydrant
