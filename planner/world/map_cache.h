// A little room for what methods learn about a map.
#pragma once

#include <algorithm>
#include <list>
#include <memory>
#include <mutex>

namespace fairway {

// Holds the few entries that were used last. An entry is thread safe and its answers never change,
// so a reader keeps its own for as long as it likes. Safe to use from many threads.
class MapCache {
 public:
  // Enough for several kinds of vehicle on one site.
  static constexpr size_t kCapacity = 16;

  class Entry {
   public:
    virtual ~Entry() = default;
  };

  // The entry of type T for which `matches` holds, or null.
  template <typename T, typename Matches>
  std::shared_ptr<const T> Find(Matches matches) {
    const std::lock_guard lock(mutex_);
    return MoveToFront<T>(matches) ? std::static_pointer_cast<const T>(entries_.front()) : nullptr;
  }

  // Adds `entry`. If one matches already, it is replaced only if `entry->Supersedes()` it.
  template <typename T, typename Matches>
  void Keep(std::shared_ptr<const T> entry, Matches matches) {
    const std::lock_guard lock(mutex_);
    if (!MoveToFront<T>(matches)) {
      entries_.push_front(std::move(entry));
      if (entries_.size() > kCapacity) entries_.pop_back();
    } else if (entry->Supersedes(static_cast<const T&>(*entries_.front()))) {
      entries_.front() = std::move(entry);
    }
  }

 private:
  template <typename T, typename Matches>
  bool MoveToFront(Matches& matches) {
    const auto found = std::ranges::find_if(entries_, [&](const auto& entry) {
      const T* typed = dynamic_cast<const T*>(entry.get());
      return typed != nullptr && matches(*typed);
    });
    if (found == entries_.end()) return false;
    entries_.splice(entries_.begin(), entries_, found);
    return true;
  }

  std::mutex mutex_;
  std::list<std::shared_ptr<const Entry>> entries_;  // the last used first
};

}  // namespace fairway
