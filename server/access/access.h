// Who is calling, and what they may do. gRPC and the web port share these rules.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace fairway::server {

enum class Role { kOperator, kReadOnly, kVehicle };

enum class Action {
  kRead,    // Get, List, Watch, the metrics
  kPlan,    // which changes nothing
  kChange,  // Put, Delete, SetMission, ForgetScans
  kDrive,
};

struct Caller {
  Role role = Role::kOperator;
  std::string vehicle_id;  // of the vehicle role

  // An operator may do anything, and a read-only caller may read and plan. A vehicle may drive and
  // read itself and nothing else, so `subject` is the vehicle concerned, if there is exactly one.
  absl::Status May(Action action, std::string_view subject = {}) const;
};

// Bearer tokens with their roles. Only their SHA-256 digests are kept.
class Tokens {
 public:
  static constexpr size_t kShortestToken = 16;

  // With no tokens, everyone who can connect is an operator.
  Tokens() = default;

  // Each line is `TOKEN operator`, `TOKEN read-only` or `TOKEN vehicle ID`, or is blank, or starts
  // with '#'. A fault is named by its line and never quotes the file. There must be a token.
  static absl::StatusOr<Tokens> Parse(std::string_view text);

  bool empty() const { return entries_.empty(); }

  // Takes the value of the Authorization header. The time taken does not depend on how much of a
  // token was right, or on which one matched.
  absl::StatusOr<Caller> Authenticate(std::string_view authorization) const;

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Entry {
    Digest digest;
    Caller caller;
  };

  static Digest DigestOf(std::string_view token);

  std::vector<Entry> entries_;
};

// The content of a file of secrets. A failure names `flag` and the path.
absl::StatusOr<std::string> ReadSecretFile(const char* flag, const std::string& path);

}  // namespace fairway::server
