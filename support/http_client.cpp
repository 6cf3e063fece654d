#include "support/http_client.hpp"

#include <httplib.h>

namespace hydrant::http {

Result<Response> Client::call(const std::string& method, const std::string& target,
                              const std::string& body) const {
  httplib::ClientImpl client(server.host, server.port);
  client.set_connection_timeout(5);
  client.set_read_timeout(120);
  client.set_url_encode(false);
  client.set_bearer_token_auth(token);

  httplib::Request request;
  request.method = method;
  request.path = target;
  request.body = body;
  if (!body.empty()) request.set_header("Content-Type", "application/json");

  const httplib::Result reply = client.send(request);
  if (!reply) {
    return fail(ErrorKind::unavailable, "no answer from {}: {}", server.text(),
                httplib::to_string(reply.error()));
  }
  return Response{reply->status, reply->body, reply->get_header_value("Content-Type")};
}

}  // namespace hydrant::http
