#include "southbound/agent/controller_link.hpp"

#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include <grpcpp/client_context.h>
#include <grpcpp/create_channel.h>

#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.grpc.pb.h"
#include "support/log.hpp"

namespace hydrant::agent {
namespace {

using namespace std::chrono_literals;
using Stream = grpc::ClientReaderWriter<v1::FromAgent, v1::ToAgent>;

constexpr auto retry_interval = 200ms;

std::shared_ptr<grpc::Channel> channel_to(const Endpoint& controller,
                                          const std::optional<std::string>& trusted) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Each channel gets its own pool of connections. In the shared pool, a new channel would inherit
  // the back-off delay of the previous one.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // gRPC also uses this value as the time allowed for an attempt to connect.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 2000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 3000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetMaxReceiveMessageSize(-1);
  const auto credentials = trusted ? grpc::SslCredentials({.pem_root_certs = *trusted})
                                   : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel(controller.text(), credentials, arguments);
}

}  // namespace

class ControllerLink::Implementation {
 public:
  Implementation(Settings settings, Handlers handlers)
      : settings_(std::move(settings)),
        handlers_(std::move(handlers)),
        thread_([this](const std::stop_token& stop) { reconnect_loop(stop); }) {}

  // Lets `fill` add to the next message for the controller. Returns false, without calling `fill`,
  // if `topology` is not the current topology.
  template <typename Fill>
  bool post(const Topology& topology, Fill fill) {
    const std::lock_guard lock(mutex_);
    if (&topology != topology_.get()) return false;
    if (!outbox_) outbox_.emplace().set_topologies_seen(topologies_seen_);
    fill(*outbox_);
    posted_.notify_all();
    return true;
  }

  void cancel_stream() {
    const std::lock_guard lock(mutex_);
    if (context_ != nullptr) context_->TryCancel();
  }

 private:
  // Tries the controllers in turn, until the link is stopped or its token is refused.
  void reconnect_loop(const std::stop_token& stop) {
    for (std::size_t attempt = 0; !stop.stop_requested(); ++attempt) {
      const Endpoint& controller = settings_.controllers[attempt % settings_.controllers.size()];
      const grpc::Status status = attach(controller, stop);
      if (status.error_code() == grpc::StatusCode::UNAUTHENTICATED) {
        handlers_.on_refused(
            {ErrorKind::failed,
             fmt::format("the controller at {} refused the token", controller.text())});
        return;
      }

      if (!stop.stop_requested()) log_failure(controller, status);
      if (topology_) handlers_.on_detached();

      std::unique_lock lock(mutex_);
      topology_.reset();
      topologies_seen_ = 0;
      outbox_.reset();
      posted_.wait_for(lock, stop, retry_interval, [] { return false; });
    }
  }

  // Logs each kind of failure only once for each controller. Finding a leader resets that limit.
  void log_failure(const Endpoint& controller, const grpc::Status& status) {
    const bool is_name_taken = status.error_code() == grpc::StatusCode::ALREADY_EXISTS;
    if (!logged_failures_.emplace(controller.text(), is_name_taken).second) return;
    if (is_name_taken) {
      log::error("refused by the controller at {}: {}; trying on", controller.text(),
                 status.error_message());
    } else {
      log::warning("no leader at {} ({}); trying on, and leaving the network as it is",
                   controller.text(), status.error_message());
    }
  }

  void set_context(grpc::ClientContext* context) {
    const std::lock_guard lock(mutex_);
    context_ = context;
  }

  // Runs one connection from start to end.
  grpc::Status attach(const Endpoint& controller, const std::stop_token& stop) {
    const auto stub =
        v1::Southbound::NewStub(channel_to(controller, settings_.trusted_certificates));
    grpc::ClientContext context;
    context.AddMetadata("authorization", "Bearer " + settings_.token);
    context.AddMetadata("agent", settings_.name);
    context.AddMetadata("reports-reach", "yes");
    const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
    const std::unique_ptr<Stream> stream = stub->Attach(&context);
    set_context(&context);
    {
      const std::jthread writer([&](const std::stop_token& ended) { write(*stream, ended); });
      try {
        for (v1::ToAgent message; stream->Read(&message);) receive(message, controller);
      } catch (const v1::BadMessage& error) {
        log::error("cannot obey a message from the controller: {}", error.what());
        context.TryCancel();
      }
    }
    set_context(nullptr);
    return stream->Finish();
  }

