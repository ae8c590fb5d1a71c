// A zone's outline, for drawing only: the service decides what is restricted.

const RADIAN = Math.PI / 180;
const EQUATOR_RADIUS_KM = 6378.137;
const ECCENTRICITY_SQUARED = 0.00669438;

// On the sphere that fits the ellipsoid east to west, with latitude rescaled to fit it north to south.
function destination([lat, lon], azimuthDeg, distanceKm) {
  const sinLat = Math.sin(lat * RADIAN), cosLat = Math.cos(lat * RADIAN);
  const squash = 1 - ECCENTRICITY_SQUARED * sinLat ** 2;
  const arc = (distanceKm * Math.sqrt(squash)) / EQUATOR_RADIUS_KM;
  const sinEnd = sinLat * Math.cos(arc) + cosLat * Math.sin(arc) * Math.cos(azimuthDeg * RADIAN);
  const east = Math.atan2(Math.sin(azimuthDeg * RADIAN) * Math.sin(arc) * cosLat, Math.cos(arc) - sinLat * sinEnd);
  return [lat + ((Math.asin(sinEnd) / RADIAN - lat) * squash) / (1 - ECCENTRICITY_SQUARED), lon + east / RADIAN];
}

function outline(site, azimuthDeg, halfAngleDeg, circleKm, arcKm) {
  const sweep = (fromDeg, toDeg, radiusKm, steps) =>
    Array.from({ length: steps + 1 }, (_, step) =>
      destination(site, azimuthDeg + fromDeg + ((toDeg - fromDeg) * step) / steps, radiusKm));
  return [
    ...sweep(-halfAngleDeg, halfAngleDeg, Math.max(arcKm, circleKm), 20),
    ...sweep(halfAngleDeg, 360 - halfAngleDeg, circleKm, 40),
  ];
}
