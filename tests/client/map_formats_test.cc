#include <png.h>
#include <turbojpeg.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/image.h"
#include "fairway/client/formats/rings.h"
#include "fairway/client/sim/shape.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using namespace std::string_literals;

// A picture of one row. A palette has white, black and a clear white.
std::string Png(int width, int depth, int type, std::string row,
                int interlace = PNG_INTERLACE_NONE) {
  std::string bytes;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp to, png_bytep data, size_t size) {
    static_cast<std::string*>(png_get_io_ptr(to))->append(data, data + size);
  };
  png_set_write_fn(png, &bytes, append, [](png_structp) {});
  png_set_IHDR(png, info, width, 1, depth, type, interlace, 0, 0);
  png_set_gAMA(png, info, 1.0);  // which must be ignored
  if (type == PNG_COLOR_TYPE_PALETTE) {
    const png_color colors[] = {{255, 255, 255}, {0, 0, 0}, {255, 255, 255}};
    const png_byte alphas[] = {255, 255, 0};
    png_set_PLTE(png, info, colors, 3);
    png_set_tRNS(png, info, alphas, 3, nullptr);
  }
  auto* rows = reinterpret_cast<png_bytep>(row.data());
  png_set_rows(png, info, &rows);
  png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&png, &info);
  return bytes;
}

// With 24 bits a pixel, and rows that are padded already.
std::string Bmp(char width, char height, const std::string& rows) {
  return "BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0"s + width + "\0\0\0"s + height +
         "\0\0\0\1\0\x18\0"s + std::string(24, '\0') + rows;
}

// Three blocks of 8 x 8 pixels in a row: white, black and grey.
std::string Jpeg() {
  std::vector<uint8_t> pixels(24 * 8);
  for (int i = 0; i < 24 * 8; ++i) pixels[i] = std::array{255, 0, 150}[i % 24 / 8];
  tjhandle encoder = tjInitCompress();
  uint8_t* data = nullptr;
  unsigned long size = 0;
  tjCompress2(encoder, pixels.data(), 24, 0, 8, TJPF_GRAY, &data, &size, TJSAMP_GRAY, 90, 0);
  std::string bytes(data, data + size);
  tjFree(data);
  tjDestroy(encoder);
  return bytes;
}

class RosMap : public ::testing::Test {
 protected:
  static std::string Yaml(const std::string& more = "negate: 0",
                          const std::string& image = "map.img", double free = 0.196) {
    return absl::StrCat("image: ", image, "\nresolution: 0.05\norigin: [-1, 2, 0]\n",
                        "occupied_thresh: 0.65\nfree_thresh: ", free, "\n", more);
  }
  Loaded Read(const std::string& image, const std::string& yaml = Yaml()) {
    folder_.Write("map.img", image);
    return MustLoad(folder_ / "map.yaml", yaml);
  }
  std::vector<uint8_t> Cells(const std::string& image, const std::string& yaml = Yaml()) {
    const std::string cells = Read(image, yaml).request.map().grid().cells();
    return {cells.begin(), cells.end()};
  }

  test::TempDir folder_;
};

TEST_F(RosMap, IsFlippedAndPlaced) {
  const std::string image = "P2\n# saved\n2 2\n255\n0 205\n254 255\n";
  EXPECT_THAT(Cells(image), ElementsAre(0, 0, 100, 255));
  EXPECT_THAT(Read(image).warnings, IsEmpty());
  const Loaded loaded = Read(image, absl::StrReplaceAll(Yaml(), {{"2, 0]", "2, 0.5]"}}));
  EXPECT_EQ(loaded.request.map().grid().resolution(), 0.05);
  EXPECT_EQ(plane::At(loaded.request.map().grid().origin()), plane::Vec(-1, 2));
  EXPECT_EQ(loaded.request.map().grid().origin().heading(), 0.5);
  EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("AMCL and static layer ignore it")));
}

TEST_F(RosMap, TakesTheUsualThresholdForOneThatIsMissingButNotForAnEmptyOne) {
  const std::string yaml =
      "image: map.img\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\n";
  EXPECT_THAT(Cells("P2 2 1 255 205 206", yaml), ElementsAre(255, 0));
  EXPECT_THAT(Read("P2 1 1 1 1", yaml).warnings, ElementsAre(HasSubstr("free_thresh is missing")));
  EXPECT_THAT(ErrorOf(folder_ / "map.yaml", yaml + "free_thresh:"),
              HasSubstr("a number from 0 to 1"));
}

