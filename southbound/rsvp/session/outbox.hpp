// What is being sent to one neighbour: states to keep refreshed, and messages to deliver once. The
// procedures are those of RFC 2961, sections 4 to 6, and of RFC 8370.
#pragma once

#include <deque>
#include <map>

#include "southbound/rsvp/session/message_queue.hpp"
#include "southbound/rsvp/session/packer.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// How messages are delivered to a neighbour. Its Adjacency chooses these.
struct DeliveryParameters {
  enum class Mode {
    unknown,  // nothing is sent until the first Hellos show what the neighbour supports
    // The neighbour has not answered the first Hellos. This mode is like `plain`, except that
    // Hose-Notifys are held back. A router that understands Hose-Notifys would have answered.
    silent,
    plain,     // messages are rate-limited, not acknowledged, and refreshed in full
    reliable,  // messages are acknowledged, bundled, and refreshed by Srefresh
  };

  Mode mode = Mode::unknown;
  Duration refresh{};
  std::uint32_t epoch = 0;

  bool operator==(const DeliveryParameters&) const = default;
};

// Queues, retransmits and refreshes the messages for one neighbour.
//
// The messages with one StateKey form a stream, which has at most one message unacknowledged. They
// therefore arrive in order, and a Path cannot overtake its own tear. A lost message delays only
// its own stream.
class Outbox {
 public:
  explicit Outbox(Context& context);
  Outbox(const Outbox&) = delete;
  Outbox& operator=(const Outbox&) = delete;
  ~Outbox();

  // Queues an encoded message. Returns false if the neighbour has reached Settings::max_states.
  [[nodiscard]] bool add(const std::optional<Classification>& classification, ByteView message);

  [[nodiscard]] bool has(const StateKey& key) const { return streams_.contains(key); }
  // Returns whether a Path with this key is in force and is not a merged Path.
  [[nodiscard]] bool has_unmerged_path(const StateKey& key) const;

  // Stops sending and refreshing a state. Tears that are queued for it are still sent.
  void drop(const StateKey& key);

  // These cancel the messages that were to be delivered once, for one key or for all keys.
  void discard_messages(const StateKey& key);
  void discard_messages();

  // These drop or resend all pieces of the Resv that answers a Path from the neighbour.
  void drop_resvs_of(const StateKey& path);
  void resend_resvs_of(const StateKey& path);

  // If the parameters differ from the present ones, all state is sent again.
  void set_parameters(const DeliveryParameters& parameters);
  [[nodiscard]] const DeliveryParameters& parameters() const { return parameters_; }

  // `resend_all` queues every state again. With `after_path`, each Resv is held back until its Path
  // arrives again and `resend_resvs_of` is called.
  enum class Resvs { immediately, after_path };
  void resend_all(Resvs resvs);

  // Stops waiting for acknowledgements, and queues the unacknowledged messages again. It leaves out
  // a Path or Resv that has been replaced since it was sent.
  void requeue_unacknowledged();

  // Handles an ACK or NACK, whose epoch must equal the one in `parameters()`.
  void on_acknowledgement(const rsvp::Acknowledgement& ack, Time now);

  // Sends everything that is due, as far as the window or the rate limit allows. If the neighbour
  // `is_responsive`, a message that stays unacknowledged after many tries is given up, because the
  // neighbour must be refusing it. Otherwise the message keeps being retransmitted.
  void transmit(Packer& packer, bool is_responsive, Time now);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const {
    return send_queue_.size() + unacknowledged_.size() + held_streams_;
  }

 private:
  // Everything that is to be sent under one StateKey.
  struct Stream {
    MessageQueue messages;         // to be delivered once each, before `state`
    CompressedMessage state;       // the Path or Resv in force, or empty if there is none
    std::uint32_t state_id = 0;    // the MESSAGE_ID that `state` was sent with, or 0
    std::uint32_t pending_id = 0;  // the MESSAGE_ID that awaits acknowledgement, or 0
    bool state_is_due = false;     // `state` has to be sent in full
    bool is_suspended = false;     // `state` is a Resv that waits for its Path after a restart
    bool is_queued = false;        // the stream is in `send_queue_`
    bool is_merged = false;
    std::uint8_t early_resends = 0;  // how many more times to resend an unanswered plain Path
  };
  using Handle = StateTable<Stream>::Entry*;

  // A message that has been sent and awaits its acknowledgement.
  struct Transmission {
    Handle stream;
    std::uint32_t id = 0;
    // This is true if the stream's `state` was sent, and false if the first of its `messages` was.
    bool is_state = false;
    int tries = 1;
    std::size_t size = 0;
    Time sent;
    Duration wait{};  // from `sent` until the next retransmission
  };

  std::vector<Transmission>::iterator transmission_with(std::uint32_t id);
  void set_state(Handle stream, CompressedMessage state);
  void drop(Handle stream);
  void discard_messages(Handle stream);
  void drop_old_versions(Stream& stream);
  void resend(Handle stream);
  void enqueue_or_erase(Handle stream);
  void end_transmission(Stream& stream);
  void finish_message(Handle stream);

  [[nodiscard]] Time next_send_time() const;
  void send_next(Handle stream, Packer& packer, Time now);
  std::size_t pack(const Stream& stream, bool is_state, std::uint32_t id, Packer& packer);
  void retransmit(Packer& packer, bool is_responsive, Time now);
  void send_plain(Handle stream, bool is_state, Packer& packer, Time now);
  void resend_unanswered_paths(Time now);
  void resend_nacked();
  void start_refresh_round(Time now);
  void queue_next_refresh();

  Context& context_;
  DeliveryParameters parameters_;
  StateTable<Stream> streams_;
  std::size_t message_count_ = 0;  // the total length of all streams' `messages`
  std::uint64_t serial_ = 0;       // the last number given to StateKey::serial
  std::deque<Handle> send_queue_;  // the streams that have something to send
  std::size_t held_streams_ = 0;   // how many streams are held back because the mode is `silent`

  // These are kept oldest first, which is the order in which acknowledgements usually arrive.
  std::vector<Transmission> unacknowledged_;
  std::size_t bytes_in_flight_ = 0;
  std::uint32_t last_id_ = 0;
  Duration round_trip_{};  // a moving average
  Duration retransmission_timeout_;
  Time retransmit_at_ = never;
  // When the messages sent so far would all have gone, had they been spaced at the rate limit.
  Time paced_until_ = at_once;
  std::multimap<Time, StateKey> early_resends_;

  std::vector<std::uint32_t> nacked_ids_;
  Time resend_nacked_at_ = never;
  Time refresh_at_ = never;
  std::vector<StateKey> unrefreshed_;  // the streams that the present round has yet to refresh
  unsigned send_count_ = 0;            // counts sends, to interleave refreshes with changes
};

}  // namespace hydrant::session
