// OpenSSL's settings for an HTTP server.
#pragma once

#include <memory>

#include <openssl/types.h>

#include "support/error.hpp"
#include "support/tls.hpp"

namespace hydrant::http {

using TlsContext = std::shared_ptr<SSL_CTX>;

// Returns a context that accepts TLS 1.2 or later. It fails unless the identity's key belongs to
// the first of its certificates.
Result<TlsContext> tls_context(const TlsIdentity& identity);

}  // namespace hydrant::http
