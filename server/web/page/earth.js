// Latitude and longitude of a map's points, by the transverse Mercator projection of the fairway
// command. The series are Krueger's, to the third order, which is true to a millimetre.

/** @import { Place, Vec } from "./messages.js" */

// WGS 84.
const EQUATORIAL_RADIUS = 6378137;
const N = 1 / (2 * 298.257223563 - 1);
const RADIUS = (EQUATORIAL_RADIUS / (1 + N)) * (1 + N ** 2 / 4 + N ** 4 / 64);
const ALPHA = [N / 2 - (2 * N ** 2) / 3 + (5 * N ** 3) / 16, (13 * N ** 2) / 48 - (3 * N ** 3) / 5,
  (61 * N ** 3) / 240];
const BETA = [N / 2 - (2 * N ** 2) / 3 + (37 * N ** 3) / 96, N ** 2 / 48 + N ** 3 / 15,
  (17 * N ** 3) / 480];
const DELTA = [2 * N - (2 * N ** 2) / 3 - 2 * N ** 3, (7 * N ** 2) / 3 - (8 * N ** 3) / 5,
  (56 * N ** 3) / 15];
const DEGREE = Math.PI / 180;

/** @type {(terms: number[], wave: (multiple: number) => number) => number} */
const series = (terms, wave) => terms.reduce((sum, term, i) => sum + term * wave(2 * i + 2), 0);

/**
 * As --from and --to take it: "52.000200N,5.600500E".
 * @param {Place} origin
 * @param {Vec} point
 */
export function placeText({ latitude = 0, longitude = 0 }, point) {
  const eccentricity = (2 * Math.sqrt(N)) / (1 + N);
  const sine = Math.sin(latitude * DEGREE);
  const conformal =
    Math.atan(Math.sinh(Math.atanh(sine) - eccentricity * Math.atanh(eccentricity * sine)));
  const up = conformal + series(ALPHA, (k) => Math.sin(k * conformal)) + point.y / RADIUS;
  const across = point.x / RADIUS;

  const xi = up - series(BETA, (k) => Math.sin(k * up) * Math.cosh(k * across));
  const eta = across - series(BETA, (k) => Math.cos(k * up) * Math.sinh(k * across));
  const chi = Math.asin(Math.sin(xi) / Math.cosh(eta));
  const north = (chi + series(DELTA, (k) => Math.sin(k * chi))) / DEGREE;
  const east = ((longitude + Math.atan2(Math.sinh(eta), Math.cos(xi)) / DEGREE + 540) % 360) - 180;
  return `${Math.abs(north).toFixed(7)}${north < 0 ? "S" : "N"},` +
    `${Math.abs(east).toFixed(7)}${east < 0 ? "W" : "E"}`;
}
