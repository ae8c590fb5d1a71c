// Ties the page together. The address bar holds the whole view, so a link shares it.

import { get, getAll } from "./api.js";
import { parseCoordinates } from "./coordinates.js";
import { ZoneMap } from "./map.js";
import * as panel from "./panel.js";

const byId = (id) => document.getElementById(id);
const OPTIONS = ["channel", "eirp", "uncertainty"];
const channel = () => Number(byId("channel").value);
const eirpW = () => Number(byId("eirp").value);
const zoneMap = new ZoneMap(byId("map"), ({ lat, lng }) => search(`${lat.toFixed(5)}, ${lng.toFixed(5)}`, { move: false }));
let shownQuery = "";
let latestRequest = 0;

function saveView(method = "replaceState") {
  const { lat, lng } = zoneMap.map.getCenter();
  const view = `${lat.toFixed(4)}_${lng.toFixed(4)}_${zoneMap.map.getZoom()}`;
  const entries = [["q", shownQuery], ...OPTIONS.map((id) => [id, byId(id).value]), ["view", view]];
  history[method](null, "", `?${new URLSearchParams(entries.filter(([, value]) => value))}`);
}

function restoreView() {
  const saved = new URLSearchParams(location.search);
  for (const id of OPTIONS) {
    byId(id).value = saved.get(id) ?? byId(id).defaultValue;
    if (byId(id).selectedIndex < 0) byId(id).selectedIndex = 0;
  }
  shownQuery = saved.get("q") ?? "";
  const [lat, lon, zoom] = (saved.get("view") ?? "").split("_").map(Number);
  const hasView = [lat, lon, zoom].every(Number.isFinite);
  if (hasView) zoneMap.map.setView([lat, lon], zoom, { animate: false });
  zoneMap.drawBackground(channel(), eirpW());
  return search(shownQuery, { move: !hasView, remember: false });
}

const placeOf = (thing) => (thing.latitude === null ? null : [thing.latitude, thing.longitude]);
const zonesOf = (keep) => zoneMap.zones.filter(keep);

async function pointAnswer([lat, lon]) {
  if (Math.abs(lat) > 90) throw new Error(`${lat} is no latitude. Give the latitude first, then the longitude.`);
  const answer = await get("/v1/restrictions", { lat, lon, eirp_w: eirpW(), uncertainty_m: byId("uncertainty").value });
  const causes = new Set(answer.channels
    .filter((each) => !channel() || each.channel === channel())
    .flatMap((each) => each.reasons.map((reason) => reason.facility_id)));
  const zones = zonesOf((zone) => causes.has(zone.facilityId));
  return { content: panel.pointPanel(answer, channel()), zones, marks: [{ at: [lat, lon], label: "Here", kind: "source" }] };
}

function stationAnswer(station) {
  const sites = [...station.transmitter_sites, ...station.protections.map((each) => each.site)].map(placeOf).filter(Boolean);
  const located = station.protections.filter((each) => placeOf(each.source));
  return {
    content: panel.stationPanel(station),
    zones: zonesOf((zone) => zone.facilityId === station.facility_id),
    links: located.filter((each) => placeOf(each.site)).map((each) => [placeOf(each.site), placeOf(each.source)]),
    marks: [
      ...located.map(({ source }) => ({ at: placeOf(source), label: panel.nameOf(source), kind: "source" })),
      ...sites.map((at, index) => ({ at, label: index === sites.length - 1 && panel.nameOf(station), kind: "co" })),
    ],
  };
}

// A full-power station is no translator, but whoever searches for one wants to know who receives it.
async function receiversAnswer(key, notFound) {
  const { items: stations } = await getAll("/v1/stations", { source: key, limit: 1000 });
  if (!stations.length) throw new Error(notFound.message.replace(/ For the stations.*/, ""));
  const stem = (callSign) => callSign?.toUpperCase().split("-")[0];
  const sources = stations.flatMap((station) => station.protections.map((each) => each.source));
  const source = sources.find((each) => each.facility_id === Number(key) || stem(each.call_sign) === stem(key)) ?? sources[0];
  const receivers = new Set(stations.map((station) => station.facility_id));
  const marks = stations.flatMap((station) => station.transmitter_sites).map((site) => ({ at: placeOf(site), kind: "co" }));
  if (placeOf(source)) marks.push({ at: placeOf(source), label: panel.nameOf(source), kind: "source" });
  return { content: panel.receiversPanel(source, stations), zones: zonesOf((zone) => receivers.has(zone.facilityId)), marks };
}

