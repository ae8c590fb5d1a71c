// Typed coordinates: "38.99, -78.91", "38.99 N 78.91 W" or 38°59'24"N 78°54'36"W.

function angle(numbers, hemisphere) {
  const [degrees, minutes = 0, seconds = 0] = numbers.map((number) => Math.abs(number));
  const negative = numbers[0].startsWith("-") || /[SW]/.test(hemisphere);
  return minutes < 60 && seconds < 60 ? (negative ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600) : NaN;
}

// [latitude, longitude], or null if the text is something else, such as a call sign.
export function parseCoordinates(typed) {
  const text = typed.toUpperCase().replaceAll("−", "-");
  const numbers = text.match(/(?:(?<!\d)-)?\d+(?:\.\d+)?/g) ?? [];
  if (/[^-+\d\s.,;:°º'"′″NSEW]/.test(text) || ![2, 4, 6].includes(numbers.length)) return null;
  const half = numbers.length / 2;
  return [angle(numbers.slice(0, half), text.match(/[NS]/)), angle(numbers.slice(half), text.match(/[EW]/))];
}
