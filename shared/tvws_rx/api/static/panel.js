// Answers as page content. Data only ever goes in as text, never as HTML.

const STALE_AFTER_DAYS = 30;
const contourOf = (zone) => `the source's ${zone.contour ?? ""} contour`.replace("  ", " ");
const ZONE_WORDS = {
  keyhole: (zone) => `The zone reaches ${zone.arc_km.toFixed(1)} km toward the source, at ${zone.azimuth_deg}° true. That is the distance to the nearest point of ${contourOf(zone)}, up to 80 km.`,
  assumed: (zone) => `The source's contour is unknown, so the zone is assumed to reach ${zone.arc_km.toFixed(1)} km toward its transmitter, at ${zone.azimuth_deg}° true.`,
  circle: (zone) => (zone.contour
    ? `The site is inside ${contourOf(zone)}, but only just or with a certified listing, so it keeps a circle.`
    : "The source's direction is unknown, or it is at this very site, so the zone is a circle."),
  inside_contour: (zone) => `No zone: the site is inside ${contourOf(zone)}, which has its own protection.`,
  too_far: (zone) => `No zone: the site is over 80 km outside ${contourOf(zone)}.`,
  no_site: () => "No zone: the site's location is unknown.",
};
const NOT_CERTIFIED = "The certified database does not list it, so real radios are not kept out. Ask that database to register the site.";
const RESTRICTING = { keyhole: "With a keyhole zone", assumed: "With an assumed zone", circle: "With a circle" };
const ZONE_HEADINGS = {
  ...RESTRICTING,
  inside_contour: "Inside the contour, with no zone",
  too_far: "Too far away for a zone",
  no_site: "With no known site",
};

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.flat().filter(Boolean));
  return made;
}
const link = (href, text, className = "") => Object.assign(element("a", className, text), { href });
const searchLink = (key, text) => link(`?q=${encodeURIComponent(key)}`, text, "search");
const list = (items) => element("ul", "", items.map((item) => element("li", "", item)));
const place = (lat, lon) => `${lat.toFixed(5)}, ${lon.toFixed(5)}`;

const nameOf = (thing) => thing.name ?? thing.call_sign ?? (thing.facility_id ? `facility ${thing.facility_id}` : "an unnamed source");
const keyOf = (thing) => String(thing.name ?? thing.facility_id ?? thing.call_sign);
const townOf = (thing) => [thing.city, thing.state].filter(Boolean).join(", ");
const formerly = (thing) => thing.former_call_signs?.length > 0 && `formerly ${thing.former_call_signs.join(", ")}`;
const aboutFound = (item) => [townOf(item), formerly(item), item.kind === "site" && "receive site"].filter(Boolean).join(" · ");
const warning = (text) => element("p", "warning", text);

function protectionCard({ channel, source, site, zone, reason, certified }) {
  const key = source.facility_id ?? source.call_sign;
  return element("div", "card",
    element("h3", "", `Channel ${channel} from `, key ? searchLink(key, nameOf(source)) : nameOf(source)),
    element("p", "", ZONE_WORDS[zone.status](zone)),
    reason && element("p", "", reason),
    certified && element("p", "certified", "✓ The certified database lists it."),
    certified === false && zone.status in RESTRICTING && warning(NOT_CERTIFIED),
    certified === null && zone.status in RESTRICTING && element("p", "muted", "Whether the certified database lists it was not checked."),
    site.latitude !== null && element("p", "muted",
      site.kind === "receive" ? "Separate receive site: " : "At the transmitter: ", place(site.latitude, site.longitude)));
}

function headingOf(thing) {
  const facts = [townOf(thing), thing.facility_id && `facility ${thing.facility_id}`, thing.channel && `transmits on ${thing.channel}`, formerly(thing)];
  return [element("h2", "", nameOf(thing)), element("p", "muted", facts.filter(Boolean).join(" · "))];
}

