// Renders the OpenAPI document as a reference page, with a form for trying each call.
const api = await (await fetch("/openapi.json")).json();
const methods = ["get", "post", "put", "patch", "delete"];

// Creates an element. Children may be nested in arrays, and falsy ones are left out.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

const code = (text) => element("code", {}, text);
const heading = (text) => element("h3", {}, text);
const pretty = (value) => JSON.stringify(value, null, 2);
// Renders a description, in which text between backticks is code.
const prose = (text = "") => text.split("`").map((part, i) => (i % 2 ? code(part) : part));
const table = (rows) =>
  element(
    "table",
    {},
    rows.map((row) =>
      element(
        "tr",
        {},
        row.map((c) => element("td", {}, c)),
      ),
    ),
  );

// Follows a "$ref" within the document. Any other node is returned as it is.
function resolve(node) {
  return node?.$ref
    ? node.$ref
        .split("/")
        .slice(1)
        .reduce((at, key) => at[key], api)
    : node;
}

// Renders a schema as a short description of its type, or as a table of its fields.
function typeOf(schema) {
  const join = (parts, word) => parts.map((part, i) => [i > 0 && word, typeOf(part)]);
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    return element("a", { href: `#${name}` }, name);
  }
  if (schema.oneOf) return join(schema.oneOf, " or ");
  if (schema.allOf) return join(schema.allOf, " and ");
  if (schema.enum) return schema.enum.join(" | ");
  if (schema.items) return ["list of ", typeOf(schema.items)];
  if (!schema.properties) return [schema.type].flat().join(" or ");
  return table(
    Object.entries(schema.properties).map(([name, field]) => [
      code(schema.required?.includes(name) ? name : `${name}?`),
      typeOf(field),
      prose(field.description),
    ]),
  );
}

function contentOf(body) {
  return Object.entries(body.content ?? {}).map(([type, { schema }]) =>
    element("div", {}, code(type), " ", typeOf(schema)),
  );
}

// Makes a call with the form's values, and returns the status and the body as text.
async function send(method, path, inputs, body) {
  const query = new URLSearchParams();
  const headers = { Authorization: `Bearer ${document.querySelector("#token").value}` };
  for (const [parameter, { value }] of inputs) {
    if (!value) continue;
    if (parameter.in === "query") query.append(parameter.name, value);
    if (parameter.in === "header") headers[parameter.name] = value;
    if (parameter.in === "path") {
      path = path.replace(`{${parameter.name}}`, encodeURIComponent(value));
    }
  }
  const reply = await fetch(`${path}?${query}`, { method, headers, body });
  const isJson = reply.headers.get("Content-Type")?.includes("json");
  return `${reply.status}\n${isJson ? pretty(await reply.json()) : await reply.text()}`;
}

// Returns a text area for a request's body, filled in with the first example.
function editorFor(request) {
  const { example, examples = {} } = request.content["application/json"];
  const value = pretty(example ?? resolve(Object.values(examples)[0])?.value ?? {});
  return element("textarea", { value, rows: value.split("\n").length, ariaLabel: "Body" });
}

function formFor(method, path, parameters, request) {
  const inputs = parameters.map((parameter) => [
    parameter,
    element("input", {
      required: parameter.required,
      placeholder: parameter.example ?? "",
      ariaLabel: parameter.name,
    }),
  ]);
  const rows = inputs.map(([parameter, input]) => [
    [code(parameter.name), ` in ${parameter.in}`],
    typeOf(parameter.schema),
    prose(parameter.description),
    input,
  ]);
  const editor = request && editorFor(request);
  const output = element("pre", { ariaLive: "polite" });
  async function onsubmit(event) {
    event.preventDefault();
    output.textContent = await send(method, path, inputs, editor?.value).catch(String);
  }
  return element(
    "form",
    { onsubmit },
    rows.length > 0 && [heading("Parameters"), table(rows)],
    request && [heading("Body"), contentOf(request), editor],
    element("button", {}, `Send ${method}`),
    output,
  );
}

function operationView({ method, path, item, operation }) {
  const parameters = [...(item.parameters ?? []), ...(operation.parameters ?? [])].map(resolve);
  const answers = Object.entries(operation.responses).map(([status, answer]) => [
    status,
    [prose(resolve(answer).description), contentOf(resolve(answer))],
  ]);
  const role = operation["x-role"];
  const customers = operation["x-customers"] ? " A customer's token may call it." : "";
  return element(
    "details",
    { id: operation.operationId },
    element("summary", {}, element("b", {}, method), code(path), operation.summary),
    element("p", {}, prose(operation.description)),
    element("p", {}, role ? ["Role: ", code(role), ".", customers] : "It needs no token."),
    formFor(method, path, parameters, resolve(operation.requestBody)),
    heading("Answers"),
    table(answers),
  );
}

function schemaView([name, schema]) {
  return element(
    "details",
    { id: name },
    element("summary", {}, code(name), prose(schema.description)),
    typeOf(schema),
    schema.examples?.map((example) => element("pre", {}, pretty(example))),
  );
}

// Expands and scrolls to the operation or schema that the URL's fragment names.
function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  target?.setAttribute("open", "");
  target?.scrollIntoView();
}

const operations = Object.entries(api.paths).flatMap(([path, item]) =>
  methods
    .filter((method) => item[method])
    .map((method) => ({ method: method.toUpperCase(), path, item, operation: item[method] })),
);
const sections = api.tags.map(({ name, description }) =>
  element(
    "section",
    {},
    element("h2", {}, name),
    element("p", {}, description),
    operations.filter(({ operation }) => operation.tags.includes(name)).map(operationView),
  ),
);
const schemas = Object.entries(api.components.schemas).map(schemaView);

document.querySelector("#about").append(...prose(api.info.description));
document.querySelector("main").append(...sections, element("h2", {}, "Schemas"), ...schemas);
addEventListener("hashchange", openTarget);
openTarget();
