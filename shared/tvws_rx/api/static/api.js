// Calls to the service. A failure throws an Error whose message can be shown.

async function get(path, parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value != null));
  const response = await fetch(`${path}?${query}`).catch(() => {
    throw new Error("The service cannot be reached. Check your connection and try again.");
  });
  const body = await response.json().catch(() => ({}));
  if (!response.ok) {
    throw Object.assign(new Error(body.detail ?? `The service answered ${response.status}.`), { status: response.status, parameter: body.parameter });
  }
  return body;
}

// The last page of a list, with the items of every page.
async function getAll(path, parameters = {}) {
  let page = { items: [] };
  do {
    const next = await get(path, { ...parameters, cursor: page.next_cursor });
    page = { ...next, items: page.items.concat(next.items) };
  } while (page.next_cursor);
  return page;
}
