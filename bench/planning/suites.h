// The experiments. Each prints Markdown tables.
#pragma once

#include "measure.h"
#include "sites.h"

namespace fairway::bench {

// Fairway beside OMPL and, for discs, Detour.
void CompareOnBarn(const Settings& settings);
void CompareInCities(const Settings& settings);
void CompareOnRosMaps(const Settings& settings);
void CompareForCars(const Settings& settings);
void CompareForOutlines(const Settings& settings);
void CompareParking(const Settings& settings);

// Fairway beside itself.
void MeasureTails(const Settings& settings);
void MeasureViaPoints(const Settings& settings);
void MeasureFreedoms(const Settings& settings);
void MeasureUnreachable(const Settings& settings);
void MeasureReplans(const Settings& settings);
void MeasurePreparation(const Settings& settings);
void MeasureCorridors(const Settings& settings);

// One call of Plan(): validation, route, smoothing, certificate and speeds.
Trial PlanTrial(const std::shared_ptr<const PreparedMap>& map, const Query& query);

}  // namespace fairway::bench
