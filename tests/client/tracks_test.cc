// Tables of positions that could be misread: recorded tracks, degrees, and other programs' columns.

#include <random>

#include "absl/strings/str_format.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using plane::At;
using plane::Vec;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;

// An arc of 30 m, with a point every 10 cm.
std::string Arc(double noise) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  std::string csv = "x,y\n";
  for (int i = 0; i <= 300; ++i) {
    const Vec point = std::polar(20.0, i * 0.005);
    const double x = point.real() + noise * normal(random);
    absl::StrAppendFormat(&csv, "%.6f,%.6f\n", x, point.imag() + noise * normal(random));
  }
  return csv;
}

TEST(Tracks, GetFourTimesTheirNoiseAsTolerance) {
  EXPECT_NEAR(MustLoad("a", Arc(0.02)).request.mission().via_tolerance(), 0.08, 0.015);
  const v1::Mission smooth = MustLoad("a", Arc(0)).request.mission();
  EXPECT_FALSE(smooth.has_via_tolerance());
  EXPECT_EQ(smooth.via_size(), 299);
  EXPECT_EQ(MustLoad("a", Arc(0.02), {.via_tolerance = 0}).request.mission().via_size(), 299);
}

TEST(Tracks, OfChosenPointsStayExactHoweverTheyZigzag) {
  std::string csv = "x,y\n";
  for (int i = 0; i < 40; ++i) absl::StrAppendFormat(&csv, "%d,%d\n", i / 2, (i + 1) / 2 % 2 * 20);
  const v1::Mission mission = MustLoad("a", csv).request.mission();
  EXPECT_FALSE(mission.has_via_tolerance());
  EXPECT_EQ(mission.via_size(), 38);
}

TEST(Tracks, FromAReceiverLoseTheirJitterRepeatsAndRowsWithoutAFix) {
  const Loaded loaded = LoadSample("log.csv");
  EXPECT_EQ(loaded.request.map().geodetic_origin().latitude(), 48);
  ASSERT_EQ(loaded.request.mission().via_size(), 2);
  EXPECT_NEAR(loaded.request.mission().via(1).y(), 22.238, 1e-3);
  EXPECT_THAT(loaded.warnings, Contains(HasSubstr("taken as measured")));
  EXPECT_THAT(ErrorOf("a", "x,y,speed_limit\n0,0,0\n5,0,1\n"), HasSubstr("must be positive"));
}

TEST(Headers, BeatAGuessFromTheNumbers) {
  EXPECT_EQ(At(LoadSample("raceline.csv").request.mission().goal()), Vec(5.25, 0.75));
  const std::string rows = "1,48.00001,11.00001,6,20\n2,48.00101,11.00001,6,20\n";
  const auto width = [&](const std::string& header) {
    return MustLoad("a", header + rows).request.mission().corridor().waypoints(0).width();
  };
  EXPECT_EQ(width("# id,lat,lon,width,speed_limit\n"), 6);
  EXPECT_DOUBLE_EQ(width("# number, latitude, longitude, lateral boundary offset, speed\n"),
                   3.6576);
  EXPECT_THAT(MustLoad("a", rows).warnings, Contains(HasSubstr("taken for RDDF")));
  EXPECT_THAT(ErrorOf("a", "# n,p,q,u,v\n" + rows),
              HasSubstr("a:1: the header does not name x and y"));
  EXPECT_THAT(ErrorOf("a", "1,0.12345,0.23456,2,1\n2,5.12345,0.23456,2,1\n"),
              HasSubstr("no header"));
}

TEST(Headers, ReadASingleLetterByItsNeighbours) {
  EXPECT_EQ(
      MustLoad("a", "x,y,w\n0,0,3\n9,0,3\n").request.mission().corridor().waypoints(0).width(), 3);
  for (const char* header : {"x,y,z,w\n", "x,y,v,w\n", "x,y,r,g\n"})
    EXPECT_EQ(
        At(MustLoad("a", header + std::string("0,0,1,1\n9,0,1,1\n")).request.mission().goal()),
        Vec(9, 0))
        << header;
}

TEST(Degrees, AreNeverTakenForMetresWithoutAWord) {
  const std::string rows = "11,48\n11.001,48\n";
  EXPECT_THAT(ErrorOf("a", "X,Y\n" + rows), HasSubstr("look like degrees"));
  EXPECT_THAT(ErrorOf("a", rows), AllOf(HasSubstr("look like degrees"), Not(HasSubstr("--"))));
  EXPECT_THAT(ErrorOf("a", "x,y,radius\n11.0012,48.0007,3\n", {.origin = LatLon{48, 11}}),
              HasSubstr("look like degrees"));
  EXPECT_THAT(MustLoad("a", "x,y\n11.00012,48.00034\n11.20056,48.10078\n").warnings,
              Contains(HasSubstr("look like degrees")));
  EXPECT_NEAR(
      MustLoad("a", "X,Y\n" + rows, {.units = Units{.degrees = true}}).request.mission().goal().x(),
      74.625, 1e-3);
  EXPECT_EQ(MustLoad("a", "X,Y\n" + rows, {.units = Units()}).request.mission().goal().x(), 11.001);
  EXPECT_EQ(MustLoad("a", "x_m,y_m\n" + rows).request.mission().goal().x(), 11.001);
}

TEST(SpeedLimits, ThatAreEmptyAreWarnedOf) {
  const auto warnings = [](const std::string& cell) {
    return MustLoad("a", "x,y,width,speed_limit\n0,0,2,1\n5,0,2," + cell + "\n9,0\n").warnings;
  };
  EXPECT_THAT(warnings(""), Contains(HasSubstr("a:3: the speed limit is empty")));
  EXPECT_THAT(warnings("none"), testing::IsEmpty());
}

}  // namespace
}  // namespace fairway::formats
