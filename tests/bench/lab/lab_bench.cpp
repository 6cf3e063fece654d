// Measures what VPNs cost the routers and the agent together, in virtual time on one core.
//
//   lab_bench TOPOLOGY models [SITES]       one VPN in each of the four models
//   lab_bench TOPOLOGY many [VPNS [MODEL]]  VPNs of 8 sites, set up, left idle and removed
//   lab_bench TOPOLOGY spokes [SPOKES]      one VPN of two hubs and many spokes, in each model
#include <algorithm>
#include <ctime>
#include <fstream>
#include <random>
#include <sstream>

#include <sys/resource.h>

#include "controller/formats/topology/topology_reader.hpp"
#include "controller/planner/planner.hpp"
#include "southbound/network/lab/simulation.hpp"
#include "southbound/rsvp/codec/codec.hpp"

namespace hydrant {
namespace {

double cpu_seconds(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

// A simulated network with one agent, and the VPNs that have been planned on it.
class Trial {
 public:
  explicit Trial(const std::shared_ptr<const Topology>& topology)
      : topology_(topology), planner_(*topology), free_(*topology), simulation_(topology) {
    simulation_.settle();
  }

  // Plans a VPN with random PEs and rates, and keeps its intent for `signal`.
  void plan(Model model, std::size_t hubs, std::size_t spokes) {
    Vpn vpn{.name = "trial", .model = model};
    const auto rate = [&] {
      return Bandwidth::from_kbps(static_cast<std::int64_t>(10 + random_() % 90));
    };
    for (std::size_t site = 0; site < hubs + spokes; ++site) {
      vpn.sites.push_back({std::to_string(site),
                           NodeId(random_() % topology_->nodes().size()),
                           rate(),
                           rate(),
                           site < hubs ? SiteRole::hub : SiteRole::spoke,
                           {},
                           HoseId(site + 1)});
    }
    const Plan plan = planner_.plan(vpn, free_, Objective::cost).value();
    free_.take(plan.reservations);
    intents_.push_back({VpnId(random_()), Generation(1), true, vpn, plan.trees});
  }

  // Submits every intent, and returns the CPU seconds until all are confirmed.
  double signal(bool wanted) {
    const double seconds = cpu_seconds([&] {
      for (Intent& intent : intents_) {
        if (intent.wanted != wanted) intent.generation = intent.generation.next();
        intent.wanted = wanted;
        simulation_.agent().submit(intent);
      }
      simulation_.settle(std::chrono::hours(1));
    });
    const auto reports = simulation_.agent().take_output().reports;
    const auto real = std::ranges::count_if(reports, [](const Report& r) { return !r.fault; });
    if (real != std::ssize(intents_)) throw std::runtime_error("not every VPN came up");
    return seconds;
  }

  [[nodiscard]] std::uint64_t messages() {
    return simulation_.network().counters().messages_sent +
           simulation_.agent().counters().messages_sent;
  }

  [[nodiscard]] double reserved_mbps() const {
    Bandwidth total;
    for (const LaneId lane : topology_->lane_ids()) total += simulation_.network().reserved(lane);
    return total.mbps();
  }

  lab::Simulation& simulation() { return simulation_; }

 private:
  std::shared_ptr<const Topology> topology_;
  Planner planner_;
  FreeCapacity free_;
  lab::Simulation simulation_;
  std::mt19937 random_{1};
  std::vector<Intent> intents_;
};

void compare_models(const std::shared_ptr<const Topology>& topology, std::size_t hubs,
                    std::size_t spokes) {
  fmt::print(
      "| model | labels | Path states | Resv states | messages | Mbit/s reserved | CPU ms |\n");
  fmt::print("|---|--:|--:|--:|--:|--:|--:|\n");
  for (const Model model : all_models) {
    Trial trial(topology);
    trial.plan(model, hubs, spokes);
    const std::uint64_t before = trial.messages();
    const double seconds = trial.signal(true);
    const router::Summary held = trial.simulation().network().summary();
    fmt::print("| `{}` | {} | {} | {} | {} | {:.1f} | {:.0f} |\n", name_of(model), held.labels,
               held.path_states, held.resv_states, trial.messages() - before, trial.reserved_mbps(),
               seconds * 1000);
  }
}

// Returns the CPU seconds to encode and decode one small Path. Every router on a route must do at
// least that much work.
double codec_seconds() {
  constexpr int rounds = 100'000;
  const rsvp::Message path =
      rsvp::Path{.route = rsvp::Route(4, rsvp::Hop::strict(IpAddress::v4(1))),
                 .label_request = rsvp::LabelRequest(),
                 .senders = {{.tspec = rsvp::Traffic::of(1_mbps)}}};
  const auto work = [&] {
    for (int round = 0; round < rounds; ++round) rsvp::decode(rsvp::encode(path).value()).value();
  };
  return cpu_seconds(work) / rounds;
}

void carry_many(const std::shared_ptr<const Topology>& topology, std::size_t vpns, Model model) {
  Trial trial(topology);
  for (std::size_t made = 0; made < vpns; ++made) trial.plan(model, 8, 0);
  const auto count = static_cast<double>(vpns);
  const double up = trial.signal(true);
  const auto messages = static_cast<double>(trial.messages());
  const router::Summary held = trial.simulation().network().summary();
  fmt::print(
      "set up: {:.0f} VPNs a second, {:.0f} messages each, at {:.1f} times the codec's cost\n",
      count / up, messages / count, up / messages / codec_seconds());
  fmt::print("held: {} Path states and {} labels, in {} MB\n", held.path_states, held.labels,
             peak_megabytes());
  const double idle = cpu_seconds([&] { trial.simulation().run_for(std::chrono::hours(1)); });
  fmt::print("idle: {:.2f} % of a core\n", idle / 3600 * 100);
  trial.simulation().start_agent();
  fmt::print("adopted by a new agent: {:.1f} s\n", trial.signal(true));
  fmt::print("removed: {:.0f} VPNs a second\n", count / trial.signal(false));
}

void run(const std::vector<std::string>& arguments) {
  std::stringstream bytes;
  bytes << std::ifstream(arguments.at(0)).rdbuf();
  const auto file = read_topology(bytes.str(), {.capacity = 100'000_mbps});
  if (!file) throw std::runtime_error(file.error().message);
  const auto topology = std::make_shared<const Topology>(file->topology);
  const auto size_or = [&](std::size_t usual) {
    return arguments.size() > 2 ? std::stoul(arguments[2]) : usual;
  };
  if (arguments.at(1) == "models") return compare_models(topology, size_or(20), 0);
  if (arguments.at(1) == "spokes") return compare_models(topology, 2, size_or(2'000));
  carry_many(topology, size_or(10'000),
             arguments.size() > 3 ? model_named(arguments[3]).value() : Model::vpn_specific);
}

}  // namespace
}  // namespace hydrant

int main(int argc, char** argv) {
  try {
    hydrant::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    fmt::print(stderr, "lab_bench TOPOLOGY models|many|spokes [SIZE]: {}\n", error.what());
    return 1;
  }
}
