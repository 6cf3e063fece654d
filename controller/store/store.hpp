// Where the controller's state is kept, and who may change it.
#pragma once

#include <string>

#include "controller/store/change_set.hpp"
#include "support/error.hpp"

namespace hydrant {

// One controller's time as the leader.
struct Term {
  std::uint64_t database = 0;  // tells this store from any other
  std::uint64_t epoch = 0;     // rises with each new term
  friend bool operator==(Term, Term) = default;
};

struct Leadership {
  std::optional<Term> term;  // if we lead
  std::string leader;        // the address of the latest controller to lead
};

// For one thread at a time. An `unavailable` error may pass; any other will not.
class Store {
 public:
  virtual ~Store() = default;

  // Keeps the lead, or tries for it. A leader must call this every second, or it loses the lead.
  virtual Result<Leadership> claim() = 0;

  // What has changed since the last call; or, where it cannot tell, everything.
  virtual Result<ChangeSet> read() = 0;

  // Stores all of the changes or none, and only while the term lasts. An error ends the term, and
  // leaves open which of the two happened.
  virtual Result<> write(const ChangeSet& changes, Term term) = 0;
};

}  // namespace hydrant
