// Answers as page content. Data only ever goes in as text, never as HTML.

const ZONE_WORDS = {
  keyhole: (zone) => `The zone reaches ${zone.arc_km.toFixed(1)} km toward the source's contour, at ${zone.azimuth_deg}° true.`,
  assumed: (zone) => `The source's contour is unknown, so the zone is assumed to reach ${zone.arc_km.toFixed(1)} km toward its transmitter, at ${zone.azimuth_deg}° true.`,
  circle: () => "The source's direction is unknown, or it is at this very site, so the zone is a circle.",
  inside_contour: () => "No zone: the site is inside the source's contour, which has its own protection.",
  too_far: () => "No zone: the site is over 80 km outside the source's contour.",
  no_site: () => "No zone: the site's location is unknown.",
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

export const nameOf = (station) => station.call_sign ?? (station.facility_id ? `facility ${station.facility_id}` : "an unnamed source");
export const warning = (text) => element("p", "warning", text);

function protectionCard({ channel, source, site, zone, reason }) {
  const key = source.facility_id ?? source.call_sign;
  return element("div", "card",
    element("h3", "", `Channel ${channel} from `, key ? searchLink(key, nameOf(source)) : nameOf(source)),
    element("p", "", ZONE_WORDS[zone.status](zone)),
    reason && element("p", "", reason),
    site.latitude !== null && element("p", "muted",
      site.kind === "receive" ? "Separate receive site: " : "At the transmitter: ", place(site.latitude, site.longitude)));
}

export function stationPanel(station) {
  const town = [station.city, station.state].filter(Boolean).join(", ");
  const facts = [town, `facility ${station.facility_id}`, station.channel && `transmits on ${station.channel}`];
  return [
    element("h2", "", nameOf(station)),
    element("p", "muted", facts.filter(Boolean).join(" · ")),
    element("p", "", station.explanation),
    ...station.protections.map(protectionCard),
    ...station.findings.map((finding) => warning(`${finding.message} (${finding.code})`)),
  ];
}

export function receiversPanel(source, stations) {
  return [
    element("h2", "", nameOf(source)),
    element("p", "", `Received by ${stations.length} ${stations.length === 1 ? "station" : "stations"}:`),
    list(stations.map((each) => [searchLink(each.facility_id, nameOf(each)), ` ${each.city ?? ""}, ${each.state ?? ""}`])),
  ];
}

function channelCard({ channel, reasons }) {
  const why = (reason) => [
    searchLink(reason.facility_id, nameOf(reason)),
    ` receives ${reason.relation === "co_channel" ? "this" : "an adjacent"} channel, ${reason.distance_km.toFixed(1)} km away`,
  ];
  return element("div", "card", element("h3", "", `Channel ${channel}`), list(reasons.map(why)));
}

export function pointPanel(answer, onlyChannel) {
  const all = answer.channels.map((each) => each.channel);
  const shown = answer.channels.filter((each) => !onlyChannel || each.channel === onlyChannel);
  return [
    element("h2", "", place(answer.lat, answer.lon)),
    answer.warning && warning(answer.warning),
    all.length > 0 && element("p", "channels", `Restricted: ${all.join(", ")}`),
    !all.length && answer.in_us_territory && element("p", "channels", "No translator receive site restricts a channel here."),
    shown.length < all.length && element("p", "muted", `Reasons are shown for channel ${onlyChannel} only.`),
    ...shown.map(channelCard),
    element("p", "muted", answer.note),
  ].filter(Boolean);
}

export const downloadItems = (artifacts) =>
  artifacts.map(({ url, name, size_bytes: bytes }) =>
    element("li", "", link(url, name), ` ${Math.ceil(bytes / 1000).toLocaleString("en")} kB`));

export function statusPanel(status) {
  const about = status.snapshot && `${status.counts.stations.toLocaleString("en")} stations from ${status.database.toUpperCase()}, snapshot ${status.snapshot}. `;
  return [...status.warnings.map(warning), element("p", "", about, link("/docs", "API reference"))];
}
