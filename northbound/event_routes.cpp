// The route /events, which serves the event log as pages, or as a stream of server-sent events.
#include <nlohmann/json.hpp>

#include "northbound/context.hpp"
#include "northbound/redaction.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

using Steady = std::chrono::steady_clock;

constexpr int most_streams = 400;  // well below the server's limit on connections
constexpr std::size_t most_events_per_write = 500;
// A heartbeat keeps proxies from closing a quiet stream, and detects a client that has gone.
constexpr std::chrono::seconds heartbeat{5};

// Selects the events that match a call's query, and redacts them for its caller.
struct EventFilter {
  Caller caller;
  std::optional<std::string> vpn;
  std::optional<std::string> link;
  std::string kind;  // only events whose kind starts with this text match

  explicit EventFilter(const Call& call)
      : caller(call.caller()),
        vpn(call.text("vpn")),
        link(call.text("link")),
        kind(call.text("kind").value_or("")) {}

  // Appends matching events to `found` until that list holds `most` events. Returns an iterator to
  // the first event that was not examined.
  template <typename Iterator>
  Iterator gather(Iterator next, Iterator end, std::size_t most, std::vector<Event>& found) const {
    for (; next != end && found.size() < most; ++next) {
      if ((vpn && next->vpn != vpn) || (link && next->link != link)) continue;
      if (!next->kind.starts_with(kind)) continue;
      if (std::optional<Event> shown = redact_for(caller, *next)) {
        found.push_back(std::move(*shown));
      }
    }
    return next;
  }
};

Reply event_page(const Call& call) {
  const std::size_t limit = call.number("limit").value_or(default_limit);
  const std::optional<std::uint64_t> after = call.number("after");
  const EventFilter filter(call);
  std::vector<Event> page;
  call.controller.state_manager.read([&](const CommittedState& committed) {
    const std::deque<Event>& all = committed.events;
    if (call.text("order") == "newest") {
      const auto end =
          std::ranges::lower_bound(all, EventId(after.value_or(UINT64_MAX)), {}, &Event::id);
      filter.gather(std::make_reverse_iterator(end), all.rend(), limit + 1, page);
    } else {
      const auto start = std::ranges::upper_bound(all, EventId(after.value_or(0)), {}, &Event::id);
      filter.gather(start, all.end(), limit + 1, page);
    }
  });
  const bool has_more = page.size() > limit;
  if (has_more) page.pop_back();

  Json items = Json::array();
  for (const Event& event : page) items.push_back(event_view(event));
  return json_response(
      {{"items", std::move(items)}, {"next", has_more ? Json(page.back().id.value()) : Json()}});
}

// One client's stream of server-sent events. It counts as open for as long as the object exists.
class EventStream {
 public:
  EventStream(const Call& call, EventId after)
      : state_manager_(call.controller.state_manager),
        context_(call.context),
        authorization_(call.header("authorization").value_or("")),
        filter_(call),
        position_(after) {
    ++context_.event_streams;
  }
  EventStream(const EventStream&) = delete;
  EventStream& operator=(const EventStream&) = delete;
  ~EventStream() { --context_.event_streams; }

  // Sends events until the client disconnects, its token is revoked, or the controller stops.
  void run(const http::Sink& sink) {
    Steady::time_point heartbeat_due;
    while (!state_manager_.is_ending()) {
      std::string text = next_chunk();
      if (!context_.access.identify(authorization_)) return;
      if (text.empty() && Steady::now() >= heartbeat_due) text = ":\n\n";
      if (!text.empty()) {
        if (!sink(text)) return;
        heartbeat_due = Steady::now() + heartbeat;
      }
      state_manager_.wait_until(
          [&](const CommittedState& committed) { return committed.last_event() != position_; },
          std::chrono::ceil<std::chrono::milliseconds>(heartbeat_due - Steady::now()));
    }
  }

 private:
  // Returns the next events as the text of server-sent events. A `gap` event comes first in two
  // cases: events that the client has not seen were deleted, or the client is ahead of the log
  // because a backup was restored.
  std::string next_chunk() {
    std::vector<Event> events;
    const bool has_gap = state_manager_.read([&](const CommittedState& committed) {
      const std::deque<Event>& all = committed.events;
      const EventId before = position_;
      const auto start = std::ranges::upper_bound(all, before, {}, &Event::id);
      const auto stop = filter_.gather(start, all.end(), most_events_per_write, events);
      position_ = stop == all.end() ? committed.last_event() : std::prev(stop)->id;
      return before > position_ || (start != all.end() && start->id != before.next());
    });

    std::string text = has_gap ? "event: gap\ndata: {}\n\n" : "";
    for (const Event& event : events) {
      text += fmt::format("id: {}\ndata: {}\n\n", event.id.value(), json_text(event_view(event)));
    }
    return text;
  }

  const StateManager& state_manager_;
  Context& context_;
  std::string authorization_;
  EventFilter filter_;
  EventId position_;  // the last event that was sent or skipped
};

Reply event_stream(const Call& call) {
  if (call.text("order") == "newest") {
    return fail(ErrorKind::invalid, "query: a stream is in the order 'oldest'");
  }
  if (call.context.event_streams >= most_streams) {
    return fail(ErrorKind::unavailable, "{} streams are open, which is the limit", most_streams);
  }
  std::optional<std::uint64_t> after = call.number("after");
  if (const std::string last = call.header("last-event-id").value_or(""); !last.empty()) {
    after = as_number(last);
    if (!after) return fail(ErrorKind::malformed, "Last-Event-ID: '{}' is not an event's id", last);
  }
  // Unless the client says where to start, it gets only new events.
  const StateManager& state_manager = call.controller.state_manager;
  const EventId start =
      after ? EventId(*after) : state_manager.read(std::mem_fn(&CommittedState::last_event));
  const auto stream = std::make_shared<EventStream>(call, start);
  return http::Response{.content_type = "text/event-stream",
                        .headers = {{"X-Accel-Buffering", "no"}},
                        .stream = [stream](const http::Sink& sink) { stream->run(sink); }};
}

Reply get_events(const Call& call) {
  return call.accepts("text/event-stream") ? event_stream(call) : event_page(call);
}

}  // namespace

std::vector<Route> event_routes() {
  static constexpr std::array<std::string_view, 2> orders{"oldest", "newest"};
  const std::vector<Parameter> parameters{limit_parameter,
                                          {"after", Parameter::Kind::whole_number},
                                          {.name = "order", .choices = orders},
                                          {"vpn"},
                                          {"link"},
                                          {"kind"}};
  return {{"GET", "/events", {Role::viewer}, get_events, parameters}};
}

}  // namespace hydrant::api