function receiverPanel(receiver) {
  return [
    ...headingOf(receiver),
    ...receiver.protections.map(protectionCard),
    element("p", "", receiver.explanation),
    ...receiver.findings.map((finding) => warning(finding.message)),
  ];
}

// Each feed is a receiver, and its protection from this source.
function receiversPanel(feeds) {
  const count = new Set(feeds.map((feed) => feed.receiver)).size;
  if (!count) return [];
  const groups = Object.entries(ZONE_HEADINGS).flatMap(([status, heading]) => {
    const receivers = [...new Set(feeds.filter((feed) => feed.protection.zone.status === status).map((feed) => feed.receiver))];
    const items = receivers.map((each) => [searchLink(keyOf(each), nameOf(each)), ` ${townOf(each)}`]);
    return items.length ? [element("h3", "", `${heading} (${items.length})`), list(items)] : [];
  });
  return [element("p", "", `Received by ${count} ${count === 1 ? "station" : "stations"}:`), ...groups];
}

function choicesPanel(query, items) {
  const miss = `No translator, source or town matches “${query}”.`;
  if (!items.length) return [warning(`${miss} Try the start of a call sign, or coordinates such as 46.6, -109.13.`)];
  return [
    items[0].match === "near" ? warning(`${miss} Did you mean one of these?`) : element("h2", "", `Matches for “${query}”`),
    list(items.map((item) => [searchLink(keyOf(item), nameOf(item)), ` ${aboutFound(item)}`])),
  ];
}

function channelCard({ channel, reasons }) {
  const why = (reason) => [
    searchLink(reason.site ?? reason.facility_id, reason.site ?? nameOf(reason)),
    ` receives ${reason.relation === "co_channel" ? "this" : "an adjacent"} channel, ${reason.distance_km.toFixed(1)} km away`,
  ];
  return element("div", "card", element("h3", "", `Channel ${channel}`), list(reasons.map(why)));
}

function pointPanel(answer, onlyChannel, chart) {
  const all = answer.channels.map((each) => each.channel);
  const shown = answer.channels.filter((each) => !onlyChannel || each.channel === onlyChannel);
  return [
    element("h2", "", place(answer.lat, answer.lon)),
    answer.warning && warning(answer.warning),
    ...chart,
    answer.in_us_territory && element("h3", "", "Receive sites"),
    all.length > 0 && element("p", "channels", `Restricted: ${all.join(", ")}`),
    !all.length && answer.in_us_territory && element("p", "channels", "No translator receive site restricts a channel here."),
    shown.length < all.length && element("p", "muted", `Reasons are shown for channel ${onlyChannel} only.`),
    ...shown.map(channelCard),
  ].filter(Boolean);
}

const downloadItems = (artifacts) =>
  artifacts.map(({ url, name, size_bytes: bytes }) =>
    element("li", "", link(url, name), ` ${Math.ceil(bytes / 1000).toLocaleString("en")} kB`));

// The status words its warnings for whoever runs the service. A visitor needs only what they mean for the map.
function statusPanel(status) {
  if (!status.snapshot) return [warning("This map has no data yet. Try again later.")];
  const undated = status.data_age_days === null;
  const stale = !status.invented && (undated || status.data_age_days > STALE_AFTER_DAYS);
  const age = undated ? "are undated" : `last changed on ${status.newest_record_date}`;
  const database = status.database === "certified" ? "the certified database" : `the FCC's ${status.database.toUpperCase()} database`;
  const about = `${status.counts.stations.toLocaleString("en")} stations from ${database}. `;
  return [
    status.invented && warning("This is a sample. Every station in it is invented."),
    stale && warning(`The records behind this map ${age}. Stations may have changed since.`),
    status.warnings.length > Number(stale) && warning("Some of the data behind this map is missing or delayed, so it may lack some zones."),
    element("p", "", !status.invented && about, link("/v1/status", "Data status"), " · ", link("/docs", "API reference")),
  ].filter(Boolean);
}
