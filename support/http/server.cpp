#include "support/http/server.hpp"

#include <strings.h>
#include <sys/eventfd.h>

#include "support/http/routes.hpp"
#include "support/http/socket.hpp"
#include "support/limits.hpp"
#include "support/log_queue.hpp"

namespace hydrant::http {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_connections = 900;  // under the usual limit of 1,024 descriptors
constexpr std::size_t header_bytes = 32 << 10;
constexpr auto idle_time = 30s;
constexpr auto header_time = 10s;
constexpr auto body_time = 60s;

// Runs each connection on a new thread. At `max_connections`, the server stops accepting until a
// connection ends. This replaces cpp-httplib's small thread pool, which would soon be used up,
// because a connection holds its thread even while it idles or waits.
class ThreadPerConnection : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> serve) override {
    std::unique_lock lock(mutex_);
    ended_.wait(lock, [&] { return running_ < max_connections; });
    ++running_;
    while (!try_to_start(serve)) ended_.wait_for(lock, 100ms);
  }

  void shutdown() override {
    std::unique_lock lock(mutex_);
    ended_.wait(lock, [&] { return running_ == 0; });
  }

 private:
  // Returns false if the system cannot create a thread at the moment.
  bool try_to_start(const std::function<void()>& serve) try {
    std::thread([this, serve] {
      serve();
      const std::lock_guard ending(mutex_);
      --running_;
      ended_.notify_all();
    }).detach();
    return true;
  } catch (const std::system_error&) {
    return false;
  }

  std::mutex mutex_;
  std::condition_variable ended_;
  std::size_t running_ = 0;
};

// The state of the request that this thread is serving. It is thread-local, because cpp-httplib's
// hooks have no other way to share it.
struct Exchange {
  BoundedSocket* socket = nullptr;
  // If the body was not read to its end, the connection must close, or the rest of the body would
  // be taken for the next request.
  bool is_fully_read = false;
};
thread_local Exchange exchange;

Request request_from(const httplib::Request& raw) {
  const std::size_t mark = raw.target.find('?');
  Request request{.method = raw.method, .path = raw.target.substr(0, mark)};
  if (mark != std::string::npos) request.query = query_of(raw.target.substr(mark + 1));
  for (const auto& [name, value] : raw.headers) {
    std::string lower = name;
    for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    request.headers.emplace(std::move(lower), value);
  }
  return request;
}

httplib::ContentProviderWithoutLength provider_of(std::function<void(const Sink&)> stream) {
  return [stream = std::move(stream)](std::size_t /*offset*/, httplib::DataSink& out) {
    // cpp-httplib takes an empty piece for the end of the stream, so do not pass one on.
    stream(
        [&](std::string_view text) { return text.empty() || out.write(text.data(), text.size()); });
    out.done();
    return true;
  };
}

// Copies a response into cpp-httplib's form.
void deliver(Response response, httplib::Response& raw) {
  raw.status = response.status;
  raw.headers.insert(response.headers.begin(), response.headers.end());
  raw.set_header("X-Content-Type-Options", "nosniff");
  if (!response.body.empty()) raw.set_header("Content-Type", response.content_type);
  raw.body = std::move(response.body);
  if (response.stream) {
    raw.set_chunked_content_provider(response.content_type,
                                     provider_of(std::move(response.stream)));
  } else {
    exchange.socket->buffer_writes();
  }
}

Response too_large() {
  return problem(413,
                 fmt::format("the body is past the limit of {} MiB", limits::input_bytes >> 20));
}

tl::expected<std::string, Response> read_body(const httplib::Request& raw,
                                              const httplib::ContentReader& reader) {
  const std::string encoding = raw.get_header_value("Content-Encoding");
  if (raw.is_multipart_form_data() || !(encoding.empty() || encoding == "identity")) {
    return tl::unexpected(problem(415, "send the body as it is: not compressed, and not a form"));
  }
  if (raw.get_header_value<std::uint64_t>("Content-Length") > limits::input_bytes) {
    return tl::unexpected(too_large());
  }

  std::string body;
  exchange.is_fully_read = reader([&](const char* data, std::size_t size) {
    body.append(data, size);
    return body.size() <= limits::input_bytes;
  });
  if (exchange.is_fully_read) return body;
  if (body.size() > limits::input_bytes || exchange.socket->has_overrun()) {
    return tl::unexpected(too_large());
  }
  return tl::unexpected(problem(400, "the body ended early, or came too slowly"));
}

