#include "fairway/server/fleet/fleet.h"

#include "fairway/tests/end_to_end/messages.h"
#include "fairway/tests/end_to_end/process.h"

namespace fairway::server {
namespace {

using test::Fails;
using test::Succeeds;

struct FakeLink final : Link {
  bool IsOpen() override { return ending.ok(); }
  void Send(const v1::DriveResponse&) override {}
  void End(const absl::Status& status) override { ending = status; }

  absl::Status ending;
};

TEST(Fleet, AStreamThatWasGivenUpDoesNotTakeTheVehicle) {
  const test::TempDir folder;
  Metrics metrics;
  const auto store = Store::Open(folder / "state.db", metrics).value();
  Fleet fleet(*store, {}, {}, metrics);
  ASSERT_THAT(fleet.PutVehicle(test::Text("id: 'cart'").As<v1::Vehicle>()), Succeeds());
  const auto live = std::make_shared<FakeLink>();
  ASSERT_THAT(fleet.Attach("cart", live), Succeeds());

  const auto abandoned = std::make_shared<FakeLink>();
  abandoned->End(absl::CancelledError());
  EXPECT_THAT(fleet.Attach("cart", abandoned), Fails("CANCELLED", ""));
  EXPECT_THAT(live->ending, Succeeds());

  ASSERT_THAT(fleet.Attach("cart", std::make_shared<FakeLink>()), Succeeds());
  EXPECT_THAT(live->ending, Fails("ABORTED", "a newer stream"));
}

}  // namespace
}  // namespace fairway::server
