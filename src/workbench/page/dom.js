// Builds the page from descriptions, and changes only what differs, so that focus and typing survive.
// Text only ever becomes a text node, so a name can never be taken for markup.

/** What each element was last given. @type {WeakMap<Node, Record<string, unknown>>} */
const given = new WeakMap();
/** The fields that have been typed in since they were last filled or left. @type {WeakSet<EventTarget>} */
const typedIn = new WeakSet();
addEventListener("input", (event) => event.target && typedIn.add(event.target), true);
addEventListener("change", (event) => event.target && typedIn.delete(event.target), true);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Event} event */
export const valueOf = (event) => /** @type {HTMLInputElement} */ (event.target).value;

/** @param {Content} content @returns {(Tag | string)[]} */
const flat = (content) => (Array.isArray(content) ? content.flatMap(flat) : [content || ""]);

/**
 * `name` may have classes, as in `div.row`. A property called `after` is called with the finished element.
 * @param {string} name @param {Record<string, unknown>} properties @param {Content[]} children @returns {Tag}
 */
export function tag(name, properties = {}, ...children) {
  const [own, ...classes] = name.split(".");
  return { name: own, properties: { class: classes.join(" ") || undefined, ...properties }, children: flat(children) };
}

/** @param {Content} label @param {() => unknown} action @param {Record<string, unknown>} properties */
export const button = (label, action, properties = {}) =>
  tag("button", { onclick: () => void action(), ...properties }, label);

/**
 * For what removes something. The second click of a double click would land on whatever has taken its place.
 * @param {Content} label @param {() => unknown} action @param {Record<string, unknown>} properties
 */
export const onceButton = (label, action, properties = {}) =>
  tag(
    "button",
    { onclick: (/** @type {MouseEvent} */ event) => void (event.detail < 2 && action()), ...properties },
    label,
  );

/** @param {Content[]} headings @param {Content} rows */
export const table = (headings, rows) =>
  tag(
    "table",
    {},
    tag(
      "thead",
      {},
      tag(
        "tr",
        {},
        headings.map((own) => tag("th", {}, own)),
      ),
    ),
    tag("tbody", {}, rows),
  );

/** @param {Content[]} cells @param {Record<string, unknown>} properties */
export const tableRow = (cells, properties = {}) =>
  tag(
    "tr",
    properties,
    cells.map((own) => tag("td", {}, own)),
  );

/** @param {string} value @param {(text: string) => unknown} change @param {Record<string, unknown>} properties */
export function input(value, change, properties = {}) {
  return tag("input", {
    value,
    autocomplete: "off",
    onchange: (/** @type {Event} */ event) => change(valueOf(event)),
    ...properties,
  });
}

/**
 * @param {string[][]} options Each is a value and its label.
 * @param {string} value @param {(value: string) => unknown} change @param {Record<string, unknown>} properties
 */
export function select(options, value, change, properties = {}) {
  const onchange = (/** @type {Event} */ event) => change(valueOf(event));
  return tag(
    "select",
    { value, onchange, ...properties },
    options.map(([own, label]) => tag("option", { value: own }, label)),
  );
}

/** @param {string} name @param {Content[]} control */
export const labelled = (name, ...control) => tag("label", {}, tag("span", {}, name), control);

/** @param {Element} parent @param {Content[]} content */
export function render(parent, ...content) {
  const wanted = flat(content);
  if (wanted.every((own) => own === "")) return parent.replaceChildren();
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
  wanted.forEach((own, place) => {
    const old = parent.childNodes[place];
    const fits =
      typeof own === "string"
        ? old instanceof Text
        : old?.nodeName.toLowerCase() === own.name && given.get(old)?.key === own.properties.key;
    const node = fits ? old : typeof own === "string" ? new Text() : document.createElement(own.name);
    if (!fits) old ? old.replaceWith(node) : parent.append(node);
    if (typeof own !== "string") update(/** @type {HTMLElement} */ (node), own);
    else if (node.nodeValue !== own) node.nodeValue = own;
  });
}

/** @param {HTMLElement} element @param {Tag} wanted */
function update(element, { name, properties, children }) {
  const old = given.get(element) ?? {};
  const isField = ["input", "select", "textarea"].includes(name);
  given.set(element, properties);
  for (const key of Object.keys({ ...old, ...properties })) {
    const value = properties[key];
    if (value === old[key] || key === "after" || key === "key" || (key === "value" && isField)) continue;
    if (key.startsWith("on")) Reflect.set(element, key, value ?? null);
    else if (value === undefined || (value === false && !key.startsWith("aria-"))) element.removeAttribute(key);
    else element.setAttribute(key, String(value));
  }
  render(element, children);
  const isInUse = typedIn.has(element) && element === document.activeElement;
  if (isField && !isInUse && Reflect.get(element, "value") !== properties.value)
    Reflect.set(element, "value", properties.value ?? "");
  if (typeof properties.after === "function") properties.after(element);
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} words */
export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);
