#include "controller/agents/grpc/agent_server.hpp"

#include <atomic>
#include <thread>

#include <grpc/support/log.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include "controller/agents/grpc/fair_worker.hpp"
#include "controller/agents/grpc/report_writer.hpp"
#include "controller/model/limits.hpp"
#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.grpc.pb.h"
#include "support/log.hpp"

namespace hydrant {
namespace {

using namespace std::chrono_literals;
using Stream = grpc::ServerReaderWriter<v1::ToAgent, v1::FromAgent>;

std::string metadata(const grpc::ServerContext& context, const char* key) {
  const auto found = context.client_metadata().find(key);
  if (found == context.client_metadata().end()) return "";
  return {found->second.data(), found->second.size()};
}

v1::ToAgent message_of(const Dispatch& dispatch) {
  v1::ToAgent message;
  if (dispatch.topology) {
    v1::write(*dispatch.topology, *message.mutable_topology());
    message.set_database(dispatch.term.database);
    message.set_epoch(dispatch.term.epoch);
  }
  message.set_fencing_token(dispatch.token.value());
  for (const Intent& intent : dispatch.intents) v1::write(intent, *message.add_intents());
  v1::write_ids(dispatch.handed_over, *message.mutable_handed_over());
  return message;
}

// The stream to one agent. One thread runs `send_while` and another runs `receive`. Storing reports
// and answering CEs are slow, so each of these jobs has a thread of its own.
class AgentStream {
 public:
  AgentStream(Controller& controller, Dispatcher::Session session, Stream& stream,
              std::function<void()> cancel_stream)
      : controller_(controller),
        session_(session),
        stream_(stream),
        reports_(controller.reconciler, std::move(cancel_stream)) {}

  // Sends the dispatcher's messages until the session or the stream ends. Returns the controller's
  // reason for ending the session, or an empty string if the controller did not end it.
  std::string send_while(const std::function<bool()>& is_allowed, const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (!is_allowed()) return "its token is no longer valid";
      const Result<Dispatch> dispatch = controller_.dispatcher.take_dispatch(session_);
      if (!dispatch) return dispatch.error().message;
      if (dispatch->topology) {
        const std::lock_guard lock(mutex_);
        topology_ = dispatch->topology;
        is_leading_ = dispatch->term != Term();
        ++topologies_sent_;
      }
      if (!dispatch->empty() && !write(message_of(*dispatch))) break;
      controller_.dispatcher.wait(session_, stop, 1s);
    }
    return "";
  }

  // Handles the agent's messages until the stream ends or a message cannot be handled. A
  // message that cannot be handled is not lost, because the agent reconnects and sends its
  // whole state again.
  void receive() {
    try {
      v1::FromAgent message;
      while (stream_.Read(&message)) on_message(message);
    } catch (const std::exception& error) {
      log::error("cannot take an agent's message: {}", error.what());
    }
  }

 private:
  bool write(const v1::ToAgent& message) {
    const std::lock_guard lock(write_mutex_);
    return stream_.Write(message);
  }

  void answer(const CeDatagram& ce_datagram) {
    const std::optional<CeDatagram> reply = controller_.ce_requests.handle(ce_datagram);
    if (!reply) return;
    v1::ToAgent message;
    v1::write(*reply, *message.add_letters());
    write(message);
  }

  // Only a refusal is sent back. The agent learns of a grant from the VPN's next intent.
  void answer(const HoseRequest& hose_request) {
    const ChangeResult<> granted = controller_.hose_requests.grant(hose_request);
    if (granted) return;
    log::warning("a CE at {} is refused for hose {} of the VPN with ID {}: {}", hose_request.pe,
                 hose_request.hose.value(), hose_request.vpn.value(),
                 granted.error().error.message);
    v1::ToAgent message;
    v1::write(hose_request, *message.add_refused());
    write(message);
  }

  // CEs' requests go to a worker thread, because planning takes time and must not delay reports.
  void queue_ce_requests(const v1::FromAgent& message) {
    for (const v1::Letter& ce_datagram : message.letters()) {
      ce_worker_.post(ce_datagram.pe() + '\n' + ce_datagram.address(),
                      [this, read = v1::read(ce_datagram)] { answer(read); });
    }
    for (const v1::Petition& hose_request : message.petitions()) {
      ce_worker_.post(fmt::format("{} {}", hose_request.vpn_id(), hose_request.hose()),
                      [this, read = v1::read(hose_request)] { answer(read); });
    }
  }

  // This never waits for the database, so the agent's messages are read even while a commit hangs.
  void on_message(const v1::FromAgent& message) {
    if (!message.counters().empty()) {
      controller_.dispatcher.set_counters(session_,
                                          {message.counters().begin(), message.counters().end()});
    }
    const TopologyPtr topology = topology_numbered(message.topologies_seen());
    if (!topology) return;
    queue_ce_requests(message);
    AgentUpdate update =
        controller_.on_agent_update(session_, topology, v1::read(message, *topology));
    if (is_leading_) reports_.post(topology, std::move(update));
  }

  // Returns the topology that a message refers to, given how many topologies the agent had received
  // when it wrote the message. Returns null if a newer topology has been sent since.
  TopologyPtr topology_numbered(std::uint32_t number) {
    const std::lock_guard lock(mutex_);
    return number == topologies_sent_ ? topology_ : nullptr;
  }

