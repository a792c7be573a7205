// The files of GPS receivers, ground stations, GIS and CAD programs. A degree at 48 north is
// 111,190 m of latitude and 74,625 m of longitude.

#include "absl/strings/str_replace.h"
#include "fairway/client/formats/rings.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using plane::At;
using plane::Vec;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

MATCHER_P2(IsAt, x, y, "") { return plane::Length(At(arg) - Vec(x, y)) < 0.01; }

TEST(Gpx, GivesItsTrackAndSaysWhatElseItHas) {
  const Loaded loaded = LoadSample("walk.gpx");
  EXPECT_THAT(loaded.request.mission().via(), ElementsAre(IsAt(0, 111.19)));
  EXPECT_THAT(loaded.request.mission().goal(), IsAt(74.625, 111.19));
  EXPECT_EQ(loaded.request.mission().via_tolerance(), 0.5);
  EXPECT_THAT(loaded.warnings, Contains(HasSubstr("walk.gpx:3: its waypoints are not used")));
  EXPECT_NEAR(
      plane::SignedArea(RingsOf(
          LoadSample("walk.gpx", {.purpose = Purpose::kBoundary}).request.map().boundary())[0]),
      -74.625 * 111.19 / 2, 1);
}

TEST(Gpx, PrefersARouteUnlessAFilterChooses) {
  const std::string both = absl::StrReplaceAll(
      SampleText("walk.gpx"),
      {{"<trk>", "<rte><rtept lat='48' lon='11'/><rtept lat='48' lon='11.002'/></rte><trk>"}});
  const v1::Mission planned = MustLoad("a", both).request.mission();
  EXPECT_THAT(planned.goal(), IsAt(149.25, 0));
  EXPECT_FALSE(planned.has_via_tolerance());
  const Loaded chosen = MustLoad("a", both, {.route_where = {"name=morning"}});
  EXPECT_THAT(chosen.request.mission().goal(), IsAt(74.625, 111.19));
  EXPECT_FALSE(HasGeometry(chosen.request.map()));
}

TEST(Kml, GivesABoundaryWithHolesAndObstacles) {
  const v1::Map map = LoadSample("orchard.kml").request.map();
  EXPECT_THAT(map.boundary().points(2), IsAt(149.248, 111.19));
  EXPECT_THAT(map.boundary().holes(0).points(0), IsAt(7.4625, 11.119));
  ASSERT_EQ(map.obstacles_size(), 1);
  EXPECT_EQ(map.obstacles(0).id(), "Pear");
  EXPECT_EQ(map.obstacles(0).circle().radius(), 2.5);
  EXPECT_THAT(ErrorOf("a",
                      "<kml><Placemark><LineString><coordinates>\n11,48\n11,5,48,5</coordinates></"
                      "LineString></Placemark></kml>"),
              HasSubstr("a:3: \"11,5,48,5\" is not a longitude"));
}

TEST(Xml, ReadsNoEntitiesAndKeepsTheLimits) {
  const test::TempDir folder;
  const std::string name = folder.Write("name.txt", "private");
  EXPECT_THAT(ErrorOf("a", "<!DOCTYPE gpx [<!ENTITY n SYSTEM '" + name + "'>]><gpx>&n;</gpx>"),
              HasSubstr("entities are not read"));
  EXPECT_THAT(ErrorOf("a", "<!DOCTYPE gpx SYSTEM '" + name + "'><gpx>&n;</gpx>"),
              HasSubstr("entities are not read"));
  std::string deep;
  for (int i = 0; i < 1000; ++i) deep += "<kml>";
  EXPECT_THAT(ErrorOf("a", deep), HasSubstr("nested more than 64"));
  EXPECT_THAT(ErrorOf("a", "\n<gpx>\n<trk></gpx>"), HasSubstr("a:3: not valid XML"));
}

TEST(QgcPlan, GivesItsWaypointsSpeedsAndFence) {
  const Loaded loaded = LoadSample("survey.plan", {.width = 3});
  const auto& waypoints = loaded.request.mission().corridor().waypoints();
  EXPECT_THAT(waypoints,
              ElementsAre(IsAt(0, 0), IsAt(0, 111.19), IsAt(74.625, 111.19), IsAt(0, 0)));
  EXPECT_EQ(waypoints[0].speed_limit(), 2.5);
  EXPECT_THAT(loaded.request.map().boundary().points(0), IsAt(-74.626, -111.19));
  EXPECT_EQ(loaded.request.map().obstacles(0).circle().radius(), 6);
  EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("these commands are not used: 206")));
  EXPECT_FALSE(LoadSample("survey.plan").starts_on_course);
}

