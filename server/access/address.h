// Where the server listens.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace fairway::server {

struct Address {
  std::string host;  // an IPv6 address has no brackets
  int port = 0;      // zero: any free one

  // Reads HOST:PORT or [HOST]:PORT. The fault names `flag`.
  static absl::StatusOr<Address> Parse(const char* flag, const std::string& text);

  std::string ToString() const;
  // Whether the host is written as an IPv4 or IPv6 address.
  bool IsNumeric() const;
  // "localhost", 127.x.x.x or ::1. Other names do not count, whatever they resolve to.
  bool IsLoopback() const;
};

}  // namespace fairway::server
