// Sends the chosen files for a preview, and again to keep them. See web/pages/data/upload_routes.py.
(() => {
  let files = [];
  let savedChoices = [];
  let corrections = {};
  let latest = null;

  const show = (id, children) => window.dash_clientside.set_props(id, { children });
  const header = (fields) => ({ "X-Upload": new URLSearchParams(fields).toString() });

  async function ask(method, fields, body) {
    latest?.abort();
    const { signal } = (latest = new AbortController());
    try {
      const response = await fetch("./upload", { method, body, headers: header(fields), signal });
      if (response.status === 413) return { status: "The server or its proxy refused the file as too large." };
      return { ...(await response.json()), ok: response.ok };
    } catch {
      return signal.aborted ? null : { status: "The file could not be sent. If it has changed, choose it again." };
    }
  }

  async function send(extra = {}) {
    const all = [...files, ...savedChoices];
    const described = all.flatMap(({ name, size }, n) => [[`name-${n}`, name], [`size-${n}`, size]]);
    show("upload-status", `Reading ${all.map(({ name }) => name).join(" and ")}…`);
    const fields = { ...Object.fromEntries(described), ...corrections, ...extra };
    const answer = await ask("POST", fields, new Blob(all));
    if (answer?.address) location.assign(answer.address);
    else if (answer) {
      show("upload-status", answer.status ?? null);
      if (answer.form) show("upload-form", answer.form);
      if (answer.saved) window.cfrSave(new Blob([answer.saved]), "reading-choices.json");
    }
  }

  function begin(chosen) {
    if (!chosen.length) return;
    const isChoices = ({ name }) => /\.json$/i.test(name);
    const tables = [...chosen].filter((file) => !isChoices(file));
    // Saved choices may come before their file, with it or after it, but are not for the next one.
    if (tables.length < chosen.length || files.length) savedChoices = [...chosen].filter(isChoices);
    if (tables.length) files = tables;
    corrections = {};
    show("upload-form", null);
    const { limit, refusal } = document.getElementById("upload-zone").dataset;
    if (files.reduce((total, { size }) => total + size, 0) > Number(limit)) show("upload-status", refusal);
    else send();
  }

  function choose(accept = "") {
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, accept });
    input.onchange = () => begin(input.files);
    input.click();
  }

  async function remove() {
    const token = new URLSearchParams(location.search).get("data");
    const answer = await ask("DELETE", { token });
    if (answer?.ok) location.assign("./data");
    else if (answer) show("upload-form", answer.form ?? answer.status);
  }

  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.upload = {
    // Only what the user changed is sent, so the reader stays free to work out the rest.
    submit() {
      const { triggered, triggered_id: button, states_list: [controls] } = window.dash_clientside.callback_context;
      if (!triggered[0]?.value) return;
      const text = (value) => [value ?? ""].flat().join("\n");
      const changed = ({ id, value }) => text(value) !== id.was;
      const newKind = controls.some((control) => control.id.upload === "kind" && changed(control));
      for (const control of controls) {
        const { id, value } = control;
        if (["kind", "disease"].includes(id.upload) || changed(control) || (newKind && value)) corrections[id.upload] = text(value);
      }
      send({ [button.uploadAction]: 1 });
    },
  };

  addEventListener("click", ({ target }) => {
    if (target.id === "upload-choose") choose();
    if (target.id === "upload-choices") choose(".json");
    if (target.id === "upload-delete") remove();
  });
  for (const kind of ["dragover", "drop"]) {
    addEventListener(kind, (event) => {
      if (!event.target.closest?.("#upload-zone")) return;
      event.preventDefault();
      if (kind === "drop") begin(event.dataTransfer.files);
    });
  }
})();
