#include "fairway/client/ros2/transforms.h"

#include <numbers>

#include "fairway/client/ros2/conversions.h"
#include "gmock/gmock.h"

namespace fairway::ros2 {
namespace {

using std::numbers::pi;

Transform Flat(double x, double y, double heading) {
  return {{x, y, 0}, Eigen::Quaterniond(Eigen::AngleAxisd(heading, Eigen::Vector3d::UnitZ()))};
}

MATCHER_P3(IsAt, x, y, heading, "") {
  return std::hypot(arg.translation.x() - x, arg.translation.y() - y, arg.Heading() - heading) <
         1e-9;
}

TEST(TransformTree, InterpolatesAlongAndAcrossBranches) {
  TransformTree tree;
  tree.AddStatic("map", "odom", Flat(10, 0, pi / 2));
  tree.AddStatic("map", "dock", Flat(0, 5, 0));
  tree.Add("odom", "base", 3, Flat(4, 0, 0.4));
  tree.Add("odom", "base", 1, Flat(0, 0, 0));
  EXPECT_THAT(tree.Find("map", "base", 1.5).value(), IsAt(10, 1, pi / 2 + 0.1));
  EXPECT_THAT(tree.Find("dock", "base", 9).value(), IsAt(10, -1, pi / 2 + 0.4));
  EXPECT_THAT(tree.Find("odom", "map", 0).value(), IsAt(0, 10, -pi / 2));
  ASSERT_EQ(tree.LatestUpdates("dock", "base").size(), 1);
  EXPECT_EQ(tree.LatestUpdates("dock", "base")[0].time, 3);
  tree.ForgetHistory();
  EXPECT_TRUE(absl::IsNotFound(tree.Find("map", "base", 1).status()));
}

TEST(TransformTree, SurvivesLoopsAndIgnoresWhatIsNotFinite) {
  TransformTree tree;
  tree.Add("a", "b", 0, {});
  tree.Add("b", "a", 0, {});
  tree.Add("map", "c", 0, Flat(NAN, 0, 0));
  for (const char* frame : {"a", "c"})
    EXPECT_TRUE(absl::IsNotFound(tree.Find("map", frame, 0).status()));
}

TEST(Mount, MirrorsAScannerThatIsUpsideDownAndRefusesOneThatIsTilted) {
  const auto rolled = [](double angle) {
    return Flat(0.2, 0, 0.5) * Transform{.rotation = Eigen::Quaterniond(
                                             Eigen::AngleAxisd(angle, Eigen::Vector3d::UnitX()))};
  };
  v1::Scan scan;
  scan.set_angle_min(-1);
  scan.set_angle_increment(0.01);
  ASSERT_TRUE(Mount(rolled(pi), scan));
  EXPECT_NEAR(scan.mount().heading(), 0.5, 1e-12);
  EXPECT_EQ(scan.angle_min(), 1);
  EXPECT_EQ(scan.angle_increment(), -0.01);
  EXPECT_FALSE(Mount(rolled(0.5), scan));
}

}  // namespace
}  // namespace fairway::ros2
