#include "fairway/client/formats/foreign.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace fairway::formats {
namespace {

constexpr char kFromGraph[] =
    "Fairway plans through free space, so give the site's occupancy map, and --to or --via for the "
    "nodes to visit";
constexpr char kFromBag[] = "play it, and save the map with nav2_map_server's map_saver_cli";
constexpr char kByGdal[] = "convert it with: ogr2ogr -f GPKG site.gpkg FILE";
constexpr char kToGrid[] = "make an occupancy map of it for ROS's map_server";
constexpr char kToGpx[] = "convert it to GPX, as GPSBabel does";
constexpr char kByOsm[] = "convert it to GeoJSON, as osmtogeojson does";
constexpr char kToImage[] = "save it as PNG, and give a ROS map's YAML file that names it";

struct Foreign {
  absl::string_view sign;
  const char* what;
  const char* advice;
};

constexpr Foreign kByFirstBytes[] = {
    {"#ROSBAG", "a ROS 1 bag", kFromBag},
    {"\x89MCAP", "an MCAP recording, such as a ROS 2 bag", kFromBag},
    {"SQLite format 3", "an SQLite database, such as a ROS 2 bag", kFromBag},
    {"AC10", "an AutoCAD DWG drawing", "save it as DXF"},
    {"AutoCAD Binary DXF", "a binary DXF drawing", "save it as ASCII DXF"},
    {"%PDF", "a PDF document", kToImage},
    {{"II*\0", 4}, "a TIFF image", kToImage},
    {{"MM\0*", 4}, "a TIFF image", kToImage},
    {"GIF8", "a GIF image", kToImage},
    {"fgb\3", "a FlatGeobuf file", kByGdal},
    {"\x1F\x8B", "compressed with gzip", "unpack it"},
    {"# .PCD", "a point cloud", kToGrid},
    {"LASF", "a point cloud", kToGrid},
    {"# Octomap", "an OctoMap", kToGrid},
    {"$GP", "a log of NMEA sentences", kToGpx},
    {"$GN", "a log of NMEA sentences", kToGpx},
    {"RNDF_name", "a DARPA route network (RNDF)", kFromGraph},
    {"ISO-10303-21", "an IFC or STEP model", "export the floor as DXF"},
    {"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"},
    {"{\"setup\":", "a recording of fairway sim", "use fairway replay"}};

constexpr Foreign kByExtension[] = {
    {".kmz", "a KMZ archive", "unpack it with unzip, and give its doc.kml"},
    {".dbf", "a part of a Shapefile", "give the .shp file"},
    {".shx", "a part of a Shapefile", "give the .shp file"},
    {".prj", "a part of a Shapefile", "give the .shp file"},
    {".pbf", "OpenStreetMap data", kByOsm},
    {".pbstream", "a Cartographer state", "convert it with cartographer_pbstream_to_ros_map"},
    {".posegraph", "a pose graph of SLAM Toolbox", "load it there, and save the map"},
    {".fit", "a FIT activity", kToGpx},
    {".ply", "a point cloud or a mesh", kToGrid}};

constexpr Foreign kByRootElement[] = {
    {"osm", "OpenStreetMap data or a Lanelet2 map", kByOsm},
    {"opendrive", "an OpenDRIVE road network", "export the road as a table of x,y,width"},
    {"commonroad", "a CommonRoad scenario", "export the road as a table of x,y,width"},
    {"sdf", "a Gazebo world or model", kToGrid},
    {"mujoco", "a MuJoCo model", kToGrid},
    {"robot", "a URDF robot description", "give its size with --radius or --box"},
    {"launch", "a ROS launch file", "give the map's YAML file, or Nav2's parameter file"},
    {"svg", "an SVG drawing", "save it as DXF"},
    {"html", "a web page", "download the raw file"},
    {"featurecollection", "GML", kByGdal},
    {"iso11783taskdata", "ISOBUS task data", "export the field as a Shapefile or KML"},
    {"trainingcenterdatabase", "a TCX activity", kToGpx},
    {"model", "a model such as openTCS's", kFromGraph}};

std::string Describe(const char* what, const char* advice) {
  return absl::StrCat("it is ", what, ", which Fairway does not read; ", advice);
}

bool IsRouteGraph(const Node& root) {
  const Node* features = root.Find("features");
  return features != nullptr && std::ranges::any_of(features->items, [](const Node& feature) {
           const Node* properties = feature.Find("properties");
           return properties != nullptr && properties->Find("startid") && properties->Find("endid");
         });
}

}  // namespace

std::string DescribeForeignBytes(const std::string& path, absl::string_view bytes) {
  for (const Foreign& kind : kByFirstBytes) {
    if (absl::StartsWith(bytes, kind.sign)) return Describe(kind.what, kind.advice);
  }
  for (const Foreign& kind : kByExtension) {
    if (absl::EndsWithIgnoreCase(path, kind.sign)) return Describe(kind.what, kind.advice);
  }
  return "";
}

std::string DescribeForeignDocument(const Node& root) {
  const auto has = [&](auto... names) { return (root.Mentions(names) && ...); };
  if (has("levels")) {
    return Describe("an Open-RMF building map or navigation graph",
                    "give the occupancy map that the floor was drawn over, or its walls as DXF");
  }
  if (has("layouts")) return Describe("a track layout in VDMA's LIF", kFromGraph);
  if (has("orderId", "nodes")) return Describe("a VDA 5050 order", kFromGraph);
  if (IsRouteGraph(root)) return Describe("a route graph of Nav2's route server", kFromGraph);
  if (has("nodes", "edges")) return Describe("a graph of nodes and edges", kFromGraph);
  if (has("arcs", "objects")) return Describe("TopoJSON", kByGdal);
  if (has("spatialReference", "features")) return Describe("Esri JSON", kByGdal);
  if (has("osm3s")) return Describe("OpenStreetMap data from Overpass", kByOsm);
  if (has("rosbag2_bagfile_information")) return Describe("the index of a ROS 2 bag", kFromBag);
  if (has("outcome") || has("segments", "certificate"))
    return Describe("the answer to a plan", "give the request, or the plan's --csv or --geojson");
  if (has("fileType") && FoldName(root.TextOf("fileType")) != "plan")
    return Describe("an older file of QGroundControl", "open it there, and save it as a .plan");
  return "";
}

std::string DescribeForeignXml(const Node& root) {
  for (const Foreign& kind : kByRootElement) {
    if (FoldName(root.key) == kind.sign) return Describe(kind.what, kind.advice);
  }
  return absl::StrCat("it is XML that starts with ", Quoted(root.key),
                      "; of XML, Fairway reads GPX and KML");
}

}  // namespace fairway::formats