TEST_F(RosMap, FollowsNegateAndTheThreeModes) {
  const std::string image = "P5 4 1 255\n\x00\x40\x80\xFF"s;
  EXPECT_THAT(Cells(image), ElementsAre(100, 100, 255, 0));
  EXPECT_THAT(Cells(image, Yaml("negate: true")), ElementsAre(0, 255, 255, 100));
  // (127 / 255 - 0.196) / (0.65 - 0.196) is 66.5%.
  EXPECT_THAT(Cells(image, Yaml("negate: 0\nmode: Scale")), ElementsAre(100, 100, 67, 0));
  EXPECT_THAT(Cells(image, Yaml("negate: 1\nmode: raw")), ElementsAre(0, 64, 255, 255));
}

TEST_F(RosMap, ReadsEveryKindOfImage) {
  for (const std::string& image :
       {"P5 3 1 65535\n\xFF\xFF\x00\x00\x80\x00"s, "P2 3 1 2 2 0 1"s,
        "P6 3 1 255\n\xFF\xFF\xFF\xFF\x00\x00\x00\xFF\x00"s, "P3 3 1 1 1 1 1 1 0 0 0 1 0"s,
        Bmp(3, 1, "\xFF\xFF\xFF\x00\x00\xFF\x00\xFF\x00\0\0\0"s),
        Png(3, 8, PNG_COLOR_TYPE_GRAY, "\xFF\x00\xCD"s),
        Png(3, 8, PNG_COLOR_TYPE_GRAY, "\xFF\x00\xCD"s, PNG_INTERLACE_ADAM7),
        Png(3, 2, PNG_COLOR_TYPE_GRAY, "\xC8"s),
        Png(3, 16, PNG_COLOR_TYPE_GRAY, "\xFF\xFF\x00\x00\xCD\xCD"s),
        Png(3, 8, PNG_COLOR_TYPE_GRAY_ALPHA, "\xFF\xFF\x00\xFF\xFF\xFE"s),
        Png(3, 8, PNG_COLOR_TYPE_RGB, "\xFF\xFF\xFF\xFF\x00\x00\x00\xFF\x00"s),
        Png(3, 8, PNG_COLOR_TYPE_RGBA, "\xFF\xFF\xFF\xFF\x00\x00\x00\xFF\x00\x00\x00\x00"s),
        Png(3, 8, PNG_COLOR_TYPE_PALETTE, "\x00\x01\x02"s)}) {
    EXPECT_THAT(Cells(image), ElementsAre(0, 100, 255)) << testing::PrintToString(image);
  }
}

TEST_F(RosMap, ReadsBitmapsAndJpegTheRightWayUp) {
  for (const std::string& image :
       {"P1 1 2\n10"s, "P4 1 2\n\x80\x00"s, Bmp(1, 2, "\xFF\xFF\xFF\0\0\0\0\0"s)})
    EXPECT_THAT(Cells(image), ElementsAre(0, 100)) << testing::PrintToString(image);
  const std::vector<uint8_t> cells = Cells(Jpeg());
  ASSERT_EQ(cells.size(), 24 * 8);
  EXPECT_THAT((std::vector{cells[7], cells[8], cells[16]}), ElementsAre(0, 100, 255));
}

TEST_F(RosMap, LooksBesideTheYamlAndSaysSo) {
  for (const char* path : {"/no/such/folder/map.img", "C:\\maps\\MAP.IMG"}) {
    EXPECT_THAT(Read("P2 1 1 1 1", Yaml("negate: 0", path)).warnings,
                ElementsAre(HasSubstr("beside this file")));
  }
  EXPECT_THAT(ErrorOf(folder_ / "map.yaml", Yaml("negate: 0", "other.pgm")),
              HasSubstr("map.yaml:1: the image other.pgm"));
}

TEST_F(RosMap, WarnsWhenUnknownGreyBecomesFree) {
  EXPECT_THAT(Read("P2 2 1 255 205 0", Yaml("negate: 0", "map.img", 0.25)).warnings,
              ElementsAre(HasSubstr("map.yaml:5: these settings make free space")));
  EXPECT_THAT(Read("P2 2 1 255 254 0", Yaml("negate: 0", "map.img", 0.25)).warnings, IsEmpty());
}

