// /events: who changed what, and what the network did.
#include <nlohmann/json.hpp>

#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

Reply list_events(const Call& call) {
  const std::size_t limit = call.number("limit").value_or(default_limit);
  const EventId after(call.number("after").value_or(0));
  std::vector<Event> page = call.controller.journal.read([&](const Durable& durable) {
    std::vector<Event> found;
    for (auto next = std::ranges::upper_bound(durable.events, after, {}, &Event::id);
         next != durable.events.end() && found.size() <= limit; ++next) {
      found.push_back(*next);
    }
    return found;
  });
  const bool has_more = page.size() > limit;
  if (has_more) page.pop_back();

  Json items = Json::array();
  for (const Event& event : page) items.push_back(event_view(event));
  return json_response(
      {{"items", std::move(items)}, {"next", has_more ? Json(page.back().id.value()) : Json()}});
}

}  // namespace

std::vector<Route> event_routes() {
  return {{"GET",
           "/events",
           {Role::viewer, true},
           list_events,
           {limit_parameter, {"after", Parameter::Kind::whole_number}}}};
}

}  // namespace hydrant::api