TEST(WaypointList, GivesTheSameAndRefusesALocalFrame) {
  const v1::PlanRequest request = LoadSample("mow.waypoints", {.width = 3}).request;
  const auto& waypoints = request.mission().corridor().waypoints();
  EXPECT_THAT(waypoints, ElementsAre(IsAt(0, 0), IsAt(0, 111.19), IsAt(74.625, 111.19)));
  EXPECT_FALSE(waypoints[0].has_speed_limit());
  EXPECT_EQ(waypoints[1].speed_limit(), 1.5);
  EXPECT_EQ(request.map().obstacles(0).polygon().points_size(), 3);
  EXPECT_THAT(request.map().boundary().points(0), IsAt(300, 0));
  EXPECT_THAT(ErrorOf("a", "QGC WPL 110\n1 0 1 16 0 0 0 0 5 8 0 1\n"),
              HasSubstr("a:2: the item's frame is 1"));
}

class Gdal : public ::testing::Test {
 protected:
  void Convert(std::vector<std::string> words) {
    words.insert(words.begin(), "ogr2ogr");
    test::Process process(words);
    ASSERT_EQ(process.Wait(), 0) << process.errors();
  }

  test::TempDir folder_;
  const std::string field_ = folder_.Write(
      "field.geojson",
      R"({"type": "Polygon", "coordinates": [[[11, 48], [11, 48.001], [11.002, 48.001], [11, 48]]]})");
  const LoadOptions as_boundary_ = {.purpose = Purpose::kBoundary, .origin = LatLon{48, 11}};
};

TEST_F(Gdal, ReadsProjectedFilesBackToWhereTheyWere) {
  for (const char* name : {"-a $(b); c.shp", "site.gpkg", "utm.geojson"}) {
    Convert({"-t_srs", "EPSG:32632", folder_ / name, field_});
    const absl::StatusOr<Loaded> loaded = Load(folder_ / name, as_boundary_);
    ASSERT_TRUE(loaded.ok()) << loaded.status();
    EXPECT_THAT(loaded->request.map().boundary().points(), Contains(IsAt(149.248, 111.192)))
        << name;
  }
}

TEST_F(Gdal, ReadsEveryLayerOfAGeoPackage) {
  Convert({"-nln", "boundary", folder_ / "a.gpkg", field_});
  Convert(
      {"-update", "-nln", "trees", "-t_srs", "EPSG:3857", folder_ / "a.gpkg",
       folder_.Write(
           "b.geojson",
           R"({"type": "Feature", "properties": {"radius": 2}, "geometry": {"type": "Point", "coordinates": [11, 48.0005]}})")});
  const v1::Map map = Load(folder_ / "a.gpkg").value().request.map();
  EXPECT_EQ(map.boundary().points_size(), 3);
  EXPECT_THAT(map.obstacles(0).circle().center(), IsAt(0, 55.595));
}

TEST_F(Gdal, ProjectsATableByTheGivenSystem) {
  // On the central meridian of a UTM zone, a metre of northing is 1 / 0.9996 m.
  const v1::PlanRequest request =
      MustLoad("a.csv", "easting,northing\n500000,5300000\n500000,5300100\n", {.epsg = 32632})
          .request;
  EXPECT_NEAR(request.map().geodetic_origin().longitude(), 9, 1e-9);
  EXPECT_THAT(request.mission().goal(), IsAt(0, 100.04));
}

TEST_F(Gdal, ScalesADrawingByItsUnitsAndDoesNotGuessThem) {
  const std::string wall =
      "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\nA\n10\n0\n20\n0\n11\n8000\n21\n500\n"
      "0\nTEXT\n8\nA\n10\n9\n20\n9\n40\n1\n1\nDock\n0\nENDSEC\n0\nEOF\n";
  const std::string in_mm =
      folder_.Write("a.dxf", "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n" + wall);
  const v1::Map map = Load(in_mm).value().request.map();
  ASSERT_EQ(map.obstacles_size(), 1);
  EXPECT_THAT(map.obstacles(0).polyline().points(1), IsAt(8, 0.5));
  const std::string unstated = folder_.Write("b.dxf", wall);
  EXPECT_THAT(std::string(Load(unstated).status().message()), HasSubstr("states no units"));
  EXPECT_THAT(Load(unstated, {.units = Units{.metres = 0.01}})
                  .value()
                  .request.map()
                  .obstacles(0)
                  .polyline()
                  .points(1),
              IsAt(80, 5));
}

}  // namespace
}  // namespace fairway::formats
