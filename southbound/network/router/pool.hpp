// A pool that stores equal values only once.
#pragma once

#include "southbound/rsvp/session/table.hpp"

namespace hydrant::router {

// Interns immutable values. `share` returns a reference-counted handle, and a value is erased when
// its last handle is destroyed. The pool must outlive all its handles.
template <typename T, typename Hasher>
class Pool {
  struct Use {
    Pool* pool = nullptr;
    std::size_t holders = 0;
  };
  using Entry = std::pair<const T, Use>;

 public:
  class Shared {
   public:
    Shared() = default;
    Shared(const Shared& other) : Shared(other.entry_) {}
    Shared(Shared&& other) noexcept : entry_(std::exchange(other.entry_, nullptr)) {}
    Shared& operator=(Shared other) noexcept {
      std::swap(entry_, other.entry_);
      return *this;
    }
    ~Shared() {
      if (entry_ == nullptr) return;
      Use& use = entry_->second;
      --use.holders;
      if (use.holders == 0) use.pool->values_.erase(*entry_);
    }

    explicit operator bool() const { return entry_ != nullptr; }
    const T& operator*() const { return entry_->first; }
    const T* operator->() const { return &entry_->first; }

   private:
    friend Pool;
    explicit Shared(Entry* entry) : entry_(entry) {
      if (entry_ != nullptr) ++entry_->second.holders;
    }

    Entry* entry_ = nullptr;
  };

  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  Shared share(const T& value) {
    Entry& entry = values_.find_or_insert(value).first;
    entry.second.pool = this;
    return Shared(&entry);
  }

 private:
  session::Table<T, Use, Hasher> values_;
};

}  // namespace hydrant::router
