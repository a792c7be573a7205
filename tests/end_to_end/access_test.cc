// Tokens and TLS, over gRPC and on the web port.
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

using testing::HasSubstr;

constexpr char kOperator[] = "secret-of-the-operator";
constexpr char kReader[] = "secret-of-the-reader";
constexpr char kCart[] = "secret-of-the-cart";

HttpReply Post(const TestServer& server, const std::string& call, const std::string& json,
               const std::vector<std::string>& headers) {
  std::vector<std::string> options = {"--json", json};
  for (const std::string& header : headers) options.insert(options.end(), {"--header", header});
  return Http(server.http_port(), "/api/" + call, options);
}

std::string Bearer(const std::string& token) { return "Authorization: Bearer " + token; }

class WithTokens : public testing::Test {
 protected:
  WithTokens() {
    for (const char* id : {"cart", "other"}) Rpc(server_.address(), kOperator).Enrol(id);
  }

  ~WithTokens() override {
    server_.Stop();
    EXPECT_THAT(server_.log(), Not(HasSubstr("secret")));
  }

  TempDir folder_;
  TestServer server_{
      {"--log-level=debug",
       "--token-file=" + folder_.Write("tokens", std::string(kOperator) + " operator\n" + kReader +
                                                     " read-only\n" + kCart + " vehicle cart\n")}};
};

TEST_F(WithTokens, ACallNeedsAKnownToken) {
  for (const char* token : {"", "secret-of-a-stranger"}) {
    const Rpc rpc(server_.address(), token);
    const auto refused = Fails("UNAUTHENTICATED", "");
    EXPECT_THAT(rpc.ListMaps(""), refused);
    EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: 'cart'"), refused);
    EXPECT_THAT(rpc.Watch("").Next(), refused);
    EXPECT_TRUE(rpc.Serving());
  }
}

TEST_F(WithTokens, AReaderMayReadAndPlanOnly) {
  const Rpc rpc(server_.address(), kReader);
  EXPECT_THAT(rpc.ListVehicles(""), Succeeds());
  EXPECT_THAT(rpc.Watch("").Next(), Succeeds());
  EXPECT_THAT(rpc.Plan("start {} mission { goal { x: 1 } }"), Succeeds());
  const auto refused = Fails("PERMISSION_DENIED", "read-only");
  EXPECT_THAT(rpc.PutMap("map { id: 'a' }"), refused);
  EXPECT_THAT(rpc.DeleteMap("map_id: 'a'"), refused);
  EXPECT_THAT(rpc.PutVehicle("vehicle { id: 'a' }"), refused);
  EXPECT_THAT(rpc.DeleteVehicle("vehicle_id: 'cart'"), refused);
  EXPECT_THAT(rpc.SetMission("vehicle_id: 'cart'"), refused);
  EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: 'cart'"), refused);
}

TEST_F(WithTokens, AVehicleMayDriveAndReadOnlyItself) {
  const Rpc rpc(server_.address(), kCart);
  EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: 'cart'"), Succeeds());
  EXPECT_THAT(rpc.GetVehicle("vehicle_id: 'cart'"), Succeeds());
  EXPECT_THAT(rpc.Watch("vehicle_ids: 'cart'").Next(), Succeeds());
  const auto refused = Fails("PERMISSION_DENIED", "\"cart\"");
  EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: 'other'"), refused);
  EXPECT_THAT(rpc.GetVehicle("vehicle_id: 'other'"), refused);
  EXPECT_THAT(rpc.Watch("").Next(), refused);
  EXPECT_THAT(rpc.Watch("vehicle_ids: ['cart', 'other']").Next(), refused);
  EXPECT_THAT(rpc.ListVehicles(""), refused);
  EXPECT_THAT(rpc.ListMaps(""), refused);
  EXPECT_THAT(rpc.GetMap("map_id: 'cart'"), refused);
  EXPECT_THAT(rpc.SetMission("vehicle_id: 'cart'"), refused);
  EXPECT_THAT(rpc.Plan("start {} mission { goal {} }"), refused);
}

TEST_F(WithTokens, TheWebPortHasTheSameRules) {
  const int port = server_.http_port();
  EXPECT_EQ(Http(port, "/healthz").status, 200);
  EXPECT_EQ(Http(port, "/").status, 200);
  EXPECT_EQ(Http(port, "/metrics").status, 401);
  EXPECT_EQ(Http(port, "/metrics", {"--header", Bearer(kCart)}).status, 403);
  EXPECT_EQ(Http(port, "/metrics", {"--header", Bearer(kReader)}).status, 200);

  const std::string cancel = R"({"vehicleId": "cart"})";
  EXPECT_EQ(Post(server_, "Watch", "{}", {}).status, 401);
  EXPECT_EQ(Post(server_, "Watch", "{}", {Bearer(kCart)}).status, 403);
  EXPECT_EQ(Post(server_, "ListMaps", "{}", {Bearer(kReader)}).status, 200);
  EXPECT_EQ(Post(server_, "SetMission", cancel, {Bearer(kReader)}).status, 403);
  EXPECT_EQ(Post(server_, "AddObstacles", "{}", {Bearer(kReader)}).status, 403);
  EXPECT_EQ(Post(server_, "SetMission", cancel, {Bearer(kOperator)}).status, 200);
}

