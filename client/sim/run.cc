#include "fairway/client/sim/run.h"

#include "fairway/client/sim/driver.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

void CheckForEnd(const formats::Simulation& simulation, Driver& driver) {
  const double max_time = simulation.has_max_time()
                              ? simulation.max_time()
                              : kSpareTime + kPlanDurations * driver.longest_plan();
  if (driver.HasArrived()) {
    driver.End(driver.judge().MeasureArrival(driver.state()) ? formats::ENDING_ARRIVED
                                                             : formats::ENDING_OFF_GOAL);
  } else if (driver.state().time >= max_time) {
    driver.End(formats::ENDING_OUT_OF_TIME, driver.LastWord());
  } else if (!simulation.has_max_time() && driver.time_at_rest() >= kPatience) {
    driver.End(formats::ENDING_STUCK, driver.LastWord());
  }
}

absl::Status TurnRoundAtTheEnd(const Scenario& scenario, bool& returning, Driver& driver) {
  if (scenario.simulation.has_max_time() && driver.state().time >= scenario.simulation.max_time())
    driver.End(formats::ENDING_INTERRUPTED);
  if (!driver.HasArrived() || driver.time_at_rest() < kDwell) return absl::OkStatus();
  const v1::PlanRequest& request = scenario.request;
  ASSIGN_OR_RETURN(const bool ordered,
                   driver.Order(returning ? request.mission()
                                          : ReturnMission(request.start(), request.mission())));
  returning ^= ordered;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Run> Drive(const client::Client& client, const Scenario& scenario,
                          const World& world, const RunOptions& options) {
  const double step = scenario.simulation.step();
  Driver driver(client, scenario, world, options);
  bool returning = false;
  for (Pacer pacer; !driver.ended();) {
    RETURN_IF_ERROR(driver.Exchange());
    const bool paced = options.real_time || driver.AwaitsServer();
    if (options.loop) {
      RETURN_IF_ERROR(TurnRoundAtTheEnd(scenario, returning, driver));
    } else {
      CheckForEnd(scenario.simulation, driver);
    }
    if (options.stop != nullptr && *options.stop) driver.End(formats::ENDING_INTERRUPTED);
    for (double left = step; left > 0 && !driver.ended();) {
      const double seconds = NextPart(left, driver.judge().LongestStep(driver.state()));
      driver.Advance(seconds);
      left -= seconds;
    }
    pacer.Step(paced ? step : 0);
  }
  return std::move(driver).Finish();
}

}  // namespace fairway::sim
