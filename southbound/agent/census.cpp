#include "southbound/agent/census.hpp"

namespace hydrant::agent {
namespace {

constexpr std::chrono::seconds patience{8};

}  // namespace

void Census::ask(const IpAddress& pe) {
  routers_.send(pe, signalling::start_of({.serial = serial_}));
}

void Census::on_restart(const IpAddress& pe) {
  if (awaited_.contains(pe)) ask(pe);
}

void Census::on_answer(session::Time now) {
  deadline_ = now + patience;
}

void Census::on_end(const IpAddress& pe, const signalling::Survey& survey, session::Time now) {
  if (survey.serial == serial_ && awaited_.erase(pe) > 0) on_answer(now);
}

void Census::start(session::Time now) {
  ++serial_;
  current_ = std::exchange(next_, {});
  deadline_ = now + patience;
  for (const Node& node : routers_.directory().topology().nodes()) {
    if (node.role != NodeRole::pe || routers_.is_silent(node.router_id)) continue;
    awaited_.insert(node.router_id);
    ask(node.router_id);
  }
}

std::vector<VpnId> Census::take_finished(session::Time now) {
  if (current_.empty() && !next_.empty()) start(now);
  if (!awaited_.empty() && now < deadline_) return {};
  for (const IpAddress& pe : std::exchange(awaited_, {})) routers_.set_silent(pe, true);
  return std::exchange(current_, {});
}

session::Time Census::next_wake() const {
  if (!awaited_.empty()) return deadline_;
  return current_.empty() && next_.empty() ? session::never : session::Time();
}

}  // namespace hydrant::agent