TEST(Images, AreRefusedWhenDamagedOrOversized) {
  const auto error = [](const std::string& bytes) {
    return std::string(DecodeImage("m", bytes).status().message());
  };
  EXPECT_THAT(error("P5 4000000000 4000000000 255\n"), HasSubstr("it must have from 1 to"));
  EXPECT_EQ(error("P5 9000 9000 255\nabc"), "m: it ends before its 9000 x 9000 pixels");
  EXPECT_THAT(error(Bmp(1, 3, "\xFF\xFF\xFF\0"s)), HasSubstr("the BMP is damaged"));
  EXPECT_THAT(error(Jpeg().substr(0, Jpeg().size() - 6)), HasSubstr("the JPEG cannot be read"));
  EXPECT_THAT(error("P2 2 1 9 1 10"), HasSubstr("pixel 2 of row 1"));
  EXPECT_THAT(error(Png(3, 8, PNG_COLOR_TYPE_GRAY, "abc").substr(0, 60)),
              HasSubstr("the PNG is damaged"));
}

std::string Feature(const std::string& properties, const std::string& type,
                    const std::string& coordinates) {
  return absl::StrCat(R"({"type": "Feature", "properties": {)", properties,
                      R"(}, "geometry": {"type": ")", type, R"(", "coordinates": )", coordinates,
                      "}}");
}

const std::string& Site() {
  static const std::string site = absl::StrCat(
      R"({"type": "FeatureCollection", "features": [)", "\n",
      Feature(R"("role": "boundary")", "Polygon",
              "[[[11, 48], [11.01, 48], [11.01, 48.01], [11, 48]]]"),
      ",\n",
      Feature(R"("name": "hall", "building": "yes")", "MultiPolygon",
              "[[[[11.002, 48], [11.003, 48], [11.003, 48.001]]], [[[11.004, 48], [11.005, 48], "
              "[11.005, 48.001]]]]"),
      ",\n", Feature(R"("building": null, "radius": 2)", "Point", "[11, 48.001, 520]"), ",\n",
      Feature(R"("role": "route", "width": 4, "speed_limit": 3)", "LineString",
              "[[11, 48], [11.001, 48]]"),
      "]}");
  return site;
}

TEST(GeoJson, SortsFeaturesByRoleAndKeepsTheOrigin) {
  const v1::PlanRequest request = MustLoad("a.geojson", Site()).request;
  EXPECT_EQ(request.map().geodetic_origin().longitude(), 11);
  EXPECT_NEAR(plane::SignedArea(plane::AllAt(request.map().boundary().points())),
              746.25 * 1111.9 / 2, 100);
  ASSERT_EQ(request.map().obstacles_size(), 3);
  EXPECT_EQ(request.map().obstacles(1).id(), "hall#2");
  EXPECT_EQ(request.map().obstacles(2).circle().radius(), 2);
  EXPECT_NEAR(request.map().obstacles(2).circle().center().y(), 111.190, 1e-3);
  EXPECT_NEAR(request.mission().corridor().waypoints(1).x(), 74.625, 1e-3);
  EXPECT_EQ(request.mission().corridor().waypoints(0).speed_limit(), 3);
}

TEST(GeoJson, FiltersByProperty) {
  const auto count = [](const std::string& filter) {
    return MustLoad("a.geojson", Site(), {.obstacles_where = {filter}})
        .request.map()
        .obstacles_size();
  };
  EXPECT_EQ(count("building"), 2);
  EXPECT_EQ(count("Name=HALL"), 2);
  EXPECT_EQ(count("name!=hall"), 1);
  EXPECT_THAT(ErrorOf("a.geojson", Site(), {.obstacles_where = {"biulding"}}),
              HasSubstr("no feature meets"));
}

TEST(GeoJson, TakesALoneLineAsARouteUnlessAMapIsWanted) {
  const std::string line = Feature("", "LineString", "[[179.9999, 0], [-179.9999, 0]]");
  EXPECT_NEAR(MustLoad("a", line, {.width = 3}).request.mission().corridor().waypoints(1).x(),
              22.264, 1e-3);
  EXPECT_TRUE(
      MustLoad("a", line, {.purpose = Purpose::kMap}).request.map().obstacles(0).has_polyline());
}

TEST(GeoJson, NeverTakesMetresForDegrees) {
  const std::string room = Feature("", "Polygon", "[[[0, 0], [6, 0], [6, 4], [0, 4]]]");
  for (const std::string& text : {room, Feature("", "Point", "[500000, 5300000]")})
    EXPECT_THAT(ErrorOf("a", text), HasSubstr("say --units=m"));
  const v1::Map map = MustLoad("a", room, {.units = Units()}).request.map();
  EXPECT_EQ(plane::At(map.obstacles(0).polygon().points(2)), plane::Vec(6, 4));
  EXPECT_FALSE(map.has_geodetic_origin());
  // The option is for another file.
  EXPECT_TRUE(MustLoad("a", Site(), {.units = Units()}).request.map().has_geodetic_origin());
}

