// The chart of open channels at a spot. Its cells are radio buttons, so the arrow keys move through them.

const BANDS = [["low_vhf", "Low VHF", 2, 6], ["high_vhf", "High VHF", 7, 13], ["uhf", "UHF", 14, 36]];
const LEVELS_DBM = [16, 20, 24, 28, 32, 36, 40, 42];
const WATTS = [0.04, 0.1, 0.25, 0.625, 1.6, 4, 10, 16];

const powerInWords = (dbm) => (dbm === null ? "closed" : `${dbm} dBm (${WATTS[LEVELS_DBM.indexOf(dbm)]} W)`);

function channelCell({ channel, max_eirp_dbm: dbm }, chosen) {
  const input = Object.assign(element("input", ""), { type: "radio", name: "pick", value: channel, checked: channel === chosen });
  input.setAttribute("aria-label", `Channel ${channel}: ${powerInWords(dbm)}`);
  const bar = element("i", "");
  bar.style.height = `${(100 * (LEVELS_DBM.indexOf(dbm) + 1)) / LEVELS_DBM.length}%`;
  const power = element("span", "power", bar, element("span", "", dbm === null ? "✕" : String(dbm)));
  return element("label", dbm === null ? "cell closed" : "cell", input, power, element("b", "", String(channel)));
}

function deviceInWords({ haat_m: haatM, haat_source: source, height_m: heightM, ground_m: groundM }) {
  if (haatM === null) return "For a portable device.";
  const haat = `${Math.round(haatM)} m above average terrain`;
  return source === "given" ? `At ${haat}.` : `${heightM} m above ground of ${Math.round(groundM)} m, which is ${haat}.`;
}

function channelChart(answer, chosen) {
  const most = Math.max(...answer.channels.map((each) => each.max_eirp_dbm));
  const count = answer.channels.filter((each) => each.max_eirp_dbm === most).length;
  const bands = BANDS.flatMap(([key, name, first, last]) => [
    element("p", "muted", name, answer.less_congested[key] && ", less congested"),
    element("div", "cells", answer.channels.filter(({ channel }) => first <= channel && channel <= last).map((each) => channelCell(each, chosen))),
  ]);
  return [
    element("p", "channels", most ? `Best: ${powerInWords(most)} on ${count} ${count === 1 ? "channel" : "channels"}` : "No channel is open here."),
    element("p", "muted", deviceInWords(answer)),
    element("fieldset", "chart", element("legend", "muted", "Most power in dBm, above each channel. ✕ is closed."), bands),
    Object.assign(element("div", "card"), { id: "picked" }),
    element("p", "muted", `${answer.note} Not checked: ${answer.not_checked.join("; ")}.`),
  ];
}

function pickedPanel(picked) {
  if (!picked) return [element("p", "", "Choose a channel to see what limits it.")];
  return [
    element("h3", "", `Channel ${picked.channel}: ${powerInWords(picked.max_eirp_dbm)}`),
    picked.condition && element("p", "", picked.condition),
    picked.reasons.length
      ? list(picked.reasons.map((reason) => [reason.text, reason.caveat && ` ${reason.caveat}`]))
      : element("p", "", "That is the most that the rules allow anywhere."),
  ].filter(Boolean);
}
