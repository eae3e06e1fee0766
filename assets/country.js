// The Country page's controls that act together: its two rows of tabs, its dates, and its key.
(() => {
  const dash = window.dash_clientside;
  const PICK = { choice: "pick", default: "", part: "" };
  let picked = new URLSearchParams(location.search).get("pick");

  const setRange = (value) => dash.set_props({ ...PICK, choice: "last" }, { value });

  function setDates(start, end) {
    for (const [name, date] of Object.entries({ start, end })) dash.set_props({ "date-choice": name }, { date });
  }

  function toggle(method) {
    picked = method === picked ? "" : method;
    dash.set_props(PICK, { value: picked });
  }

  dash.country = {
    view: (tab, check) => (tab === "checks" ? check : tab),

    // A quick range, typed dates and a drag on the chart each replace the others.
    dates(last, moved, start, end) {
      if (!document.getElementById("country-chart")) return;
      // A date's box also reports when it first appears, which may be together with a click.
      const by = (name) => dash.callback_context.triggered.some(({ prop_id }) => prop_id.includes(name));
      if (by('"last"') && last !== null) {
        setDates(null, null);
      } else if (by("date-choice")) {
        if (start || end) setRange(null);
        else if (last === null) setRange("");
      } else if (!by("relayoutData")) {
        return;
      } else if (moved?.["xaxis.autorange"]) {
        setRange("");
        setDates(null, null);
      } else if (typeof moved?.["xaxis.range[0]"] === "string" && moved["xaxis.range[1]"]) {
        setDates(moved["xaxis.range[0]"].slice(0, 10), moved["xaxis.range[1]"].slice(0, 10));
      }
    },

    pickByName: (click) => void (click?.annotation.name && toggle(click.annotation.name)),
  };

  addEventListener("click", ({ target }) => {
    const method = target.closest?.("[data-pick]")?.dataset.pick;
    if (method) toggle(method);
  });
})();