  Controller& controller_;
  Dispatcher::Session session_;
  Stream& stream_;
  std::mutex mutex_;  // guards the next two members
  TopologyPtr topology_;
  std::uint32_t topologies_sent_ = 0;
  std::mutex write_mutex_;  // gRPC allows one write at a time
  // False while the controller is without its database, and only listens for the states of links.
  std::atomic<bool> is_leading_ = false;
  FairWorker ce_worker_;
  ReportWriter reports_;
};

}  // namespace

class AgentServer::Implementation : public v1::Southbound::Service {
 public:
  Implementation(Controller& controller, AccessCheck access_check)
      : controller_(controller), access_check_(std::move(access_check)) {}

  ~Implementation() override {
    if (server_) server_->Shutdown(std::chrono::system_clock::now());
  }

  Result<Endpoint> start(Endpoint endpoint, const std::optional<TlsIdentity>& tls) {
    // gRPC's own log is silenced, because the error that is returned says what failed.
    gpr_set_log_function([](gpr_log_func_args*) {});
    grpc::SslServerCredentialsOptions options;
    if (tls) options.pem_key_cert_pairs = {{tls->key, tls->certificates}};

    grpc::ServerBuilder builder;
    int port = 0;
    builder.AddListeningPort(
        endpoint.text(),
        tls ? grpc::SslServerCredentials(options) : grpc::InsecureServerCredentials(), &port);
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 1000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 3000);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
    builder.SetMaxReceiveMessageSize(static_cast<int>(limits::input_bytes));
    builder.RegisterService(this);
    server_ = builder.BuildAndStart();
    if (!server_) {
      return fail(ErrorKind::failed,
                  "cannot listen for agents on {}: the port is in use, or the address is not ours",
                  endpoint.text());
    }
    endpoint.port = static_cast<std::uint16_t>(port);
    return endpoint;
  }

  grpc::Status Attach(grpc::ServerContext* context, Stream* stream) override {
    const std::string authorization = metadata(*context, "authorization");
    const auto is_allowed = [&] { return access_check_(authorization); };
    if (!is_allowed()) {
      // An agent stops for good on UNAUTHENTICATED. A standby answers UNAVAILABLE instead, because
      // the token may be a new one that the standby has yet to read from the store.
      if (!controller_.state_manager.term()) {
        return {grpc::StatusCode::UNAVAILABLE, "it does not lead"};
      }
      return {grpc::StatusCode::UNAUTHENTICATED, "the token is missing or wrong"};
    }
    const std::string name = printable(metadata(*context, "agent"));
    const Result<Dispatcher::Session> session =
        controller_.dispatcher.attach(name, metadata(*context, "reports-reach") == "yes");
    if (!session) return refuse(name, session.error());

    record_event("agent.attached", fmt::format("agent {} is attached", name));
    std::string cause;
    {
      const auto cancel_stream = [context] { context->TryCancel(); };
      AgentStream agent_stream(controller_, *session, *stream, cancel_stream);
      std::jthread sender([&](const std::stop_token& stop) {
        cause = agent_stream.send_while(is_allowed, stop);
        cancel_stream();
      });
      agent_stream.receive();
      cancel_stream();
      sender.request_stop();
      sender.join();
      controller_.dispatcher.detach(*session);
    }
    record_event("agent.detached",
                 fmt::format("agent {} is detached{}", name, cause.empty() ? "" : ": " + cause));
    return {grpc::StatusCode::UNAVAILABLE, "the stream has ended"};
  }

 private:
  // An agent whose name is in use retries five times a second, so at most one event a minute is
  // recorded for each name.
  grpc::Status refuse(const std::string& name, const Error& error) {
    if (error.kind != ErrorKind::conflict) return {grpc::StatusCode::UNAVAILABLE, error.message};
    const Instant now = controller_.state_manager.now();
    const std::lock_guard lock(mutex_);
    std::erase_if(refused_, [now](const auto& entry) { return now - entry.second >= 1min; });
    if (refused_.emplace(name, now).second) {
      record_event("agent.refused", "a second agent is refused: " + error.message);
    }
    return {grpc::StatusCode::ALREADY_EXISTS, error.message};
  }

  void record_event(const std::string& kind, const std::string& message) {
    // Only the leader can store events.
    if (!controller_.state_manager.term()) return;
    event_writer_.post("", [this, event = Event{.kind = kind, .message = message}] {
      const auto prepare = [&](const Inventory&, Transaction& transaction) -> ChangeResult<> {
        transaction.add_event(event);
        return {};
      };
      std::ignore = controller_.state_manager.commit({"controller", prepare});
    });
  }

  Controller& controller_;
  AccessCheck access_check_;
  std::mutex mutex_;  // guards `refused_`
  // When an "agent.refused" event was last recorded for each agent name.
  std::map<std::string, Instant> refused_;
  // Stores events on its own thread, so that no agent's stream waits for a commit.
  FairWorker event_writer_;
  std::unique_ptr<grpc::Server> server_;
};

AgentServer::AgentServer(Controller& controller, AccessCheck access_check)
    : implementation_(std::make_unique<Implementation>(controller, std::move(access_check))) {}

AgentServer::~AgentServer() = default;

Result<Endpoint> AgentServer::start(Endpoint endpoint, const std::optional<TlsIdentity>& tls) {
  return implementation_->start(std::move(endpoint), tls);
}

}  // namespace hydrant
