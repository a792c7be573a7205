// The API's messages as Protobuf's JSON has them: a field with its default value is left out, and a
// 64-bit number is a string.

/**
 * @typedef {{x?: number, y?: number}} Point
 * @typedef {Point & {heading?: number}} Pose
 * @typedef {{points?: Point[]}} Polyline
 * @typedef {Polyline & {holes?: Polyline[]}} Polygon
 * @typedef {{id?: string, circle?: {center?: Point, radius?: number}, polygon?: Polygon,
 *   polyline?: Polyline, velocity?: Point}} Obstacle
 * @typedef {{width: number, height: number, resolution: number, origin?: Pose, cells: string,
 *   unknownIsFree?: boolean}} Grid
 * @typedef {{id?: string, area: Polygon, speedLimit?: number, oneWay?: number}} Zone
 * @typedef {{latitude?: number, longitude?: number}} Place
 * @typedef {{id?: string, boundary?: Polygon, obstacles?: Obstacle[], grid?: Grid, zones?: Zone[],
 *   geodeticOrigin?: Place}} SiteMap
 * @typedef {{id: string, revision: string}} MapSummary
 * @typedef {{radius?: number, outline?: Polygon, maxSpeed?: number, maxCurvature?: number}} Profile
 * @typedef {{goal?: Pose, via?: Point[], corridor?: {waypoints: (Point & {width?: number})[]},
 *   method?: string}} Mission
 * @typedef {{distance?: number, speed?: number, curvature?: number} & Pose} TrajectoryPoint
 * @typedef {{segments?: {controlPoints: Point[]}[], points?: TrajectoryPoint[], length?: number,
 *   certificate?: {minClearance?: number}}} Trajectory
 * @typedef {{speedResponseTime?: number, turnResponseTime?: number, speedGain?: number,
 *   turnGain?: number, steeringOffset?: number, understeer?: number, minSpeed?: number,
 *   minYawRate?: number, sideSlip?: number, positionNoise?: number, headingNoise?: number,
 *   turnRampTime?: number, speedIsKnown?: boolean, turnIsKnown?: boolean}} Model
 * @typedef {{standing?: Obstacle[], moving?: Obstacle[], hits?: Point[]}} Perception
 * @typedef {{state: string, message?: string, connected?: boolean, pose?: Pose, speed?: number,
 *   crossTrackError?: number, missionId?: string, planId?: string, replanReason?: string,
 *   obstacleCount?: number, model?: Model, waitingFor?: string[], grant?: Polyline}} Status
 * @typedef {{vehicle: {id: string, mapId?: string, profile?: Profile}, status: Status,
 *   mission?: Mission, obstacles?: {obstacles?: Obstacle[]}, trajectory?: Trajectory,
 *   perception?: Perception, deleted?: boolean}} News
 * @typedef {{x: number, y: number}} Vec
 */

/**
 * @param {Point | undefined} point
 * @returns {Vec}
 */
export function vec(point) {
  return { x: point?.x ?? 0, y: point?.y ?? 0 };
}

/**
 * @param {Vec} a
 * @param {Vec} b
 */
export function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * "REPLAN_REASON_MAP_CHANGED" becomes "map changed".
 * @param {string} name of a state or a reason
 */
export function words(name) {
  return name.split("_").slice(2).join(" ").toLowerCase();
}
