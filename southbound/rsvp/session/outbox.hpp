// All that is to reach one neighbour: state to keep refreshed, and messages to deliver once
// (RFC 2961, 4 to 6; RFC 8370).
//
// Messages of one name form a lane, which has at most one unacknowledged. So they arrive in order,
// a tear cannot be overtaken by what it ends, and a loss holds up no other lane.
#pragma once

#include <deque>
#include <map>

#include "southbound/rsvp/session/message_queue.hpp"
#include "southbound/rsvp/session/packer.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// How a neighbour is spoken to.
struct DeliveryParameters {
  enum class Mode {
    unknown,   // nothing goes until a Hello has had its chance
    silent,    // as `plain`, but Hose-Notifys wait: those who know them do answer
    plain,     // paced, and refreshed in full
    reliable,  // acknowledged, bundled, and refreshed in summary
  };

  Mode mode = Mode::unknown;
  Duration refresh{};
  std::uint32_t epoch = 0;

  bool operator==(const DeliveryParameters&) const = default;
};

class Outbox {
 public:
  explicit Outbox(Context& context);
  Outbox(const Outbox&) = delete;
  Outbox& operator=(const Outbox&) = delete;
  ~Outbox();

  // False if the neighbour is at its limit.
  [[nodiscard]] bool add(const std::optional<Classification>& classification, ByteView message);

  [[nodiscard]] bool has(const StateKey& key) const { return streams_.contains(key); }
  // Whether a Path of this name is in force, and is not a merged one.
  [[nodiscard]] bool has_unmerged_path(const StateKey& key) const;

  // Takes back a state. Its tears still go.
  void drop(const StateKey& key);

  // Takes back the messages that were to be delivered once: those of one name, or all.
  void discard_messages(const StateKey& key);
  void discard_messages();

  // These two are about the Resvs that answer a Path of the neighbour's.
  void drop_resvs_of(const StateKey& path);
  void resend_resvs_of(const StateKey& path);

  // Under new terms all state is sent again.
  void set_parameters(const DeliveryParameters& parameters);
  [[nodiscard]] const DeliveryParameters& parameters() const { return parameters_; }

  enum class Resvs { immediately, after_path };
  void resend_all(Resvs resvs);

  // Stops waiting for acknowledgements, and queues those messages again. A Path or Resv that has
  // been replaced meanwhile is not sent again.
  void requeue_unacknowledged();

  // Of the present epoch.
  void on_acknowledgement(const rsvp::Acknowledgement& ack, Time now);

  // A message is given up only on a neighbour that `is_responsive`, and so must be refusing it.
  void transmit(Packer& packer, bool is_responsive, Time now);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const {
    return send_queue_.size() + unacknowledged_.size() + held_streams_;
  }

 private:
  struct Stream {
    MessageQueue messages;  // these go before `state`
    CompressedMessage state;
    std::uint32_t state_id = 0;  // that `state` went with; 0 for none
    std::uint32_t pending_id = 0;
    bool state_is_due = false;
    bool is_suspended = false;  // `state` is not refreshed
    bool is_queued = false;
    bool is_merged = false;
    std::uint8_t early_resends = 0;  // that are left for a Path which nothing acknowledges
  };
  using Handle = StateTable<Stream>::Entry*;

  // The first of its lane's `messages`, or else its `state`.
  struct Transmission {
    Handle stream;
    std::uint32_t id = 0;
    bool is_state = false;
    int tries = 1;
    std::size_t size = 0;
    Time sent;
    Duration wait{};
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
  std::size_t message_count_ = 0;
  std::uint64_t serial_ = 0;
  std::deque<Handle> send_queue_;
  std::size_t held_streams_ = 0;  // lanes that wait for a silent neighbour

  std::vector<Transmission> unacknowledged_;  // oldest first, which is how most are acknowledged
  std::size_t bytes_in_flight_ = 0;
  std::uint32_t last_id_ = 0;
  Duration round_trip_{};
  Duration retransmission_timeout_;
  Time retransmit_at_ = never;
  Time paced_until_ = at_once;
  std::multimap<Time, StateKey> early_resends_;

  std::vector<std::uint32_t> nacked_ids_;  // by NACKs
  Time resend_nacked_at_ = never;
  Time refresh_at_ = never;
  std::vector<StateKey> unrefreshed_;  // in the round that is under way
  unsigned send_count_ = 0;
};

}  // namespace hydrant::session