TEST(WebPort, RefusesOtherOriginsAndForeignHosts) {
  TestServer server({"--http-hosts=Fleet.example"});
  const std::string port = ":" + std::to_string(server.http_port());
  const auto status = [&](const std::string& header) {
    return Post(server, "ListMaps", "{}", {header}).status;
  };
  EXPECT_EQ(status("Origin: http://127.0.0.1" + port), 200);
  EXPECT_EQ(status("Origin: http://127.0.0.1"), 403);
  EXPECT_EQ(status("Origin: http://other.example"), 403);
  EXPECT_EQ(status("Origin: null"), 403);
  EXPECT_EQ(status("Host: localhost" + port), 200);
  EXPECT_EQ(status("Host: [::1]"), 200);
  EXPECT_EQ(status("Host: fleet.example"), 200);
  EXPECT_EQ(status("Host: other.example" + port), 403);
  EXPECT_EQ(status("Host: 127.0.0.1.other.example"), 403);
  EXPECT_EQ(status("Content-Type: text/plain"), 400);
  EXPECT_EQ(status("Transfer-Encoding: chunked"), 400);
}

class WithTls : public testing::Test {
 protected:
  WithTls() {
    for (const std::string name : {"server", "client", "stranger"}) {
      Process openssl({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                       "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=" + name, "-addext",
                       "subjectAltName=IP:127.0.0.1", "-keyout", Key(name), "-out", Pem(name)});
      EXPECT_EQ(openssl.Wait(), 0) << openssl.errors();
    }
  }

  std::string Pem(const std::string& name) const { return folder_ / (name + ".pem"); }
  std::string Key(const std::string& name) const { return folder_ / (name + ".key"); }

  // With the certificate of `name`, if that is not empty.
  bool Answers(const TestServer& server, const std::string& name) const {
    const auto credentials =
        grpc::SslCredentials({ReadFile(Pem("server")), ReadFile(Key(name)), ReadFile(Pem(name))});
    return Rpc(server.address(), "", credentials).ListMaps("").ok();
  }

  int WebStatus(const TestServer& server, const std::string& path, const std::string& name) const {
    std::vector<std::string> options = {"--cacert", Pem("server")};
    if (!name.empty()) options.insert(options.end(), {"--cert", Pem(name), "--key", Key(name)});
    return Http("https://127.0.0.1:" + std::to_string(server.http_port()) + path, options).status;
  }

  TempDir folder_;
};

TEST_F(WithTls, BothPortsAreEncrypted) {
  TestServer server({"--tls-cert=" + Pem("server"), "--tls-key=" + Key("server")});
  EXPECT_TRUE(Answers(server, ""));
  EXPECT_FALSE(Rpc(server.address()).ListMaps("").ok());
  EXPECT_EQ(WebStatus(server, "/metrics", ""), 200);
  EXPECT_EQ(Http(server.http_port(), "/metrics").status, 0);
  EXPECT_EQ(Process({ProgramPath("fairway-server"), "--probe",
                     "--http=127.0.0.1:" + std::to_string(server.http_port())})
                .Wait(),
            0);
}

TEST_F(WithTls, MutualTlsNeedsACertificateFromTheAuthority) {
  TestServer server({"--tls-cert=" + Pem("server"), "--tls-key=" + Key("server"),
                     "--tls-client-ca=" + Pem("client")});
  EXPECT_TRUE(Answers(server, "client"));
  EXPECT_FALSE(Answers(server, "stranger"));
  EXPECT_FALSE(Answers(server, ""));
  EXPECT_EQ(WebStatus(server, "/metrics", "client"), 200);
  EXPECT_EQ(WebStatus(server, "/metrics", "stranger"), 0);
  EXPECT_EQ(WebStatus(server, "/metrics", ""), 403);
  EXPECT_EQ(WebStatus(server, "/healthz", ""), 200);
}

TEST_F(WithTls, AKeyThatIsNotTheCertificatesIsRefused) {
  EXPECT_THAT(
      [&] {
        TestServer({"--tls-cert=" + Pem("server"), "--tls-key=" + Key("client")});
      },
      testing::ThrowsMessage<std::runtime_error>(HasSubstr("cannot use --tls-key")));
}

}  // namespace
}  // namespace fairway::test
