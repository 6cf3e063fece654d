#include "cli/common/event_follower.hpp"

#include <cstdio>
#include <thread>

#include <nlohmann/json.hpp>

namespace hydrant::cli {

bool EventFollower::print(const RestClient::Json& event) {
  last_id_ = event.at("id").dump();
  printer_(event);
  return std::fflush(stdout) == 0;
}

Result<> EventFollower::follow(const RestClient& rest, const ApiPath& events) {
  bool has_reported_break = false;
  while (std::ferror(stdout) == 0) {
    incomplete_frame_.clear();
    const Result<> ended = rest.follow(events.with("after", last_id_), [&](std::string_view text) {
      has_reported_break = false;
      return on_stream_text(text);
    });
    if (std::ferror(stdout) != 0) break;
    if (!ended && ended.error().kind != ErrorKind::unavailable) return pass_on(ended);
    if (!has_reported_break) fmt::print(stderr, "hydrant: the stream broke off\n");
    has_reported_break = true;
    std::this_thread::sleep_for(std::chrono::seconds(1));
  }
  return {};
}

bool EventFollower::on_stream_text(std::string_view text) {
  constexpr std::string_view frame_end = "\n\n";
  incomplete_frame_ += text;
  while (true) {
    const std::size_t end = incomplete_frame_.find(frame_end);
    if (end == std::string::npos) return true;
    const std::string frame = incomplete_frame_.substr(0, end);
    incomplete_frame_.erase(0, end + frame_end.size());
    if (frame.starts_with("event: gap")) fmt::print(stderr, "hydrant: some events are missing\n");
    if (!frame.starts_with("id: ")) continue;
    const RestClient::Json event = RestClient::Json::parse(frame.substr(frame.find('{')));
    if (!print(event)) return false;
  }
}

}  // namespace hydrant::cli
