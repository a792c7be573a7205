#include "fairway/client/sim/fleet.h"

#include <deque>
#include <set>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/sim/driver.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

// `common` is what all members share.
absl::StatusOr<Member> CompleteMember(const std::string& name, const formats::FleetVehicle& vehicle,
                                      const Scenario& common) {
  if (!vehicle.has_start())
    return absl::InvalidArgumentError(absl::StrCat("simulation.", name, " has no start"));
  if (!vehicle.goals().empty() && !vehicle.missions().empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("simulation.", name, " has both goals and missions"));
  }
  Member member{.id = vehicle.id(),
                .scenario = common,
                .makes_way = vehicle.makes_way(),
                .sets_off = vehicle.sets_off(),
                .dwell = vehicle.has_dwell() ? vehicle.dwell() : kDwell};
  RETURN_IF_ERROR(InRange(name + ".sets_off", member.sets_off, 0));
  RETURN_IF_ERROR(InRange(name + ".dwell", member.dwell, 0));
  v1::PlanRequest& request = member.scenario.request;
  v1::VehicleProfile& profile = *request.mutable_profile();
  if (vehicle.profile().radius() != 0 || vehicle.profile().has_outline()) {
    profile.clear_radius();
    profile.clear_outline();
  }
  profile.MergeFrom(vehicle.profile());

  for (const v1::Pose& goal : vehicle.goals())
    *member.missions.emplace_back(request.mission()).mutable_goal() = goal;
  for (const v1::Mission& mission : vehicle.missions())
    member.missions.emplace_back(request.mission()).MergeFrom(mission);
  for (v1::Mission& mission : member.missions) {
    if (!CompleteMission(mission)) {
      return absl::InvalidArgumentError(
          absl::StrCat("simulation.", name, " has a mission with no goal and no corridor"));
    }
  }
  *request.mutable_start() = vehicle.start();
  if (member.missions.empty()) {
    plane::Put(plane::At(vehicle.start()), request.mutable_mission()->mutable_goal());
  } else {
    *request.mutable_mission() = member.missions[0];
  }
  RETURN_IF_ERROR(Complete(member.scenario));
  member.scenario.simulation.clear_obstacles();
  return member;
}

// One member, and how far it has come with its missions.
struct Worker {
  Worker(const client::Client& client, const Member& member, const World& world,
         const RunOptions& options)
      : member(member),
        scenario(member.scenario),
        missions(member.missions),
        due(member.sets_off),
        driver(client, scenario, world, options) {
    if (options.loop && missions.size() == 1)
      missions.push_back(ReturnMission(scenario.request.start(), missions[0]));
  }

  // Whether it only waits for the time of its next mission.
  bool IsResting() const { return !under_way && next < missions.size(); }
  // One that makes way may set off again, and is not done until it is back.
  bool IsDone() const {
    return !under_way && next == missions.size() && driver.AtRest() &&
           (driver.drive_state() == v1::DRIVE_STATE_ARRIVED ||
            driver.drive_state() == v1::DRIVE_STATE_IDLE);
  }

  absl::Status Dispatch(bool loop) {
    const double now = driver.state().time;
    if (under_way && driver.HasArrived()) {
      under_way = false;
      arrived_at = driver.summary().time();
      due = now + member.dwell;
      driver.summary().set_missions(driver.summary().missions() + 1);
      // In a loop someone else may have set the mission.
      if (!loop && !driver.judge().MeasureArrival(driver.state()))
        driver.End(formats::ENDING_OFF_GOAL);
    }
    if (!IsResting() || now < due) return absl::OkStatus();
    ASSIGN_OR_RETURN(under_way, driver.Order(missions[next]));
    if (!under_way) return absl::OkStatus();
    *scenario.request.mutable_mission() = missions[next];
    next = loop ? (next + 1) % missions.size() : next + 1;
    return absl::OkStatus();
  }

  const Member& member;
  Scenario scenario;  // with its present mission
  std::vector<v1::Mission> missions;
  size_t next = 0;
  bool under_way = false;
  double due;
  double arrived_at = 0;
  Driver driver;
};

class Floor {
 public:
  Floor(const client::Client& client, const std::vector<Member>& members, const World& world,
        const std::vector<RunOptions>& options)
      : simulation_(members[0].scenario.simulation), options_(options[0]) {
    for (size_t i = 0; i < members.size(); ++i)
      workers_.emplace_back(client, members[i], world, options[i]);
  }

  absl::StatusOr<std::vector<Run>> Drive() {
    CheckContacts();
    for (Pacer pacer; !HasFailed();) {
      // All report before any is ordered, so that the server knows where each stands.
      RETURN_IF_ERROR(Exchange());
      const bool paced = options_.real_time || Any([](auto& w) { return w.driver.AwaitsServer(); });
      for (Worker& worker : workers_) RETURN_IF_ERROR(worker.Dispatch(options_.loop));
      if (const std::optional<formats::Ending> ending = Ending()) return Finish(*ending);
      Move();
      pacer.Step(paced ? simulation_.step() : 0);
    }
    return Finish(formats::ENDING_INTERRUPTED);
  }

