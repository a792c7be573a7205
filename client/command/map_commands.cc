// fairway map put, get, list and delete.

#include "absl/strings/str_cat.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/drawing/pictures.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

v1::MapSummary Summarize(const v1::GetMapResponse& stored) {
  const v1::Map& map = stored.map();
  v1::MapSummary summary;
  summary.set_id(map.id());
  summary.set_revision(stored.revision());
  summary.set_obstacle_count(map.obstacles_size());
  summary.set_bounded(map.has_boundary());
  summary.set_traffic_control(map.traffic_control());
  summary.set_grid_width(map.grid().width());
  summary.set_grid_height(map.grid().height());
  if (map.has_geodetic_origin()) *summary.mutable_geodetic_origin() = map.geodetic_origin();
  return summary;
}

std::string MapTable(const std::vector<v1::MapSummary>& maps) {
  std::vector<std::vector<std::string>> rows = {
      {"MAP", "REVISION", "OBSTACLES", "BOUNDARY", "GRID", "ORIGIN", "TRAFFIC CONTROL"}};
  for (const v1::MapSummary& map : maps) {
    rows.push_back(
        {map.id(), absl::StrCat(map.revision()), absl::StrCat(map.obstacle_count()),
         map.bounded() ? "yes" : "no",
         map.grid_width() > 0 ? absl::StrCat(map.grid_width(), " x ", map.grid_height()) : "-",
         map.has_geodetic_origin() ? formats::PlaceText(formats::LatLonOf(map.geodetic_origin()))
                                   : "-",
         map.traffic_control() ? "yes" : "no"});
  }
  return Columns(rows);
}

absl::Status Put(const Arguments& arguments) {
  if (arguments.operand(1).empty() && !arguments.Has("map") && !arguments.Has("boundary"))
    return UsageError("map put needs a FILE, --map or --boundary; see fairway map put --help");
  Inputs inputs(arguments);
  RETURN_IF_ERROR(inputs.ReadFiles(arguments.operand(1), formats::Purpose::kMap));
  RETURN_IF_ERROR(inputs.ApplyFlags());
  v1::Map& map = *inputs.request().mutable_map();
  map.set_id(arguments.operand(0));
  ASSIGN_OR_RETURN(const auto controlled, arguments.YesOrNo("traffic-control"));
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  // A new floor plan must not let the vehicles loose on each other.
  if (!controlled && !map.traffic_control()) {
    ASSIGN_OR_RETURN(const std::vector<v1::MapSummary> maps, client.ListMaps());
    const auto stored = std::ranges::find(maps, map.id(), &v1::MapSummary::id);
    map.set_traffic_control(stored != maps.end() && stored->traffic_control());
  }
  map.set_traffic_control(controlled.value_or(map.traffic_control()));
  return client.PutMap(std::move(map));
}

absl::Status Get(const Arguments& arguments) {
  if (arguments.Has("json") && arguments.Text("svg") == "-")
    return UsageError("only one output can go to standard output");
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const v1::GetMapResponse stored, client.GetMap(arguments.operand(0)));
  if (arguments.Has("svg")) {
    v1::PlanRequest site;
    *site.mutable_map() = stored.map();
    RETURN_IF_ERROR(AboutFile(
        formats::WriteFile(arguments.Text("svg"),
                           drawing::PlanPicture(site, {}, stored.map().id(),
                                                absl::StrCat("Revision ", stored.revision())))));
  }
  if (arguments.Text("svg") == "-") return absl::OkStatus();
  return Print(arguments.Has("json") ? formats::ToJson(stored.map())
                                     : MapTable({Summarize(stored)}));
}

absl::Status List(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const std::vector<v1::MapSummary> maps, client.ListMaps());
  if (arguments.Has("json")) return Print(JsonLines(maps));
  if (maps.empty()) Note("There are no maps. Add one with: fairway map put ID FILE");
  return maps.empty() ? absl::OkStatus() : Print(MapTable(maps));
}

absl::Status Delete(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  return client.DeleteMap(arguments.operand(0));
}

}  // namespace

std::vector<Command> MapCommands() {
  FlagGroup site = MapFlags();
  site.flags.push_back({"max-speed", "M/S", "what 100% of a speed mask is"});
  site.flags.push_back({"traffic-control", "", "keep its vehicles apart; a stored map keeps this"});
  site.flags.push_back({"no-traffic-control", "", "let each drive as if it were alone"});
  return {{"map put",
           "ID [FILE]",
           "Store a map, or replace the one with this id.",
           {site, FileFlags(), ServerFlags()},
           {"map put depot depot.yaml --keep-out keepout.yaml", "map put farm --boundary field.kml",
            "map put campus campus.geojson --where building"},
           Put},
          {"map get",
           "ID",
           "Show a stored map.",
           {{"Output",
             {{"json", "", "print all of it, in a form that map put reads"},
              {"svg", "FILE", "draw it"}}},
            ServerFlags()},
           {"map get depot --svg depot.svg"},
           Get},
          {"map list",
           "",
           "List the stored maps.",
           {JsonLinesFlag(), ServerFlags()},
           {"map list"},
           List},
          {"map delete",
           "ID",
           "Delete a map that no vehicle uses.",
           {ServerFlags()},
           {"map delete depot"},
           Delete}};
}

}  // namespace fairway::command
