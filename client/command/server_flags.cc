#include <cstdlib>

#include "fairway/client/command/commands.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {

FlagGroup ServerFlags() {
  return {"The server (FAIRWAY_SERVER, FAIRWAY_TLS_CA and so on set the first eight too)",
          {{"server", "HOST:PORT", "default 127.0.0.1:50051"},
           {"tls", "", "encrypt, trusting the system's authorities"},
           {"tls-ca", "FILE", "encrypt, trusting these authorities"},
           {"tls-cert", "FILE", "this client's certificate, for mutual TLS"},
           {"tls-key", "FILE", "its key"},
           {"tls-server-name", "NAME", "the name in the server's certificate, if not HOST"},
           {"token", "TOKEN", "a bearer token; other users can see flags"},
           {"token-file", "FILE", "a file that holds one"},
           {"timeout", "SECONDS", "for each call; default 60"},
           {"wait", "SECONDS", "keep trying while no server answers; default 0"}}};
}

std::string ServerAddress(const Arguments& arguments) {
  const char* set = std::getenv("FAIRWAY_SERVER");
  return arguments.Text("server",
                        set != nullptr && *set != '\0' ? set : client::ClientOptions().server);
}

absl::StatusOr<client::Client> Connect(const Arguments& arguments) {
  if (arguments.Has("token") && arguments.Has("token-file"))
    return UsageError("give --token or --token-file, not both");
  // A file that a flag overrides need not be readable.
  if (arguments.Has("token") || arguments.Has("token-file")) unsetenv("FAIRWAY_TOKEN_FILE");
  absl::StatusOr<client::ClientOptions> options = client::ClientOptions::FromEnvironment();
  if (!options.ok()) return UsageError(options.status().message());

  options->server = ServerAddress(arguments);
  options->tls = options->tls || arguments.Has("tls");
  options->tls_ca_file = arguments.Text("tls-ca", options->tls_ca_file);
  options->tls_cert_file = arguments.Text("tls-cert", options->tls_cert_file);
  options->tls_key_file = arguments.Text("tls-key", options->tls_key_file);
  options->tls_server_name = arguments.Text("tls-server-name", options->tls_server_name);
  options->token = arguments.Text("token", options->token);
  if (arguments.Has("token-file")) {
    const absl::StatusOr<std::string> token = client::ReadTokenFile(arguments.Text("token-file"));
    if (!token.ok()) return UsageError(token.status().message());
    options->token = *token;
  }
  ASSIGN_OR_RETURN(const auto timeout, arguments.Number("timeout", 0.001));
  ASSIGN_OR_RETURN(const auto wait, arguments.Number("wait"));
  if (timeout) options->timeout = absl::Seconds(*timeout);
  if (wait) options->retry_for = absl::Seconds(*wait);

  absl::StatusOr<client::Client> client = client::Client::Create(*std::move(options));
  return client.ok() ? client : UsageError(client.status().message());
}

}  // namespace fairway::command
