// The Leaflet map: every zone faintly, and the current answer on top.

// Further out, keyholes are a few pixels wide and dots read better.
const KEYHOLES_FROM_ZOOM = 7;
const FEW_ZONES = 5;
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

class ZoneMap {
  zones = [];
  geometry = null;
  hasAnswer = false;

  constructor(element, onPick) {
    const map = (this.map = L.map(element, { preferCanvas: true, worldCopyJump: true, minZoom: 2, zoomSnap: 0.5 }));
    map.fitBounds([[24.5, -125], [49.5, -67]]);
    map.createPane("outlines").style.zIndex = 150; // Under the tiles, so it shows only where they do not load.
    L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
      attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
      opacity: 0.75,
    }).addTo(map);
    L.control.scale().addTo(map);
    this.background = L.layerGroup().addTo(map);
    map.createPane("answer").style.zIndex = 450;
    this.answer = L.featureGroup().addTo(map);

    map.on("click", (event) => onPick(event.latlng.wrap()));
    element.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target === element) onPick(map.getCenter().wrap());
    });
  }

  drawStates(rings) {
    const style = { pane: "outlines", color: "#9aa7b3", weight: 1, fillColor: "#f7f5f0", fillOpacity: 1 };
    rings.forEach((ring) => L.polygon(ring, { ...style, interactive: false, attribution: "US Census Bureau" }).addTo(this.map));
  }

  drawBackground(channel, eirpW) {
    this.background.clearLayers();
    const near = this.map.getZoom() >= KEYHOLES_FROM_ZOOM;
    const view = this.map.getBounds();
    const reach = L.latLngBounds([view.getSouth() - 1, view.getWest() - 2], [view.getNorth() + 1, view.getEast() + 2]);
    // Beside an answer, the other zones step back.
    this.map.getPane("overlayPane").style.opacity = this.hasAnswer ? 0.5 : 1;
    const style = { color: colour(this.hasAnswer ? "muted" : "co"), interactive: false };
    const shown = this.zones.filter((zone) => (!channel || zone.channel === channel) && reach.contains(zone.site));
    const fillOpacity = this.hasAnswer ? 0.01 : shown.length > 100 ? 0.03 : 0.1;
    for (const zone of shown) {
      this.background.addLayer(near
        ? L.polygon(this.outlines(zone, eirpW)[0], { ...style, weight: 1, opacity: this.hasAnswer ? 0.25 : 0.4, fillOpacity })
        : L.circleMarker(zone.site, { ...style, radius: 2.5, stroke: false, fillOpacity: this.hasAnswer ? 0.25 : 0.6 }));
    }
  }

  outlines({ site, azimuthDeg, arcKm }, eirpW) {
    const { tiers, half_angle_deg: halfAngleDeg, adjacent_arc_km: adjacentArcKm } = this.geometry;
    const tier = tiers.find((each) => eirpW <= each.max_eirp_w);
    return [
      outline(site, azimuthDeg, halfAngleDeg, tier.co_channel_circle_km, arcKm),
      outline(site, azimuthDeg, halfAngleDeg, tier.adjacent_circle_km, Math.min(arcKm, adjacentArcKm)),
    ];
  }

  // Each mark is {at, label, kind}, and each link a pair of places. Contours are GeoJSON geometries, and limits rings.
  drawAnswer({ zones = [], marks = [], links = [], contours = [], limits = [] }, eirpW) {
    this.answer.clearLayers();
    this.hasAnswer = zones.length + marks.length > 0;
    const add = (layer) => layer.addTo(this.answer);
    const style = { pane: "answer", interactive: false, smoothFactor: 0.2 };
    const fillOpacity = Math.max(0.03, 0.25 / Math.sqrt(zones.length));
    for (const contour of contours) {
      add(L.geoJSON(contour, { ...style, style: { color: colour("contour"), weight: 2, fillOpacity: 0.06 } }));
    }
    for (const zone of zones) {
      const [same, adjacent] = this.outlines(zone, eirpW);
      if (zones.length < FEW_ZONES) add(L.polygon(same, { ...style, color: "#fff", weight: 7, fill: false }));
      add(L.polygon([same, adjacent], { ...style, color: colour("co"), weight: zones.length < FEW_ZONES ? 3 : 2, fillOpacity }));
      add(L.polygon(adjacent, { ...style, color: colour("adjacent"), weight: 1.5, fillOpacity: 2 * fillOpacity }));
    }
    for (const { rings, is_contour: isContour } of limits) {
      const look = { color: colour(isContour ? "contour" : "co"), weight: 3, fillOpacity: 0.2 / Math.sqrt(limits.length) };
      rings.forEach((ring) => add(L.polygon(ring, { ...style, ...look })));
    }
    links.forEach((ends) => add(L.polyline(ends, { ...style, color: colour("source"), weight: 1.5, dashArray: "4 6" })));
    for (const { at, label, kind } of marks) {
      const mark = add(L.circleMarker(at, { ...style, radius: 6, color: "#fff", weight: 2, fillColor: colour(kind), fillOpacity: 1 }));
      // Leaflet reads a string as HTML, and an element as it is.
      const text = Object.assign(document.createElement("span"), { textContent: label });
      if (label) mark.bindTooltip(text, { permanent: true, direction: "bottom", offset: [0, kind === "co" ? 16 : 6] });
    }
  }

  showAnswer() {
    const bounds = this.answer.getBounds();
    if (bounds.isValid()) this.map.fitBounds(bounds, { padding: [45, 45], maxZoom: 10, animate: false });
  }
}
