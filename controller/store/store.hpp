// The interface through which the controller stores its state and competes for the lead.
#pragma once

#include <string>

#include "controller/store/change_set.hpp"
#include "support/error.hpp"

namespace hydrant {

// Identifies one period in which one controller is the leader.
struct Term {
  std::uint64_t database = 0;  // distinguishes this store from any other
  std::uint64_t epoch = 0;     // rises with each new term
  friend bool operator==(Term, Term) = default;
};

struct Leadership {
  std::optional<Term> term;  // set if this controller is the leader
  std::string leader;        // the address of the latest controller to lead
};

// Durable storage with leader election. Only the leader writes, and standbys follow it by reading.
// A store is used by one thread at a time. An `unavailable` error may be temporary, but any other
// error is permanent.
class Store {
 public:
  virtual ~Store() = default;

  // Renews the lead, or tries to take it. A leader must call this at least once a second, or it may
  // lose the lead.
  virtual Result<Leadership> claim() = 0;

  // Returns the changes since the last call. If the store cannot tell what has changed, it returns
  // the full state.
  virtual Result<ChangeSet> read() = 0;

  // Stores the changes atomically, provided that the term has not ended. An error ends the term,
  // and the caller cannot know whether the changes were stored.
  virtual Result<> write(const ChangeSet& changes, Term term) = 0;
};

}  // namespace hydrant
