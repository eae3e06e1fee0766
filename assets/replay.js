// Plays the replay. Each frame is asked for once the last is drawn, so a slow server only slows it.
(() => {
  const PAUSE_MS = 350;
  let frame = null;
  let timer = null;

  const moveTo = (value) => window.dash_clientside.set_props("country-replay", { value });
  const advance = () => moveTo(Math.min(frame.day + frame.step, frame.last));

  function setPlaying(playing) {
    clearTimeout(timer);
    window.dash_clientside.set_props("replay-play", { children: playing ? "Pause" : "Play" });
    window.dash_clientside.cfr.holdWork(playing);
    replay.playing = playing;
  }

  const replay = {
    playing: false,
    dateOf: (day) => window.dccFunctions.asDate(day),
    drawn(latest) {
      frame = latest;
      clearTimeout(timer);
      if (!replay.playing) return;
      if (!frame || frame.day >= frame.last) setPlaying(false);
      else timer = setTimeout(advance, PAUSE_MS);
    },
  };
  window.dash_clientside.replay = replay;

  addEventListener("click", ({ target }) => {
    if (target.id !== "replay-play" || !frame || frame.first === frame.last) return;
    setPlaying(!replay.playing);
    if (replay.playing && frame.day >= frame.last) moveTo(frame.first);
    else if (replay.playing) advance();
  });
})();
