// A connection to a Fairway server, and its calls apart from Drive (see drive_session.h).
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fairway/v1/plan.pb.h"
#include "fairway/v1/vehicle.pb.h"

namespace fairway::client {

class Connection;

struct ClientOptions {
  // HOST:PORT, or any other target that gRPC knows, such as unix:PATH.
  std::string server = "127.0.0.1:50051";

  // Encrypts, and checks the server against the system's authorities. Any of the four fields below
  // turns it on too.
  bool tls = false;
  // A PEM file of the authorities to trust in place of the system's.
  std::string tls_ca_file;
  // PEM files of this client's certificate and key, for mutual TLS. Give both or neither.
  std::string tls_cert_file;
  std::string tls_key_file;
  // The name that the server's certificate must have, where it is not the host in `server`.
  std::string tls_server_name;

  // Sent with every call as "authorization: Bearer TOKEN". Without TLS it travels in the clear.
  std::string token;

  // The longest that one attempt at a call may take. Plan gets its time limit on top.
  absl::Duration timeout = absl::Seconds(60);
  // For how long a call is tried again while no server answers, which a proxy may report as
  // UNAVAILABLE, INTERNAL, UNKNOWN, CANCELLED or DEADLINE_EXCEEDED. Zero: it fails at once.
  absl::Duration retry_for = absl::ZeroDuration();
  // How often the server is pinged during a call. One that stays silent as long again is given up.
  absl::Duration keepalive = absl::Seconds(10);

  // Takes the options that are set in the environment: FAIRWAY_SERVER, FAIRWAY_TLS (1 or 0),
  // FAIRWAY_TLS_CA, FAIRWAY_TLS_CERT, FAIRWAY_TLS_KEY, FAIRWAY_TLS_SERVER_NAME, and FAIRWAY_TOKEN
  // or else FAIRWAY_TOKEN_FILE.
  static absl::StatusOr<ClientOptions> FromEnvironment();
};

// The one rule for trying again: whether a call that ended so says nothing against its request.
// Proxies report a lost server with any of these codes.
inline bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsUnknown(status) ||
         absl::IsInternal(status) || absl::IsDeadlineExceeded(status);
}

// The token in a file, without the white space round it. The file may be UTF-16.
absl::StatusOr<std::string> ReadTokenFile(const std::string& path);

// Thread safe, and cheap to copy: copies share one connection. Errors are the server's own, with
// the same codes. Messages may have any size.
class Client {
 public:
  // Reads the certificates. It does not reach the server; the first call does.
  static absl::StatusOr<Client> Create(ClientOptions options);

  const ClientOptions& options() const;

  // Having no route is not an error: look at the response's outcome.
  absl::StatusOr<v1::PlanResponse> Plan(const v1::PlanRequest& request) const;

  absl::Status PutMap(v1::Map map) const;
  absl::StatusOr<v1::GetMapResponse> GetMap(const std::string& map_id) const;
  // All pages.
  absl::StatusOr<std::vector<v1::MapSummary>> ListMaps() const;
  absl::Status DeleteMap(const std::string& map_id) const;

  absl::Status PutVehicle(v1::Vehicle vehicle) const;
  absl::StatusOr<v1::GetVehicleResponse> GetVehicle(const std::string& vehicle_id) const;
  // All pages.
  absl::StatusOr<std::vector<v1::VehicleSummary>> ListVehicles() const;
  absl::Status DeleteVehicle(const std::string& vehicle_id) const;

  // Each call starts its mission once, however often it has to be sent.
  absl::Status SetMission(const std::string& vehicle_id, v1::Mission mission) const;
  absl::Status CancelMission(const std::string& vehicle_id) const;
  absl::Status ForgetScans(const std::string& vehicle_id) const;

  // Calls `on_change` on this thread with each response, until it returns false (the result is then
  // OK) or the stream ends.
  absl::Status Watch(const v1::WatchRequest& request,
                     const std::function<bool(const v1::WatchResponse&)>& on_change) const;

 private:
  friend class DriveSession;
  explicit Client(std::shared_ptr<Connection> connection) : connection_(std::move(connection)) {}

  std::shared_ptr<Connection> connection_;
};

}  // namespace fairway::client
