// Suggestions under the search box, as one types. Arrow keys choose, Enter takes, and Escape closes.

const TYPING_PAUSE_MS = 150;
const MOST_SUGGESTIONS = 8;

class Suggestions {
  items = [];
  chosen = -1;
  latest = 0;

  constructor(input, listbox, onTake) {
    Object.assign(this, { input, listbox, onTake });
    input.addEventListener("input", () => this.suggestSoon());
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("blur", () => this.close());
    // A press must not take the focus, or the list would close before the click.
    listbox.addEventListener("mousedown", (event) => event.preventDefault());
  }

  async suggestSoon() {
    const request = ++this.latest;
    this.choose(-1);
    await new Promise((done) => setTimeout(done, TYPING_PAUSE_MS));
    if (request !== this.latest) return;
    const q = this.input.value.trim();
    // Half-typed coordinates are no error yet.
    const { items = [] } = q.length < 2 ? {} : await get("/v1/search", { q, limit: MOST_SUGGESTIONS }).catch(() => ({}));
    if (request === this.latest) this.show(items);
  }

  show(items) {
    this.items = items;
    this.listbox.replaceChildren(...items.map((item, at) => {
      const option = element("li", "", element("b", "", nameOf(item)), element("span", "muted", ` ${aboutFound(item)}`));
      option.setAttribute("role", "option");
      return Object.assign(option, { id: `suggestion-${at}`, onclick: () => this.take(item) });
    }));
    this.listbox.hidden = !items.length;
    this.choose(-1);
  }

  close() {
    this.latest++;
    this.show([]);
  }

  choose(chosen) {
    this.chosen = chosen;
    [...this.listbox.children].forEach((option, at) => option.setAttribute("aria-selected", at === chosen));
    this.input.setAttribute("aria-activedescendant", chosen < 0 ? "" : `suggestion-${chosen}`);
  }

  take(item) {
    this.close();
    this.onTake(item);
  }

  onKey(event) {
    const count = this.items.length;
    if (!count) return;
    if (event.key === "ArrowDown") this.choose((this.chosen + 1) % count);
    else if (event.key === "ArrowUp") this.choose((this.chosen < 1 ? count : this.chosen) - 1);
    else if (event.key === "Escape") this.close();
    else if (event.key === "Enter" && this.chosen >= 0) this.take(this.items[this.chosen]);
    else return;
    event.preventDefault();
  }
}
