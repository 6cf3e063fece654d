// What a server proves itself with.
#pragma once

#include <string>

namespace hydrant {

// Both are PEM text.
struct TlsIdentity {
  std::string certificates;  // its own, then any that lead to a root
  std::string key;
};

}  // namespace hydrant
