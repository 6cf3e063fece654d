// Follows a controller's stream of events, for `hydrant events --follow`.
#pragma once

#include "cli/common/rest_client.hpp"

namespace hydrant::cli {

// Reads server-sent events and prints each as it comes. It remembers the last event that it
// printed, so after a broken connection it resumes from there.
class EventFollower {
 public:
  // Writes one event to standard output.
  using Printer = std::function<void(const RestClient::Json& event)>;

  explicit EventFollower(Printer printer) : printer_(std::move(printer)) {}

  // Prints the event and remembers its ID. Returns false if standard output cannot be written.
  bool print(const RestClient::Json& event);

  // Prints the events after the last one printed, and reconnects for as long as the controller is
  // unavailable. Any other error is returned. It returns success once standard output can no longer
  // be written.
  Result<> follow(const RestClient& rest, const ApiPath& events);

 private:
  // Prints the events that this piece of the stream completes. Returns false if standard output
  // cannot be written.
  bool on_stream_text(std::string_view text);

  Printer printer_;
  std::string last_id_ = "0";
  std::string incomplete_frame_;
};

}  // namespace hydrant::cli
