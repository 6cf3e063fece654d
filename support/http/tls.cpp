#include "support/http/tls.hpp"

#include <openssl/pem.h>
#include <openssl/ssl.h>

namespace hydrant::http {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

Owned<BIO> reader_of(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free_all};
}

// Declines to give a passphrase. Without this callback, OpenSSL would prompt at the terminal.
int no_passphrase(char* /*into*/, int /*size*/, int /*is_writing*/, void* /*data*/) {
  return -1;
}

Result<> use_certificates(SSL_CTX* context, const std::string& pem) {
  const Owned<BIO> reader = reader_of(pem);
  const auto next = [&] {
    return Owned<X509>(PEM_read_bio_X509(reader.get(), nullptr, no_passphrase, nullptr), X509_free);
  };
  const Owned<X509> own = next();
  if (!own) return fail(ErrorKind::invalid, "the certificate is not in PEM form");
  bool is_taken = SSL_CTX_use_certificate(context, own.get()) == 1;
  while (const Owned<X509> issuer = next()) {
    is_taken = is_taken && SSL_CTX_add1_chain_cert(context, issuer.get()) == 1;
  }
  if (!is_taken) return fail(ErrorKind::invalid, "a certificate's key or digest is too weak");
  return {};
}

Result<> use_key(SSL_CTX* context, const std::string& pem) {
  const Owned<EVP_PKEY> key(
      PEM_read_bio_PrivateKey(reader_of(pem).get(), nullptr, no_passphrase, nullptr),
      EVP_PKEY_free);
  if (!key) return fail(ErrorKind::invalid, "the key is not in PEM form, or has a passphrase");
  if (SSL_CTX_use_PrivateKey(context, key.get()) != 1 || SSL_CTX_check_private_key(context) != 1) {
    return fail(ErrorKind::invalid, "the key is not that of the certificate");
  }
  return {};
}

}  // namespace

Result<TlsContext> tls_context(const TlsIdentity& identity) {
  TlsContext context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (!context) return fail(ErrorKind::failed, "OpenSSL cannot start");
  SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
  SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_mode(context.get(), SSL_MODE_ENABLE_PARTIAL_WRITE);
  return use_certificates(context.get(), identity.certificates)
      .and_then([&] { return use_key(context.get(), identity.key); })
      .map([&] { return context; });
}

}  // namespace hydrant::http
