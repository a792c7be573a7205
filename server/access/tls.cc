#include "fairway/server/access/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <cstring>
#include <memory>

#include "absl/strings/str_cat.h"

namespace fairway::server {
namespace {

absl::Status Unusable(const char* flag, const std::string& path) {
  const auto error = ERR_get_error();
  const char* reason = ERR_SYSTEM_ERROR(error) ? std::strerror(ERR_GET_REASON(error))
                                               : ERR_reason_error_string(error);
  ERR_clear_error();
  return absl::InvalidArgumentError(
      absl::StrCat("cannot use ", flag, "=", path, ": ", reason != nullptr ? reason : "not PEM"));
}

}  // namespace

absl::Status ConfigureTls(const TlsFiles& files, SSL_CTX& context) {
  SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION);
  // An encrypted key is refused; OpenSSL would otherwise ask for its password on the terminal.
  SSL_CTX_set_default_passwd_cb(&context, [](char*, int, int, void*) { return 0; });
  if (SSL_CTX_use_certificate_chain_file(&context, files.certificate.c_str()) != 1) {
    return Unusable("--tls-cert", files.certificate);
  }
  if (SSL_CTX_use_PrivateKey_file(&context, files.key.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(&context) != 1) {
    return Unusable("--tls-key", files.key);
  }
  if (!files.mutual()) return absl::OkStatus();
  if (SSL_CTX_load_verify_locations(&context, files.client_ca.c_str(), nullptr) != 1) {
    return Unusable("--tls-client-ca", files.client_ca);
  }
  SSL_CTX_set_verify(&context, SSL_VERIFY_PEER, nullptr);
  // Without a name for its sessions, OpenSSL fails a verified client that tries to resume one.
  constexpr unsigned char kSessionName[] = "fairway";
  SSL_CTX_set_session_id_context(&context, kSessionName, sizeof kSessionName);
  return absl::OkStatus();
}

absl::Status ValidateTls(const TlsFiles& files) {
  if (files.certificate.empty() != files.key.empty() || (files.mutual() && !files.enabled())) {
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  }
  if (!files.enabled()) return absl::OkStatus();
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_server_method()),
                                                                  SSL_CTX_free);
  return ConfigureTls(files, *context);
}

}  // namespace fairway::server
