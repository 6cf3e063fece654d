// hydrant ce: acts as a site's CE, and asks its PE to resize the hose as the traffic changes.
#include <algorithm>

#include "cli/common/input.hpp"
#include "controller/formats/text/names.hpp"
#include "controller/formats/text/times.hpp"
#include "southbound/network/ce/io/ce_loop.hpp"
#include "southbound/network/ce/io/sampler.hpp"
#include "southbound/network/ce/io/site_key.hpp"
#include "support/sockets.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

using namespace std::chrono_literals;

struct Arguments {
  std::string key_file;
  std::optional<Endpoint> pe;
  std::optional<std::string> interface;
  std::vector<std::string> to;
  double interval = 5;
  Bandwidth threshold = ce::Policy().threshold;
  std::optional<Bandwidth> receive_limit;
};

Result<ce::Policy> policy_of(const Arguments& arguments, const ce::SiteKey& file) {
  if (!(arguments.interval >= 0.1 && arguments.interval <= 60)) {
    return fail(ErrorKind::invalid, "--interval is from 0.1 to 60 seconds");
  }
  if (arguments.to.size() > ce_protocol::most_entries) {
    return fail(ErrorKind::too_large, "--to takes at most {} sites", ce_protocol::most_entries);
  }
  ce::Policy policy{.interval = std::chrono::round<ce::Duration>(arguments.interval * 1s),
                    .threshold = arguments.threshold,
                    .receive_limit = arguments.receive_limit};
  for (const std::string& site : arguments.to) {
    const auto found = file.hoses.find(site);
    if (found == file.hoses.end()) {
      std::vector<std::string_view> known;
      for (const auto& [name, hose] : file.hoses) known.push_back(name);
      return fail(ErrorKind::invalid, "--to: {} lists no dynamic site '{}' that '{}' talks to{}",
                  arguments.key_file, site, file.site, formats::suggestion(site, known));
    }
    if (std::ranges::count(policy.receivers, found->second) == 0) {
      policy.receivers.push_back(found->second);
    }
  }
  return policy;
}

void print_hose(Rates hose) {
  const auto now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  fmt::print("{{\"time\": \"{}\", \"send_mbps\": {}, \"receive_mbps\": {}}}\n", utc_text(now),
             mbps_text(hose.send), mbps_text(hose.receive));
  std::fflush(stdout);
}

Result<Exit> run(const Arguments& arguments) {
  const StopSignal stop;
  const Result<ce::SiteKey> file = load(arguments.key_file, ce::read_site_key);
  if (!file) return pass_on(file);
  const Result<ce::Policy> policy = policy_of(arguments, *file);
  if (!policy) return pass_on(policy);
  auto sampler = arguments.interface ? ce::sample_interface(*arguments.interface, policy->interval)
                                     : ce::sample_standard_input();
  if (!sampler) return pass_on(sampler);
  Result<Descriptor> socket = sockets::open_udp_socket(*arguments.pe, sockets::Role::connects);
  if (!socket) return pass_on(socket);

  ce::CeLoop loop(file->credentials, *policy, std::move(*sampler), std::move(*socket), print_hose);
  const ce::CeLoop::End end = loop.run(stop);
  if (end == ce::CeLoop::End::key_rejected) {
    return fail(ErrorKind::failed, "the controller says that {} is not the key of '{}' in '{}'",
                arguments.key_file, file->site, file->vpn);
  }
  return end == ce::CeLoop::End::fell_short ? Exit::refused : Exit::done;
}

void declare(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("KEYFILE", arguments.key_file,
                   "What GET /api/v1/vpns/NAME/sites/SITE/key answers");
  command.required("--pe", arguments.pe, "The PE's port for CEs (its --ce-listen)");
  command.option("--interface", arguments.interface,
                 "Measure this interface toward the PE; without it, read lines of "
                 "'SEND RECEIVE' in Mbit/s from standard input");
  command.option("--to", arguments.to,
                 "The sites that more traffic is for; by default, those whose CEs are running");
  command.option("--interval", arguments.interval, "Seconds between two decisions");
  command.option("--threshold", arguments.threshold, "Ask for no smaller change (Bth), in Mbit/s");
  command.option("--receive-limit", arguments.receive_limit,
                 "Let no sender raise this site's receive hose above this, in Mbit/s");
  command.example("hydrant ce hq.key --pe 127.0.0.1:8083 --interface eth0");
}

const Subcommand ce_command("ce", "Resize a site's hose as its traffic moves", declare);

}  // namespace
}  // namespace hydrant::cli
