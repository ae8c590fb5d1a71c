// A query's answer: what the panel says, and what the map draws. The service reads the query.

const NAMING_MATCHES = ["exact", "call_sign", "former_call_sign"];

const placeOf = (thing) => (thing.latitude === null ? null : [thing.latitude, thing.longitude]);
const zoneKeyOf = (receiver) => receiver.name ?? receiver.facility_id;
const zonesOf = (zones, keys) => zones.filter((zone) => keys.includes(zone.key));

// `view` is the zones, and the channel, power, uncertainty and device that are chosen.
async function answerTo(query, view) {
  const { point, items } = await get("/v1/search", { q: query, limit: 200 });
  if (point) return pointAnswer(point, view);
  const best = items.filter((item) => item.match === items[0].match);
  if (best.length === 1 && (NAMING_MATCHES.includes(best[0].match) || (items.length === 1 && best[0].match !== "near"))) {
    return foundAnswer(best[0], view);
  }
  const keys = items.filter((item) => item.match !== "near").map(zoneKeyOf);
  return { content: choicesPanel(query, items), zones: zonesOf(view.zones, keys) };
}

async function pointAnswer({ lat, lon }, { zones, channel, eirpW, uncertaintyM, device, pick }) {
  const question = { lat, lon, uncertainty_m: uncertaintyM, ...device };
  const [answer, open] = await Promise.all([
    get("/v1/restrictions", { lat, lon, eirp_w: eirpW, uncertainty_m: uncertaintyM }),
    get("/v1/channels", question).catch((error) => error),
  ]);
  const causes = answer.channels
    .filter((each) => !channel || each.channel === channel)
    .flatMap((each) => each.reasons.map((reason) => reason.site ?? reason.facility_id));
  const chart = open.channels ? channelChart(open, pick) : [answer.in_us_territory && warning(whyNoChart(open))];
  return {
    content: pointPanel(answer, channel, chart),
    zones: zonesOf(zones, causes),
    marks: [{ at: [lat, lon], label: "Here", kind: "source" }],
    open: open.channels && { question, channels: open.channels },
  };
}

// The service words these for a program, or for whoever runs it.
function whyNoChart(error) {
  if (error.status === 409) return "This map has no TV contours, so it cannot say which channels are open.";
  if (error.parameter === "haat_m" && error.message.includes("tile")) return "There is no terrain here. Give the height above average terrain.";
  return error.message.includes("needs a height") ? "Give the antenna's height to see which channels are open." : error.message;
}

async function foundAnswer(found, view) {
  if (found.kind === "site") {
    const { items } = await getAll("/v1/sites", { limit: 1000 });
    return receiverAnswer(items.find((site) => site.name === found.name), view);
  }
  const source = found.facility_id ?? found.call_sign;
  const [station, ...lists] = await Promise.all([
    found.kind === "station" && get(`/v1/stations/${source}`),
    ...["/v1/stations", "/v1/sites"].map((path) => getAll(path, { source, limit: 1000 })),
  ]);
  const feeds = lists.flatMap((page) => page.items).flatMap((receiver) => receiver.protections
    .filter((each) => each.source.facility_id === found.facility_id && each.source.call_sign === found.call_sign)
    .map((protection) => ({ receiver, protection })));
  if (!station) return sourceAnswer(found, feeds, view);
  const answer = await receiverAnswer(station, view);
  return { ...answer, content: [...answer.content, ...receiversPanel(feeds)] };
}

async function receiverAnswer(receiver, { zones }) {
  const sites = [...(receiver.transmitter_sites ?? []), ...receiver.protections.map((each) => each.site)].map(placeOf).filter(Boolean);
  const located = receiver.protections.filter((each) => placeOf(each.source));
  return {
    content: receiverPanel(receiver),
    zones: zonesOf(zones, [zoneKeyOf(receiver)]),
    contours: await contoursOf(located),
    links: located.filter((each) => placeOf(each.site)).map((each) => [placeOf(each.site), placeOf(each.source)]),
    marks: [
      ...sourceMarks(located),
      ...sites.map((at, index) => ({ at, label: index === sites.length - 1 && nameOf(receiver), kind: "co" })),
    ],
  };
}

async function sourceAnswer(source, feeds, { zones }) {
  const protections = feeds.map((feed) => feed.protection);
  const located = protections.filter((each) => placeOf(each.source));
  const sites = protections.map((each) => placeOf(each.site)).filter(Boolean);
  const own = zonesOf(zones, feeds.map((feed) => zoneKeyOf(feed.receiver)));
  return {
    content: [...headingOf(source), ...receiversPanel(feeds)],
    zones: own.filter((zone) => protections.some((each) => each.channel === zone.channel)),
    contours: await contoursOf(located),
    marks: [...sites.map((at) => ({ at, kind: "co" })), ...sourceMarks(located)],
  };
}

function sourceMarks(protections) {
  const sources = new Map(protections.map(({ source }) => [`${nameOf(source)} ${placeOf(source)}`, source]));
  return [...sources.values()].map((source) => ({ at: placeOf(source), label: nameOf(source), kind: "source" }));
}

// Of just the transmitters that these zones point at.
async function contoursOf(protections) {
  const measured = protections.filter((each) => each.zone.contour);
  const ids = [...new Set(measured.map((each) => each.source.facility_id))];
  const pages = await Promise.all(ids.map((id) => get(`/map/contours/${id}`)));
  const isUsed = (about) => measured.some(({ source, zone }) =>
    source.facility_id === about.facility_id && zone.contour === about.contour && `${placeOf(source)}` === `${placeOf(about)}`);
  return pages.flatMap((page) => page.items).filter((each) => isUsed(each.properties)).map((each) => each.geometry);
}