 private:
  template <typename Condition>
  bool Any(Condition condition) const {
    return std::ranges::any_of(workers_, condition);
  }

  bool HasFailed() const {
    return Any([](auto& worker) { return worker.driver.ended(); });
  }

  absl::Status Exchange() {
    std::vector<const Shape*> bodies;
    bodies.reserve(workers_.size());
    for (Worker& worker : workers_) bodies.push_back(&worker.driver.judge().body());
    for (size_t i = 0; i < workers_.size(); ++i) {
      std::swap(bodies[0], bodies[i]);  // its own body to the front
      RETURN_IF_ERROR(workers_[i].driver.Exchange(Mates(bodies).subspan(1)));
    }
    return absl::OkStatus();
  }

  void Move() {
    for (double left = simulation_.step(); left > 0 && !HasFailed();) {
      double longest = left;
      for (Worker& worker : workers_)
        longest = std::min(longest, worker.driver.judge().LongestStep(worker.driver.state()));
      const double seconds = NextPart(left, longest);
      for (Worker& worker : workers_) worker.driver.Advance(seconds);
      CheckContacts();
      left -= seconds;
    }
  }

  void CheckContacts() {
    for (Worker& one : workers_) {
      for (Worker& other : workers_) {
        if (&one == &other) continue;
        one.driver.judge().CheckMate(other.driver.judge().body(), other.member.id,
                                     one.driver.state());
      }
    }
  }

  // Of those that have not arrived, if the run is over.
  std::optional<formats::Ending> Ending() const {
    const double now = workers_[0].driver.state().time;
    const bool is_late = simulation_.has_max_time() && now >= simulation_.max_time();
    if ((options_.stop != nullptr && *options_.stop) || (options_.loop && is_late))
      return formats::ENDING_INTERRUPTED;
    if (options_.loop) return std::nullopt;
    if (!Any([](auto& worker) { return !worker.IsDone(); })) return formats::ENDING_ARRIVED;
    if (simulation_.has_max_time())
      return is_late ? std::optional(formats::ENDING_OUT_OF_TIME) : std::nullopt;
    if (!Any([](auto& w) { return w.IsResting() || w.driver.time_at_rest() < kPatience; }))
      return formats::ENDING_STUCK;
    double one_by_one = kSpareTime;
    for (const Worker& worker : workers_) {
      one_by_one += worker.member.sets_off +
                    worker.missions.size() *
                        (worker.member.dwell + kPlanDurations * worker.driver.longest_plan());
    }
    return now >= one_by_one ? std::optional(formats::ENDING_OUT_OF_TIME) : std::nullopt;
  }

  std::vector<Run> Finish(formats::Ending of_the_rest) {
    std::vector<Run> runs;
    for (Worker& worker : workers_) {
      Driver& driver = worker.driver;
      if (worker.IsDone() && !driver.ended()) {
        driver.summary().set_time(worker.arrived_at);
        driver.End(driver.judge().MeasureArrival(driver.state()) ? formats::ENDING_ARRIVED
                                                                 : formats::ENDING_OFF_GOAL);
      }
      driver.End(of_the_rest, of_the_rest == formats::ENDING_INTERRUPTED ? "" : driver.LastWord());
      runs.push_back(std::move(driver).Finish());
    }
    return runs;
  }

  const formats::Simulation& simulation_;
  const RunOptions& options_;
  std::deque<Worker> workers_;
};

}  // namespace

absl::StatusOr<std::vector<Member>> CompleteFleet(Scenario& scenario) {
  const v1::PlanRequest& request = scenario.request;
  if (request.has_start() || request.start_speed() != 0 || request.mission().has_goal() ||
      request.mission().has_corridor() || !request.mission().via().empty()) {
    return absl::InvalidArgumentError(
        "a fleet's vehicles have their own starts and goals; give none for all of them");
  }
  RETURN_IF_ERROR(CompleteActors(scenario.simulation));
  Scenario common{.simulation = scenario.simulation};
  common.simulation.clear_vehicles();
  *common.request.mutable_profile() = request.profile();
  *common.request.mutable_mission() = request.mission();
  if (scenario.hidden_grid) common.hidden_grid.emplace();

  std::vector<Member> members;
  std::set<std::string> ids;
  for (const formats::FleetVehicle& vehicle : scenario.simulation.vehicles()) {
    const std::string name = absl::StrCat("vehicles[", members.size(), "]");
    ASSIGN_OR_RETURN(members.emplace_back(), CompleteMember(name, vehicle, common));
    std::string& id = members.back().id;
    if (id.empty()) id = absl::StrCat("vehicle-", members.size());
    if (!ids.insert(id).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("simulation.", name, " is the second that is called ", formats::Quoted(id)));
    }
  }
  return members;
}

absl::StatusOr<std::vector<Run>> DriveFleet(const client::Client& client,
                                            const std::vector<Member>& members, const World& world,
                                            const std::vector<RunOptions>& options) {
  return Floor(client, members, world, options).Drive();
}

}  // namespace fairway::sim
