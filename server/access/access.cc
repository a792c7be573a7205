#include "fairway/server/access/access.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <cstring>
#include <fstream>
#include <set>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "fairway/server/runtime/status.h"

namespace fairway::server {
namespace {

// Removes the first word from `text`, with the space around it, and returns it.
std::string TakeWord(absl::string_view& text) {
  text = absl::StripAsciiWhitespace(text);
  const absl::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = absl::StripAsciiWhitespace(text.substr(word.size()));
  return std::string(word);
}

}  // namespace

absl::Status Caller::May(Action action, std::string_view subject) const {
  if (role == Role::kOperator) return absl::OkStatus();
  if (role == Role::kReadOnly) {
    if (action == Action::kRead || action == Action::kPlan) return absl::OkStatus();
    return absl::PermissionDeniedError("this token is read-only");
  }
  if ((action == Action::kDrive || action == Action::kRead) && subject == vehicle_id) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError(
      absl::StrCat("this token may only drive and read vehicle ", Quoted(vehicle_id)));
}

Tokens::Digest Tokens::DigestOf(std::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::StatusOr<Tokens> Tokens::Parse(std::string_view text) {
  absl::string_view content(text.data(), text.size());
  absl::ConsumePrefix(&content, "\xEF\xBB\xBF");  // a byte-order mark
  Tokens tokens;
  std::set<Digest> seen;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(content, '\n')) {
    ++number;
    const auto fault = [&](const std::string& cause) {
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", cause));
    };
    const std::string token = TakeWord(line);
    if (token.empty() || token.front() == '#') continue;
    const std::string role = TakeWord(line);
    Caller caller{.vehicle_id = std::string(line)};
    if (role == "vehicle" && !line.empty()) {
      caller.role = Role::kVehicle;
    } else if (role == "read-only" && line.empty()) {
      caller.role = Role::kReadOnly;
    } else if (role != "operator" || !line.empty()) {
      return fault("it must be TOKEN operator, TOKEN read-only or TOKEN vehicle ID");
    }
    if (token.size() < kShortestToken) {
      return fault(absl::StrCat("a token must have at least ", kShortestToken, " characters"));
    }
    tokens.entries_.push_back({DigestOf(token), std::move(caller)});
    if (!seen.insert(tokens.entries_.back().digest).second) {
      return fault("an earlier line has the same token");
    }
  }
  if (tokens.empty()) return absl::InvalidArgumentError("it has no tokens");
  return tokens;
}

absl::StatusOr<Caller> Tokens::Authenticate(std::string_view authorization) const {
  if (empty()) return Caller{};
  absl::string_view header(authorization.data(), authorization.size());
  if (!absl::EqualsIgnoreCase(TakeWord(header), "Bearer")) {
    return absl::UnauthenticatedError("this server needs \"authorization: Bearer TOKEN\"");
  }
  const Digest digest = DigestOf({header.data(), header.size()});
  const Entry* match = nullptr;
  for (const Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) match = &entry;
  }
  if (match == nullptr) return absl::UnauthenticatedError("the token is not known");
  return match->caller;
}

absl::StatusOr<std::string> ReadSecretFile(const char* flag, const std::string& path) {
  errno = 0;
  const std::ifstream file(path, std::ios::binary);
  std::ostringstream content;
  if (file && content << file.rdbuf()) return content.str();
  return absl::InvalidArgumentError(absl::StrCat(
      "cannot read ", flag, "=", path, ": ", errno != 0 ? std::strerror(errno) : "it is empty"));
}

}  // namespace fairway::server
