// Values that are stored once, however many hold them. Thousands of LSPs leave a router by the same
// few routes, and this is what keeps their state small.
#pragma once

#include <unordered_map>
#include <utility>

#include "southbound/signalling/hashing.hpp"

namespace hydrant::signalling {

// It must outlive every value that it has shared.
template <typename T, typename Hasher = Hash>
class Pool {
  struct Use {
    Pool* pool;
    std::size_t holders = 0;
  };
  using Entry = std::pair<const T, Use>;

 public:
  // Two from one pool are equal if their values are.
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
      if (entry_ == nullptr || --entry_->second.holders > 0) return;
      auto& values = entry_->second.pool->values_;
      values.erase(values.find(entry_->first));
    }

    explicit operator bool() const { return entry_ != nullptr; }
    const T& operator*() const { return entry_->first; }
    const T* operator->() const { return &entry_->first; }
    bool operator==(const Shared&) const = default;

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

  Shared share(T value) { return Shared(&*values_.try_emplace(std::move(value), Use{this}).first); }

 private:
  std::unordered_map<T, Use, Hasher> values_;
};

}  // namespace hydrant::signalling
