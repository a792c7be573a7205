#include "fairway/server/access/address.h"

#include <arpa/inet.h>

#include "absl/strings/numbers.h"
#include "fairway/server/runtime/status.h"

namespace fairway::server {

absl::StatusOr<Address> Address::Parse(const char* flag, const std::string& text) {
  const size_t colon = text.rfind(':');
  Address address{text.substr(0, colon)};
  const bool bracketed = address.host.starts_with('[') && address.host.ends_with(']');
  if (bracketed) address.host = address.host.substr(1, address.host.size() - 2);
  if (colon == std::string::npos || address.host.empty() ||
      address.host.find_first_of(bracketed ? "/" : ":/") != std::string::npos ||
      !absl::SimpleAtoi(text.substr(colon + 1), &address.port) || address.port < 0 ||
      address.port > 65535) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " is ", Quoted(text), "; it must be HOST:PORT, such as 127.0.0.1:5000"));
  }
  return address;
}

std::string Address::ToString() const {
  return absl::StrCat(host.find(':') == std::string::npos ? host : "[" + host + "]", ":", port);
}

bool Address::IsNumeric() const {
  in6_addr parsed;
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

bool Address::IsLoopback() const {
  return host == "localhost" || host == "::1" || (IsNumeric() && host.starts_with("127."));
}

}  // namespace fairway::server
