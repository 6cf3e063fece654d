// A queue of encoded messages that is small when it is empty.
#pragma once

#include <list>
#include <memory>

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::session {

// A speaker has millions of these queues, and nearly all are empty. An empty queue therefore holds
// only a null pointer.
class MessageQueue {
 public:
  [[nodiscard]] bool empty() const { return !messages_; }
  [[nodiscard]] const Bytes& front() const { return messages_->front(); }

  void push_front(ByteView message) { list().emplace_front(message.begin(), message.end()); }
  void push_back(ByteView message) { list().emplace_back(message.begin(), message.end()); }

  void pop_front() {
    messages_->pop_front();
    if (messages_->empty()) messages_.reset();
  }

  // Returns how many messages were removed.
  std::size_t remove_if(auto matches) {
    if (empty()) return 0;
    const std::size_t count = messages_->remove_if(matches);
    if (messages_->empty()) messages_.reset();
    return count;
  }

 private:
  using List = std::list<Bytes>;

  List& list() {
    if (!messages_) messages_ = std::make_unique<List>();
    return *messages_;
  }

  std::unique_ptr<List> messages_;
};

}  // namespace hydrant::session