  void receive(const v1::ToAgent& message, const Endpoint& controller) {
    if (message.has_topology()) {
      // If the epoch is older than the latest one seen for the same database, another controller
      // has since become the leader.
      std::uint64_t& epoch = epochs_[message.database()];
      if (message.epoch() < epoch) throw v1::BadMessage("it has been deposed");
      epoch = message.epoch();

      const auto topology = std::make_shared<const Topology>(v1::read(message.topology()));
      // A controller that has lost its database sends epoch 0, and only listens.
      const bool is_leader = message.epoch() != 0;
      if (!topology_ && is_leader) {
        log::info("attached to the controller at {}", controller.text());
        logged_failures_.clear();
      }
      {
        const std::lock_guard lock(mutex_);
        topology_ = topology;
        ++topologies_seen_;
        outbox_.reset();
      }
      handlers_.on_topology(topology);
    }
    if (!topology_) throw v1::BadMessage("it came before the topology");
    for (const std::uint32_t id : message.handed_over()) handlers_.on_handed_over(VpnId(id));
    if (message.fencing_token() != 0) {
      handlers_.on_fencing_token(FencingToken(message.fencing_token()));
    }
    for (const v1::Intent& intent : message.intents()) {
      handlers_.on_intent(v1::read(intent, *topology_));
    }
    for (const v1::Letter& ce_datagram : message.letters()) {
      handlers_.on_ce_datagram(v1::read(ce_datagram));
    }
    for (const v1::Petition& hose_request : message.refused()) {
      handlers_.on_hose_request_refused(v1::read(hose_request));
    }
  }

  // Sends the outbox whenever it has something, on a second thread.
  void write(Stream& stream, const std::stop_token& ended) {
    std::unique_lock lock(mutex_);
    while (posted_.wait(lock, ended, [&] { return outbox_.has_value(); })) {
      const v1::FromAgent message = std::move(*outbox_);
      outbox_.reset();
      lock.unlock();
      if (!stream.Write(message)) return;
      lock.lock();
    }
  }

  const Settings settings_;
  const Handlers handlers_;
  std::map<std::uint64_t, std::uint64_t> epochs_;  // the latest epoch, by database
  std::set<std::pair<std::string, bool>> logged_failures_;

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::shared_ptr<const Topology> topology_;  // null while not attached; only thread_ sets it
  grpc::ClientContext* context_ = nullptr;    // belongs to the present connection
  // The number of topologies received on this connection. Each message to the controller carries
  // this number, to show which topology the message refers to.
  std::uint32_t topologies_seen_ = 0;
  std::optional<v1::FromAgent> outbox_;
  std::jthread thread_;
};

ControllerLink::ControllerLink(Settings settings, Handlers handlers)
    : implementation_(std::make_unique<Implementation>(std::move(settings), std::move(handlers))) {}

ControllerLink::~ControllerLink() = default;

void ControllerLink::send(const Topology& topology, const AgentUpdate& update) {
  if (update.empty()) return;
  implementation_->post(topology, [&](v1::FromAgent& message) { v1::write(update, message); });
}

void ControllerLink::send(const Topology& topology, const CeDatagram& ce_datagram) {
  implementation_->post(
      topology, [&](v1::FromAgent& message) { v1::write(ce_datagram, *message.add_letters()); });
}

bool ControllerLink::send(const Topology& topology, const HoseRequest& hose_request) {
  return implementation_->post(
      topology, [&](v1::FromAgent& message) { v1::write(hose_request, *message.add_petitions()); });
}

void ControllerLink::send_counters(const Topology& topology,
                                   const std::map<std::string, std::uint64_t>& totals) {
  implementation_->post(topology, [&](v1::FromAgent& message) {
    for (const auto& [name, total] : totals) (*message.mutable_counters())[name] = total;
  });
}

void ControllerLink::reconnect() {
  implementation_->cancel_stream();
}

}  // namespace hydrant::agent
