// A server with many vehicles finds each one's state out of the cache at every update.
#pragma once

#include <cstddef>

namespace fairway {

// Starts loading all of `object`, so that the misses overlap rather than follow each other.
template <typename T>
void Prefetch(const T& object) {
  constexpr size_t kLine = 64;
  const auto* const bytes = reinterpret_cast<const char*>(&object);
  for (size_t offset = 0; offset < sizeof(T); offset += kLine) __builtin_prefetch(bytes + offset);
  __builtin_prefetch(bytes + sizeof(T) - 1);
}

}  // namespace fairway
