// Ties the page together. The address bar holds the whole view, so a link shares it.

const byId = (id) => document.getElementById(id);
const OPTIONS = ["channel", "eirp", "uncertainty", "device", "height", "above"];
const chosenChannel = () => Number(byId("channel").value);
const chosenEirpW = () => Number(byId("eirp").value) || undefined;
const chosenDevice = () => (byId("device").value === "portable" ? { device: "portable" } : { [byId("above").value]: byId("height").value });
const zoneMap = new ZoneMap(byId("map"), ({ lat, lng }) => search(`${lat.toFixed(5)}, ${lng.toFixed(5)}`, { move: false }));
const suggestions = new Suggestions(byId("query"), byId("suggestions"), (item) => search(keyOf(item)));
const introduction = [...byId("result").childNodes];
const showProblem = (error) => byId("status").prepend(warning(error.message));
const drawBackground = () => zoneMap.drawBackground(chosenChannel(), chosenEirpW());
const zonesLoaded = loadZones().catch(showProblem);
let shownQuery = "";
let shownAnswer = {};
let pickedChannel = 0;
let latestRequest = 0;

function saveView(method = "replaceState") {
  const { lat, lng } = zoneMap.map.getCenter();
  const view = `${lat.toFixed(4)}_${lng.toFixed(4)}_${zoneMap.map.getZoom()}`;
  const entries = [["q", shownQuery], ...OPTIONS.map((id) => [id, byId(id).value]), ["pick", pickedChannel], ["view", view]];
  history[method](null, "", `?${new URLSearchParams(entries.filter(([, value]) => value))}`);
}

function restoreView() {
  const saved = new URLSearchParams(location.search);
  for (const id of OPTIONS) {
    byId(id).value = saved.get(id) ?? byId(id).defaultValue;
    if (byId(id).selectedIndex < 0) byId(id).selectedIndex = 0;
  }
  shownQuery = saved.get("q") ?? "";
  pickedChannel = Number(saved.get("pick"));
  const [lat, lon, zoom] = (saved.get("view") ?? "").split("_").map(Number);
  const hasView = [lat, lon, zoom].every(Number.isFinite);
  if (hasView) zoneMap.map.setView([lat, lon], zoom, { animate: false });
  drawBackground();
  return search(shownQuery, { move: !hasView, remember: false });
}

function showWaiting(text) {
  byId("waiting").textContent = text;
  byId("result").setAttribute("aria-busy", Boolean(text));
}

async function search(query, { move = true, remember = true } = {}) {
  const request = ++latestRequest;
  byId("query").value = query;
  suggestions.close();
  showWaiting("Searching…");
  await zonesLoaded;
  const view = { zones: zoneMap.zones, channel: chosenChannel(), eirpW: chosenEirpW(), uncertaintyM: byId("uncertainty").value };
  Object.assign(view, { device: chosenDevice(), pick: pickedChannel });
  byId("height").disabled = byId("above").disabled = byId("device").value === "portable";
  const answer = query
    ? await answerTo(query, view).catch((error) => ({ content: [warning(error.message.replace(/^q: /, ""))] }))
    : { content: introduction };
  if (request !== latestRequest) return;
  showWaiting("");
  shownQuery = query;
  saveView(remember ? "pushState" : "replaceState");
  byId("result").replaceChildren(...answer.content);
  shownAnswer = answer;
  zoneMap.drawAnswer(answer, chosenEirpW());
  drawBackground();
  if (move) zoneMap.showAnswer();
  if (answer.open) await showPicked(move);
}

// What limits the chosen channel takes the place of the spot's other zones.
async function showPicked(move) {
  const [answer, channel] = [shownAnswer, pickedChannel];
  const picked = answer.open.channels.find((each) => each.channel === channel);
  byId("picked").replaceChildren(...pickedPanel(picked));
  if (!picked) return;
  const { items = [] } = await get(`/map/limits/${channel}`, answer.open.question).catch((error) => showProblem(error) ?? {});
  if (answer !== shownAnswer || channel !== pickedChannel) return;
  const marks = items.filter((each) => each.place).map((each) => ({ at: placeOf(each.place), label: each.name, kind: each.is_contour ? "contour" : "co" }));
  zoneMap.drawAnswer({ limits: items, marks: [...marks, ...answer.marks] });
  if (move && items.length) zoneMap.showAnswer();
}

async function loadZones() {
  const { items, geometry, example } = await getAll("/map/zones");
  zoneMap.geometry = geometry;
  zoneMap.zones = items.map(([key, channel, lat, lon, azimuthDeg, arcKm]) =>
    ({ key, channel, site: [lat, lon], azimuthDeg: azimuthDeg ?? 0, arcKm: arcKm ?? 0 }));
  const channels = [...new Set(zoneMap.zones.map((zone) => zone.channel))].sort((a, b) => a - b);
  byId("channel").append(...channels.map((each) => new Option(each)));
  byId("eirp").append(...geometry.tiers.map((tier) => new Option(`up to ${tier.max_eirp_w} W`, tier.max_eirp_w)));
  // The example comes from the data being served, so it always works.
  if (example) byId("query").placeholder = `${example} or ${zoneMap.zones[0].site.map((deg) => deg.toFixed(2)).join(", ")}`;
}

function showFirstView() {
  zoneMap.map.on("moveend", () => {
    drawBackground();
    saveView();
  });
  drawBackground();
  // Someone quick may have searched while the zones were loading.
  if (latestRequest) return;
  showWaiting("");
  const sites = zoneMap.zones.map((zone) => zone.site);
  if (location.search) restoreView();
  else if (sites.length && sites.length < 200) zoneMap.map.fitBounds(sites, { padding: [60, 60], maxZoom: 9, animate: false });
}

byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  search(byId("query").value.trim());
});
byId("options").addEventListener("submit", (event) => event.preventDefault());
byId("options").addEventListener("change", () => {
  drawBackground();
  search(shownQuery, { move: false, remember: false });
});
byId("result").addEventListener("click", async (event) => {
  if (!event.target.matches("a.search") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  await search(new URL(event.target.href).searchParams.get("q"));
  byId("result").focus();
});
byId("result").addEventListener("change", (event) => {
  pickedChannel = Number(event.target.value);
  saveView();
  showPicked(true);
});
byId("download-list").addEventListener("toggle", () => {
  getAll("/v1/artifacts").then(({ items }) => byId("downloads").replaceChildren(...downloadItems(items)), showProblem);
}, { once: true });
addEventListener("popstate", restoreView);

zoneMap.drawStates(STATE_OUTLINES);
get("/v1/status").then((status) => byId("status").append(...statusPanel(status)), showProblem);
zonesLoaded.then(showFirstView);
