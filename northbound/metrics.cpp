#include "northbound/metrics.hpp"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include "northbound/link_loads.hpp"

namespace hydrant::api {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Gauge;
using prometheus::Histogram;
using prometheus::Registry;

const Histogram::BucketBoundaries second_buckets{0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30};

template <typename Builder>
auto& declare(Builder builder, Registry& registry, const char* name, const char* help) {
  return builder.Name(std::string("hydrant_") + name).Help(help).Register(registry);
}

Family<Gauge>& gauges(Registry& registry, const char* name, const char* help) {
  return declare(prometheus::BuildGauge(), registry, name, help);
}

Family<Counter>& counters(Registry& registry, const char* name, const char* help) {
  return declare(prometheus::BuildCounter(), registry, name, help);
}

Family<Histogram>& histograms(Registry& registry, const char* name, const char* help) {
  return declare(prometheus::BuildHistogram(), registry, name, help);
}

void sample_controller(Registry& registry, const CommittedState& committed,
                       const StatusView& statuses, const Dispatcher& dispatcher) {
  const auto counts = statuses.count(committed.inventory);
  auto& vpns = gauges(registry, "vpns", "VPNs in each state.");
  for (const VpnState state : all_vpn_states) {
    vpns.Add({{"state", std::string(name_of(state))}})
        .Set(static_cast<double>(counts.at(static_cast<std::size_t>(state))));
  }
  gauges(registry, "vpns_unconfirmed", "VPNs that no agent can vouch for.")
      .Add({})
      .Set(static_cast<double>(dispatcher.count_unconfirmed(committed.inventory)));
  gauges(registry, "leading", "Whether this controller takes changes.")
      .Add({})
      .Set(committed.leadership.term ? 1 : 0);
}

void sample_links(Registry& registry, const Network& network, const Ledger& ledger) {
  auto& capacities = gauges(registry, "link_capacity_mbps", "Capacity of one direction.");
  auto& bookings = gauges(registry, "link_reserved_mbps", "What is booked on one direction.");
  auto& states = gauges(registry, "link_up", "Whether it is neither down nor drained.");
  const Topology& topology = network.topology();
  for (const ArcId arc : topology.arc_ids()) {
    const prometheus::Labels labels{{"link", topology.link(arc).name},
                                    {"from", topology.node(topology.tail(arc)).name},
                                    {"to", topology.node(topology.head(arc)).name}};
    capacities.Add(labels).Set(topology.direction(arc).capacity.mbps());
    bookings.Add(labels).Set(ledger.on(topology.lanes_of(arc)).mbps());
    states.Add(labels).Set(network.status(arc) == LaneStatus::up ? 1 : 0);
  }
}

// Only the leader knows the orphans, so a standby reports none.
void sample_orphans(Registry& registry, const Dispatcher& dispatcher) {
  const Result<std::vector<Orphan>> orphans = dispatcher.orphans();
  gauges(registry, "orphans", "VPNs that routers hold and the controller does not know.")
      .Add({})
      .Set(orphans ? static_cast<double>(orphans->size()) : 0);
}

void sample_agents(Registry& registry, const std::vector<AgentStatus>& agents) {
  gauges(registry, "agents", "Agents that are connected.")
      .Add({})
      .Set(static_cast<double>(agents.size()));
  auto& vpns = gauges(registry, "agent_vpns", "VPNs that an agent signals.");
  auto& unreached = gauges(registry, "agent_unreached_pes", "PEs that an agent does not reach.");
  auto& rsvp = counters(registry, "rsvp_total", "An agent's RSVP counters, since it started.");
  for (const AgentStatus& agent : agents) {
    vpns.Add({{"agent", agent.name}}).Set(static_cast<double>(agent.vpns));
    unreached.Add({{"agent", agent.name}}).Set(static_cast<double>(agent.unreached_pes.size()));
    for (const auto& [name, count] : agent.counters) {
      rsvp.Add({{"agent", agent.name}, {"counter", name}}).Increment(static_cast<double>(count));
    }
  }
}

}  // namespace

// The metrics that accumulate between scrapes.
struct Metrics::Gathered {
  Registry registry;
  Family<Counter>& requests = counters(registry, "http_requests_total", "Calls of the API.");
  Family<Counter>& refusals =
      counters(registry, "refusals_total", "Requests that the planner refused.");
  Family<Counter>& events = counters(registry, "events_total", "Events, while leading.");
  Family<Histogram>& planning = histograms(registry, "planning_seconds",
                                           "Time to plan a request and, if a change, store it.");
  Histogram& signalling =
      histograms(registry, "signalling_seconds", "Time from a stored change to the VPN's rest.")
          .Add({}, second_buckets);

  std::optional<Term> term;
  // For each VPN that is being signalled, the time at which its signalling began.
  std::unordered_map<VpnId, Instant> signalling_since;

  // Counts events, and measures how long signalling takes. It skips the changes that reach a
  // standby or that arrive as this controller takes the lead. Such changes were only read from the
  // store, so this controller did not make them.
  void on_commit(const CommittedState& committed, const ChangeSet& changes, Instant now) {
    if (!term || term != committed.leadership.term) {
      term = committed.leadership.term;
      signalling_since.clear();
      return;
    }
    for (const Event& event : changes.events) events.Add({{"kind", event.kind}}).Increment();
    for (const auto& [id, record] : changes.vpns) {
      if (record && !record->steps.empty()) {
        signalling_since.emplace(id, now);
      } else if (const auto since = signalling_since.extract(id)) {
        signalling.Observe(std::chrono::duration<double>(now - since.mapped()).count());
      }
    }
  }
};

Metrics::Metrics(Controller& controller)
    : controller_(controller), gathered_(std::make_shared<Gathered>()) {
  StateManager& state_manager = controller.state_manager;
  gathered_->term = state_manager.term();
  // Create this counter at zero now, because Prometheus misses the first increase of a counter that
  // it has not seen before.
  gathered_->refusals.Add({{"obstacle", "capacity"}});
  state_manager.listen([gathered = gathered_, &state_manager](const CommittedState& committed,
                                                              const ChangeSet& changes) {
    gathered->on_commit(committed, changes, state_manager.now());
  });
}

void Metrics::count_request(std::string_view method, std::string_view route, int status) {
  gathered_->requests
      .Add({{"method", std::string(method)},
            {"route", std::string(route)},
            {"status", std::to_string(status)}})
      .Increment();
}

void Metrics::count_refusal(std::string_view obstacle) {
  gathered_->refusals.Add({{"obstacle", std::string(obstacle)}}).Increment();
}

void Metrics::add_planning(const char* operation, std::chrono::duration<double> time) {
  gathered_->planning.Add({{"operation", operation}}, second_buckets).Observe(time.count());
}

std::string Metrics::text() const {
  Registry sampled;
  const StatusView statuses(controller_);
  controller_.state_manager.read([&](const CommittedState& committed) {
    sample_controller(sampled, committed, statuses, controller_.dispatcher);
  });
  gauges(sampled, "database_up", "Whether the database answers.")
      .Add({})
      .Set(controller_.state_manager.is_store_up() ? 1 : 0);
  const LinkLoads loads = link_loads(controller_.state_manager, statuses);
  sample_links(sampled, *loads.network, loads.ledger);
  sample_orphans(sampled, controller_.dispatcher);
  sample_agents(sampled, controller_.dispatcher.agents());
  const prometheus::TextSerializer serializer;
  return serializer.Serialize(sampled.Collect()) +
         serializer.Serialize(gathered_->registry.Collect());
}

}  // namespace hydrant::api