async function answerTo(query) {
  if (!query) return { content: introduction };
  const point = parseCoordinates(query);
  if (point) return pointAnswer(point);
  try {
    return stationAnswer(await get(`/v1/stations/${encodeURIComponent(query)}`));
  } catch (error) {
    if (error.status !== 404 || query.includes(",")) throw error;
    return receiversAnswer(query, error);
  }
}

async function search(query, { move = true, remember = true } = {}) {
  const request = ++latestRequest;
  byId("query").value = query;
  await zonesLoaded;
  const answer = await answerTo(query).catch((error) => ({ content: [panel.warning(error.message)] }));
  if (request !== latestRequest) return;
  shownQuery = query;
  saveView(remember ? "pushState" : "replaceState");
  byId("result").replaceChildren(...answer.content);
  zoneMap.drawAnswer(answer, eirpW());
  if (move) zoneMap.showAnswer();
}

async function loadZones() {
  const { items, geometry } = await getAll("/map/zones");
  zoneMap.geometry = geometry;
  zoneMap.zones = items.map(([facilityId, channel, lat, lon, azimuthDeg, arcKm]) =>
    ({ facilityId, channel, site: [lat, lon], azimuthDeg: azimuthDeg ?? 0, arcKm: arcKm ?? 0 }));
  const channels = [...new Set(zoneMap.zones.map((zone) => zone.channel))].sort((a, b) => a - b);
  byId("channel").append(...channels.map((each) => new Option(each)));
  byId("eirp").append(...geometry.tiers.map((tier) => new Option(`up to ${tier.max_eirp_w} W`, tier.max_eirp_w)));
}

// The example comes from the data being served, so it always works.
async function suggestExample({ facilityId, site }) {
  const station = await get(`/v1/stations/${facilityId}`);
  byId("query").placeholder = `${station.call_sign ?? facilityId} or ${site.map((deg) => deg.toFixed(2)).join(", ")}`;
}

const introduction = [...byId("result").childNodes];
const showProblem = (error) => byId("status").prepend(panel.warning(error.message));
const zonesLoaded = loadZones().catch(showProblem);

byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  search(byId("query").value.trim());
});
byId("options").addEventListener("submit", (event) => event.preventDefault());
byId("options").addEventListener("change", () => {
  zoneMap.drawBackground(channel(), eirpW());
  search(shownQuery, { move: false, remember: false });
});
byId("result").addEventListener("click", async (event) => {
  if (!event.target.matches("a.search") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  await search(new URL(event.target.href).searchParams.get("q"));
  byId("result").focus();
});
addEventListener("popstate", restoreView);

get("/static/states.json").then((rings) => zoneMap.drawStates(rings), showProblem);
get("/v1/status").then((status) => byId("status").append(...panel.statusPanel(status)), showProblem);
getAll("/v1/artifacts").then(({ items }) => byId("downloads").append(...panel.downloadItems(items)), () => {});
await zonesLoaded;
if (zoneMap.zones.length) suggestExample(zoneMap.zones[0]).catch(showProblem);
zoneMap.map.on("moveend", () => {
  zoneMap.drawBackground(channel(), eirpW());
  saveView();
});
// Someone quick may have searched while the zones were loading.
if (latestRequest) zoneMap.drawBackground(channel(), eirpW());
else if (location.search) restoreView();
else if (zoneMap.zones.length < 200 && zoneMap.zones.length) zoneMap.map.fitBounds(zoneMap.zones.map((zone) => zone.site), { padding: [60, 60], maxZoom: 9 });
else zoneMap.drawBackground(channel(), eirpW());
