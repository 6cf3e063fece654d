// All that is to reach one neighbour: state to keep refreshed, and messages to deliver once
// (RFC 2961, 4 to 6; RFC 8370).
//
// Messages of one name form a lane, which has at most one unacknowledged. So they arrive in order,
// a tear cannot be overtaken by what it ends, and a loss holds up no other lane.
#pragma once

#include <deque>
#include <map>

#include "southbound/rsvp/session/message_queue.hpp"
#include "southbound/rsvp/session/name_table.hpp"
#include "southbound/rsvp/session/packer.hpp"

namespace hydrant::session {

// How a neighbour is spoken to.
struct Terms {
  enum class Mode {
    unknown,   // nothing goes until a Hello has had its chance
    silent,    // as `plain`, but Hose-Notifys wait: those who know them do answer
    plain,     // paced, and refreshed in full
    reliable,  // acknowledged, bundled, and refreshed in summary
  };

  Mode mode = Mode::unknown;
  Duration refresh{};
  std::uint32_t epoch = 0;

  bool operator==(const Terms&) const = default;
};

class Outbox {
 public:
  explicit Outbox(Context& context);
  Outbox(const Outbox&) = delete;
  Outbox& operator=(const Outbox&) = delete;
  ~Outbox();

  // False if the neighbour is at its limit.
  [[nodiscard]] bool add(const std::optional<Subject>& subject, ByteView message);

  [[nodiscard]] bool has(const Name& name) const { return lanes_.contains(name); }
  // Whether a Path of this name is in force, and is not a merged one.
  [[nodiscard]] bool has_unmerged_path(const Name& name) const;

  // Takes back a state. Its tears still go.
  void drop(const Name& name);

  // Takes back the messages that were to be delivered once: those of one name, or all.
  void discard_messages(const Name& name);
  void discard_messages();

  // These two are about the Resvs that answer a Path of the neighbour's.
  void drop_answers(const Name& path);
  void repeat_answers(const Name& path);

  // Under new terms all state is sent again.
  void set_terms(const Terms& terms);
  [[nodiscard]] const Terms& terms() const { return terms_; }

  enum class Resvs { too, once_asked };
  void repeat_all(Resvs resvs);

  // Stops waiting for acknowledgements, and queues those messages again. A Path or Resv that has
  // been replaced meanwhile is not sent again.
  void recall();

  // Of the present epoch.
  void on_acknowledgement(const rsvp::Acknowledgement& ack, Time now);

  // A message is given up only on a neighbour that `hears_us`, and so must be refusing it.
  void transmit(Packer& packer, bool hears_us, Time now);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const { return ready_.size() + flights_.size() + held_; }

 private:
  struct Lane {
    MessageQueue once;  // these go before `state`
    CompressedMessage state;
    std::uint32_t state_id = 0;  // that `state` went with; 0 for none
    std::uint32_t flight = 0;
    bool state_is_due = false;
    bool parked = false;  // `state` is not refreshed
    bool ready = false;
    bool is_merged = false;
    std::uint8_t reminders = 0;  // that are left for a Path which nothing acknowledges
  };
  using Place = NameTable<Lane>::Entry*;

  // The first of its lane's `once`, or else its `state`.
  struct Flight {
    Place lane;
    std::uint32_t id = 0;
    bool of_state = false;
    int tries = 1;
    std::size_t size = 0;
    Time sent;
    Duration wait{};
  };

  std::vector<Flight>::iterator flight_with(std::uint32_t id);
  void set_state(Place lane, CompressedMessage state);
  void drop(Place lane);
  void discard_messages(Place lane);
  void drop_old_versions(Lane& lane);
  void repeat(Place lane);
  void review(Place lane);
  void land(Lane& lane);
  void conclude(Place lane);

  [[nodiscard]] Time next_slot() const;
  void launch(Place lane, Packer& packer, Time now);
  std::size_t put(const Lane& lane, bool of_state, std::uint32_t id, Packer& packer);
  void retransmit(Packer& packer, bool hears_us, Time now);
  void send_plain(Place lane, bool of_state, Packer& packer, Time now);
  void remind(Time now);
  void repeat_refused();
  void start_refreshing(Time now);
  void refresh_some();

  Context& context_;
  Terms terms_;
  NameTable<Lane> lanes_;
  std::size_t once_count_ = 0;
  std::uint64_t serial_ = 0;
  std::deque<Place> ready_;
  std::size_t held_ = 0;  // lanes that wait for a silent neighbour

  std::vector<Flight> flights_;  // oldest first, which is how most are acknowledged
  std::size_t bytes_in_flight_ = 0;
  std::uint32_t last_id_ = 0;
  Duration round_trip_{};
  Duration first_wait_;
  Time retransmit_at_ = never;
  Time paced_until_ = at_once;
  std::multimap<Time, Name> reminders_;

  std::vector<std::uint32_t> refused_;  // by NACKs
  Time repeat_refused_at_ = never;
  Time refresh_at_ = never;
  std::vector<Name> unrefreshed_;  // in the round that is under way
  unsigned turn_ = 0;
};

}  // namespace hydrant::session
