#include "support/http/client.hpp"

#include <httplib.h>

namespace hydrant::http {
namespace {

std::string_view cause_of(httplib::Error error) {
  switch (error) {
    case httplib::Error::Connection:
    case httplib::Error::ConnectionTimeout:
      return "cannot connect";
    case httplib::Error::SSLConnection:
      return "it does not speak TLS";
    case httplib::Error::SSLLoadingCerts:
      return "the certificates to trust cannot be read";
    case httplib::Error::SSLServerVerification:
      return "its certificate is not trusted, or is for another name";
    case httplib::Error::Read:
      return "the connection broke off, or was silent for two minutes";
    default:
      return "the connection broke off";
  }
}

Result<Response> round_trip(const Client& to, httplib::Request request) {
  const std::unique_ptr<httplib::ClientImpl> client =
      to.uses_tls ? std::make_unique<httplib::SSLClient>(to.server.host, to.server.port)
                  : std::make_unique<httplib::ClientImpl>(to.server.host, to.server.port);
  if (!to.trusted.empty()) client->set_ca_cert_path(to.trusted);
  client->set_connection_timeout(std::chrono::seconds(5));
  client->set_read_timeout(std::chrono::minutes(2));
  client->set_url_encode(false);
  client->set_bearer_token_auth(to.token);

  httplib::Response reply;
  httplib::Error error{};
  if (!client->send(request, reply, error)) {
    return fail(ErrorKind::unavailable, "no answer from {}: {}", to.server.text(), cause_of(error));
  }
  return Response{reply.status, std::move(reply.body), reply.get_header_value("Content-Type")};
}

}  // namespace

Result<Response> Client::call(const std::string& method, const std::string& target,
                              const std::string& body) const {
  httplib::Request request{.method = method, .path = target, .body = body};
  if (!body.empty()) request.set_header("Content-Type", "application/json");
  return round_trip(*this, std::move(request));
}

Result<Response> Client::follow(const std::string& target, const Sink& sink) const {
  httplib::Request request{.method = "GET", .path = target};
  request.set_header("Accept", "text/event-stream");
  bool is_stream = false;
  std::string refusal;
  request.response_handler = [&](const httplib::Response& head) {
    is_stream = head.status == 200;
    return true;
  };
  request.content_receiver = [&](const char* data, std::size_t size, auto... /*progress*/) {
    if (!is_stream) refusal.append(data, size);
    return !is_stream || sink({data, size});
  };
  Result<Response> reply = round_trip(*this, std::move(request));
  if (reply) reply->body = std::move(refusal);
  return reply;
}

}  // namespace hydrant::http
