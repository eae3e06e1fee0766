// Compare's three buttons for the period, which stand for the choices span, start and end.
(() => {
  const dash = window.dash_clientside;
  let shown = null;
  let pressed = null;

  function press(span) {
    pressed = span;
    dash.set_props("compare-dates", { hidden: span !== "chosen" });
  }

  dash.compare = {
    // The server decides which period a page opens on, and whether there is a recent one.
    showPeriod(period) {
      if (!period) return;
      shown = period;
      // Dates that have been emptied stay in sight, to be typed anew.
      if (pressed === "chosen") return;
      press(period.span);
      dash.set_props("compare-span", { value: period.span });
    },

    choosePeriod(span) {
      if (span === pressed) return;
      press(span);
      const isChosen = span === "chosen";
      dash.set_props({ choice: "span", default: "", part: "" }, { value: isChosen ? "" : span });
      for (const end of ["start", "end"]) {
        dash.set_props({ "date-choice": end }, { date: isChosen ? (shown?.[end] ?? null) : null });
      }
    },
  };
})();
