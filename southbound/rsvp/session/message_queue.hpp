// Encoded messages, in order. Of millions of queues nearly all are empty, and take only a pointer.
#pragma once

#include <list>
#include <memory>

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::session {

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

  // Gives how many it removed.
  std::size_t remove_if(auto matches) {
    if (empty()) return 0;
    const std::size_t count = messages_->remove_if(matches);
    if (messages_->empty()) messages_.reset();
    return count;
  }

 private:
  using List = std::list<Bytes>;

  List& list() { return *(messages_ ? messages_ : messages_ = std::make_unique<List>()); }

  std::unique_ptr<List> messages_;
};

}  // namespace hydrant::session
