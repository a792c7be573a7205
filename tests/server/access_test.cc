#include "fairway/server/access/access.h"

#include "fairway/server/access/address.h"
#include "fairway/tests/end_to_end/messages.h"

namespace fairway::server {
namespace {

using test::Fails;

TEST(Tokens, ReadsAFileAsPeopleSaveIt) {
  const Tokens tokens = Tokens::Parse(
                            "\xEF\xBB\xBF# the fleet\r\n\r\n"
                            "0123456789abcdef\toperator \r\n"
                            "  0123456789abcdeg   vehicle  fork lift 2")
                            .value();
  EXPECT_EQ(tokens.Authenticate("Bearer 0123456789abcdef")->role, Role::kOperator);
  EXPECT_EQ(tokens.Authenticate("bearer  0123456789abcdeg")->vehicle_id, "fork lift 2");
  for (const char* header : {"", "Bearer", "Bearer 0123456789abcde", "Bearer 0123456789abcdef0",
                             "Basic 0123456789abcdef", "0123456789abcdef"}) {
    EXPECT_THAT(tokens.Authenticate(header), Fails("UNAUTHENTICATED", "")) << header;
  }
}

TEST(Tokens, AFaultNamesItsLineAndNeverTheToken) {
  const std::pair<const char*, const char*> cases[] = {
      {"# only this", "no tokens"},
      {"\nsecret operator", "line 2: a token must have at least 16"},
      {"operator secret-secret-secret", "line 1: it must be"},
      {"secret-secret-secret vehicle", "line 1: it must be"},
      {"secret-secret-secret read-only cart", "line 1: it must be"},
      {"secret-secret-secret operator\nsecret-secret-secret read-only", "line 2: an earlier"},
  };
  for (const auto& [text, words] : cases) {
    EXPECT_THAT(Tokens::Parse(text), Fails("INVALID_ARGUMENT", words));
    EXPECT_THAT(Tokens::Parse(text), testing::Not(Fails("INVALID_ARGUMENT", "secret")));
  }
}

TEST(Address, KnowsLoopbackFromWhatOnlyLooksLikeIt) {
  for (const char* text : {"127.0.0.1:1", "127.8.8.8:0", "localhost:80", "[::1]:65535"}) {
    EXPECT_TRUE(Address::Parse("", text)->IsLoopback()) << text;
    EXPECT_EQ(Address::Parse("", text)->ToString(), text);
  }
  for (const char* text : {"0.0.0.0:1", "[::]:1", "127.example:1", "localhost.example:1"}) {
    EXPECT_FALSE(Address::Parse("", text)->IsLoopback()) << text;
  }
  for (const char* text : {"", "80", ":80", "a:", "a:65536", "a:-1", "::1:80", "http://a:80"}) {
    EXPECT_THAT(Address::Parse("--listen", text), Fails("INVALID_ARGUMENT", "--listen")) << text;
  }
}

}  // namespace
}  // namespace fairway::server
