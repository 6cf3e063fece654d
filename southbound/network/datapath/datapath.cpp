#include "southbound/network/datapath/datapath.hpp"

#include <sys/epoll.h>

#include "support/log.hpp"

namespace hydrant::datapath {
namespace {

// The most packets read from one device at a time, so that a flood on it cannot starve the others.
constexpr int batch_size = 64;

}  // namespace

Datapath::Datapath(const IpAddress& router_id, TableSource source)
    : table_source_(std::move(source)),
      epoll_(epoll_create1(EPOLL_CLOEXEC)),
      forwarder_(router_id) {}

Result<std::unique_ptr<Datapath>> Datapath::start(const router::Config& config,
                                                  TableSource source) {
  std::unique_ptr<Datapath> datapath(new Datapath(config.session.address, std::move(source)));
  for (const router::InterfaceConfig& port : config.interfaces) {
    Result<LinkSocket> link = LinkSocket::open(port);
    if (!link) return pass_on(link);
    datapath->watch(link->readable());
    datapath->links_.push_back(std::move(*link));
  }
  datapath->thread_ = std::jthread(std::bind_front(&Datapath::run, datapath.get()));
  return datapath;
}

void Datapath::watch(const Descriptor& device) {
  epoll_event event{EPOLLIN, {.fd = device.number()}};
  epoll_ctl(epoll_.number(), EPOLL_CTL_ADD, device.number(), &event);
}

Result<> Datapath::set_sites(Sites sites) {
  const std::lock_guard lock(mutex_);
  std::map<std::string, Descriptor> tuns;
  for (const auto& [site, name] : sites.interfaces) {
    if (tuns_.contains(name)) continue;
    Result<Descriptor> tun = open_tun(name);
    if (!tun) return pass_on(tun);
    watch(*tun);
    tuns.emplace(name, std::move(*tun));
  }
  site_by_descriptor_.clear();
  for (const auto& [site, name] : sites.interfaces) {
    tuns.insert(tuns_.extract(name));  // carries over a device that was already open
    site_by_descriptor_[tuns.at(name).number()] = site;
  }
  tuns_ = std::move(tuns);
  sites_ = std::move(sites);
  return {};
}

Counts Datapath::counts() {
  const std::lock_guard lock(mutex_);
  refresh_label_table();
  Counts counts{forwarder_.site_counters(), forwarder_.drops()};
  if (send_failures_ > 0) counts.drops[forwarding::Drop::link_down] = send_failures_;
  return counts;
}

void Datapath::run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { waiter_.interrupt(); });
  while (!stop.stop_requested()) {
    waiter_.wait({&epoll_}, session::never);
    const std::lock_guard lock(mutex_);
    std::vector<Arrival> arrivals = read_ready();
    // Refreshing after the read ensures that the table has every label that these packets bear.
    refresh_label_table();
    const session::Time now = std::chrono::steady_clock::now();
    for (Arrival& arrival : arrivals) forward(arrival, now);
  }
}

std::vector<Datapath::Arrival> Datapath::read_ready() {
  std::array<epoll_event, batch_size> events{};
  const int ready = std::max(0, epoll_wait(epoll_.number(), events.data(), batch_size, 0));
  std::vector<Arrival> arrivals;
  for (const epoll_event& event : std::span(events).first(ready)) {
    const int descriptor = event.data.fd;
    const auto link = std::ranges::find(
        links_, descriptor, [](const LinkSocket& each) { return each.readable().number(); });
    if (link == links_.end()) {
      read_site(descriptor, arrivals);
      continue;
    }
    for (int count = 0; count < batch_size; ++count) {
      std::optional<Bytes> datagram = link->receive(buffer_);
      if (!datagram) break;
      if (!datagram->empty()) arrivals.push_back({std::nullopt, {std::move(*datagram)}});
    }
  }
  return arrivals;
}

void Datapath::read_site(int descriptor, std::vector<Arrival>& arrivals) {
  const forwarding::SiteName site = site_by_descriptor_.at(descriptor);
  for (int count = 0; count < batch_size; ++count) {
    const ssize_t size = read(descriptor, buffer_.data(), buffer_.size());
    if (size >= 0) {
      arrivals.push_back({site, {Bytes(buffer_.begin(), buffer_.begin() + size)}});
      continue;
    }
    if (errno == EAGAIN || errno == EINTR) return;
    // The device has been deleted. Close it, or epoll would report it as ready for ever.
    log::warning("interface {} is gone: {}", sites_.interfaces.at(site), system_error_text());
    tuns_.erase(sites_.interfaces.at(site));
    sites_.interfaces.erase(site);
    site_by_descriptor_.erase(descriptor);
    return;
  }
}

void Datapath::refresh_label_table() {
  if (const auto table = table_source_()) forwarder_.program(*table);
}

void Datapath::forward(Arrival& arrival, session::Time now) {
  const forwarding::ForwardingResult verdict =
      arrival.from ? forwarder_.from_site(*arrival.from, sites_.routes, arrival.batch, now)
                   : forwarder_.from_link(arrival.batch, now);
  const Bytes& bytes = arrival.batch.bytes;
  if (const auto* outgoing = std::get_if<forwarding::OutgoingLane>(&verdict.next)) {
    if (!links_.at(outgoing->interface.value() - 1).send(bytes)) ++send_failures_;
  } else if (const auto* site = std::get_if<forwarding::SiteName>(&verdict.next)) {
    const auto interface = sites_.interfaces.find(*site);
    if (interface == sites_.interfaces.end() ||
        write(tuns_.at(interface->second).number(), bytes.data(), bytes.size()) < 0) {
      ++send_failures_;
    }
  }
}

}  // namespace hydrant::datapath