TEST(GeoJson, KeepsALongEdgeStraightInDegrees) {
  const Loaded loaded =
      MustLoad("a", Feature(R"("role": "boundary")", "Polygon",
                            "[[[11, 48], [11.05, 48], [11.05, 48.01], [11, 48.01]]]"));
  const sim::Shape field = sim::Shape::Of(loaded.request.map().boundary());
  constexpr double kTwoMillimetres = 0.002 / 111'190;
  for (int i = 1; i < 50; ++i) {
    const auto is_inside = [&](double latitude) {
      return field.Encloses(Project({48, 11}, {latitude, 11 + i * 0.001}).value());
    };
    EXPECT_TRUE(is_inside(48 + kTwoMillimetres) && is_inside(48.01 - kTwoMillimetres)) << i;
    EXPECT_FALSE(is_inside(48 - kTwoMillimetres) || is_inside(48.01 + kTwoMillimetres)) << i;
  }
}

TEST(GeoJson, GivesZonesAndRefusesOneWithoutAClearRule) {
  const v1::Map map = LoadSample("hall.geojson").request.map();
  ASSERT_EQ(map.zones_size(), 2);
  EXPECT_EQ(map.zones(0).speed_limit(), 0.4);
  EXPECT_EQ(map.zones(1).one_way(), plane::kPi / 2);
  EXPECT_EQ(plane::At(map.zones(1).area().points(2)), plane::Vec(4.5, 10));
  const auto error = [](const std::string& rule) {
    return ErrorOf("a", Feature(R"("role": "zone", "radius": 3, )" + rule, "Point", "[11, 48]"));
  };
  EXPECT_EQ(error(R"("one_way": "90deg")"), "");
  EXPECT_THAT(error(R"("one_way": 90)"), HasSubstr("one_way is \"90\""));
  EXPECT_THAT(error(R"("speed_limit": null)"), HasSubstr("needs a speed_limit"));
}

TEST(GeoJson, WarnsOfARingThatItRepairs) {
  const Loaded loaded =
      MustLoad("a", Feature(R"("name": "shed")", "Polygon",
                            "[[[11, 48], [11.001, 48.001], [11.001, 48], [11, 48.001]]]"));
  EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("a ring of \"shed\" crosses itself")));
  EXPECT_GT(loaded.request.map().obstacles(0).polygon().points_size(), 4);
}

bool Covers(const std::vector<Rings>& pieces, plane::Vec point) {
  return std::ranges::any_of(
      pieces, [&](const Rings& piece) { return sim::Shape::Area(piece).Encloses(point); });
}

TEST(RepairPolygon, LeavesSimpleRingsAlone) {
  EXPECT_FALSE(
      RepairPolygon({{{0, 0}, {0, 9}, {4, 4}, {9, 9}, {9, 0}, {9, 0}}, {{1, 1}, {2, 1}, {2, 2}}},
                    Inside::kSolid));
}

TEST(RepairPolygon, LeavesLessToDriveOn) {
  const plane::Points star = {{0, 10}, {6, -8}, {-10, 3}, {10, 3}, {-6, -8}};
  const auto solid = RepairPolygon({star}, Inside::kSolid).value_or(std::vector<Rings>());
  EXPECT_TRUE(Covers(solid, {0, 0}));
  EXPECT_TRUE(Covers(solid, {0, 9.9}));
  EXPECT_FALSE(Covers(solid, {0, -7}));

  const auto drivable = RepairPolygon({star}, Inside::kDrivable).value_or(std::vector<Rings>());
  EXPECT_FALSE(Covers(drivable, {0, 0}));
  EXPECT_TRUE(Covers(drivable, {0, 8}));

  const plane::Points square = {{-20, -20}, {20, -20}, {20, 20}, {-20, 20}};
  EXPECT_TRUE(
      Covers(RepairPolygon({square, star}, Inside::kSolid).value_or(std::vector<Rings>()), {0, 0}));
  EXPECT_FALSE(Covers(RepairPolygon({square, star}, Inside::kDrivable).value_or(solid), {0, 0}));
}

}  // namespace
}  // namespace fairway::formats