// Returns whether the headers give the body's length unambiguously (RFC 9112, section 6.3).
// Otherwise cpp-httplib would guess, and a proxy in front of it might guess differently.
bool has_unambiguous_length(const httplib::Request& raw) {
  const std::size_t lengths = raw.get_header_value_count("Content-Length");
  const std::size_t encodings = raw.get_header_value_count("Transfer-Encoding");
  if (lengths + encodings > 1) return false;
  if (encodings == 1) {
    return strcasecmp(raw.get_header_value("Transfer-Encoding").c_str(), "chunked") == 0;
  }
  return raw.get_header_value("Content-Length").find_first_not_of("0123456789") ==
         std::string::npos;
}

// Returns the problem document for a request that cpp-httplib rejected before any hook saw it.
Response unreadable(int status) {
  if (status == 414) return problem(status, "the path is too long");
  if (exchange.socket->has_overrun()) {
    return problem(431,
                   fmt::format("the headers are past the limit of {} KiB", header_bytes >> 10));
  }
  return problem(400, "the request is not well-formed HTTP");
}

}  // namespace

// Adapts cpp-httplib's server. It takes over each accepted socket, and sends every request to one
// library route, "/", whose handler does the real routing.
class Server::Implementation : public httplib::Server {
 public:
  Implementation() {
    new_task_queue = [] { return new ThreadPerConnection; };
    set_tcp_nodelay(true);
    // The library's default sets SO_REUSEPORT, which would let two servers share a port unnoticed.
    set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
    });
    add_hooks();
  }

  ~Implementation() override {
    if (!listener_.joinable()) {
      // The server was never started. cpp-httplib closes its listening socket only after it has
      // served, so the socket must be closed here.
      const Descriptor unserved(svr_sock_);
      return;
    }
    eventfd_write(stopping_.number(), 1);
    stop();
    listener_.join();
  }

  Result<Endpoint> bind(Endpoint endpoint) {
    errno = EADDRNOTAVAIL;  // the error to report if the host's name does not resolve
    int port = -1;
    if (endpoint.port == 0) {
      port = bind_to_any_port(endpoint.host);
    } else if (bind_to_port(endpoint.host, endpoint.port)) {
      port = endpoint.port;
    }
    if (port < 0) {
      return fail(ErrorKind::failed, "cannot listen on {}: {}", endpoint.text(),
                  system_error_text());
    }
    // Raise the backlog of waiting connections, which cpp-httplib sets to only 5.
    ::listen(svr_sock_, SOMAXCONN);
    endpoint.port = static_cast<std::uint16_t>(port);
    return endpoint;
  }

  void serve() {
    listener_ = std::thread([this] {
      if (listen_after_bind()) return;
      // The library has closed the port. If the process went on, it would look healthy while
      // serving nobody.
      log::error("the system failed to accept a connection, so the server ends");
      log::flush();
      std::_Exit(EXIT_FAILURE);
    });
    // `stop` does nothing until the listener is running, so wait for that.
    while (!is_running()) std::this_thread::yield();
  }

  Routes routes;
  Guard guard;
  TlsContext tls;

 private:
  void add_hooks() {
    const auto without_body = [this](const httplib::Request& raw, httplib::Response& reply) {
      deliver(answer(raw, nullptr), reply);
    };
    const auto with_body = [this](const httplib::Request& raw, httplib::Response& reply,
                                  const httplib::ContentReader& reader) {
      deliver(answer(raw, &reader), reply);
    };
    // A DELETE's handler leaves the body unread. Given a DELETE with a chunked body, cpp-httplib's
    // reader would report success without reading anything.
    const auto leaving_body = [=](const httplib::Request& raw, httplib::Response& reply,
                                  const httplib::ContentReader& /*unused*/) {
      without_body(raw, reply);
    };
    Get("/", without_body).Options("/", without_body).Delete("/", leaving_body);
    Post("/", with_body).Put("/", with_body).Patch("/", with_body);

    set_error_handler([](const httplib::Request&, httplib::Response& reply) {
      if (reply.body.empty()) deliver(unreadable(reply.status), reply);
    });
    set_post_routing_handler([](const httplib::Request&, httplib::Response& reply) {
      reply.headers.erase("Keep-Alive");
      if (!exchange.is_fully_read && !reply.has_header("Connection")) {
        reply.set_header("Connection", "close");
      }
    });
  }

  // Adjusts a request after the library has read its headers, and before it routes it.
  static void prepare(httplib::Request& raw) {
    // Hide the real path, because cpp-httplib matches paths with std::regex, which overflows the
    // stack on a long path.
    raw.path = "/";
    raw.ranges.clear();
    // Turn compression off, because cpp-httplib's Brotli takes seconds for each megabyte.
    raw.headers.erase("Accept-Encoding");
    exchange.is_fully_read = has_unambiguous_length(raw) && !raw.has_header("Transfer-Encoding") &&
                             raw.get_header_value<std::uint64_t>("Content-Length") == 0;
    // The limit is doubled to leave room for the framing of a chunked body.
    exchange.socket->allow(2 * limits::input_bytes, body_time);
  }

  // Checks and routes a request, reads its body if there is a `reader`, and calls the handler. The
  // body is read last, so that a rejected client cannot make the server store one.
  Response answer(const httplib::Request& raw, const httplib::ContentReader* reader) const {
    if (!has_unambiguous_length(raw)) {
      return problem(400, "send one Content-Length, or 'Transfer-Encoding: chunked'");
    }
    Request request = request_from(raw);
    try {
      if (guard) {
        if (auto refusal = guard(request)) return *refusal;
      }
      const auto handler = routes.match(request);
      if (!handler) return handler.error();
      if (!exchange.is_fully_read && reader != nullptr) {
        auto body = read_body(raw, *reader);
        if (!body) return body.error();
        request.body = std::move(*body);
      }
      return (**handler)(request);
    } catch (const std::exception& error) {
      log::error("{} {}: {}", request.method, request.path, error.what());
      return problem(500, "the server failed; its log has the cause");
    }
  }

  // Serves the requests of one connection, in place of the library's own loop.
  bool process_and_close_socket(socket_t number) override {
    BoundedSocket socket(Descriptor(number), stopping_, tls);
    for (bool is_last = false; !is_last;) {
      socket.allow(header_bytes, idle_time);
      if (!socket.is_readable()) break;
      socket.allow(header_bytes, header_time);
      exchange = {.socket = &socket};
      const bool is_served = process_request(socket, false, is_last, prepare);
      if (!socket.flush() || !is_served) break;
      if (!exchange.is_fully_read) {
        socket.discard_input();
        break;
      }
    }
    return true;
  }

  Descriptor stopping_{eventfd(0, EFD_CLOEXEC)};  // becomes readable when the server stops
  std::thread listener_;
};

Server::Server() : implementation_(std::make_unique<Implementation>()) {}
Server::~Server() = default;

void Server::route(std::string method, std::string_view pattern, Handler handler) {
  implementation_->routes.add(std::move(method), pattern, std::move(handler));
}

void Server::guard(Guard guard) {
  implementation_->guard = std::move(guard);
}

Result<> Server::use_tls(const TlsIdentity& identity) {
  return tls_context(identity).map([&](TlsContext tls) { implementation_->tls = std::move(tls); });
}

Result<Endpoint> Server::bind(const Endpoint& endpoint) {
  return implementation_->bind(endpoint);
}

void Server::serve() {
  implementation_->serve();
}

Result<Endpoint> Server::start(const Endpoint& endpoint) {
  Result<Endpoint> bound = bind(endpoint);
  if (bound) serve();
  return bound;
}

}  // namespace hydrant::http
