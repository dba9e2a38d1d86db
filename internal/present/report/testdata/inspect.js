// Reads off the open report what a reader sees, for the browser test.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const words = (selector, within) => all(selector, within).map((e) => e.textContent.trim());

  // Relative luminance and contrast, as WCAG 2 defines them.
  const luminance = (colour) => {
    const [r, g, b] = colour.match(/[\d.]+/g).map((c) => c / 255)
      .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const behind = (e) => {
    const colour = getComputedStyle(e).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? behind(e.parentElement) : colour;
  };
  const contrast = (e) => {
    const style = getComputedStyle(e);
    const [a, b] = [e instanceof SVGElement ? style.fill : style.color, behind(e)].map((c) => luminance(c) + 0.05);
    return Math.max(a / b, b / a);
  };

  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
  for (const e of all("h1, h2, h3, p, li, th, td, dt, dd, figcaption, text")) {
    if (contrast(e) < 4.5) faults.push(`too faint: ${e.textContent}`);
  }
  // On a phone, tables and charts scroll sideways by design.
  for (const e of all(innerWidth > 600 ? ".scroll, .card" : ".card")) {
    if (e.scrollWidth > e.clientWidth + 1) faults.push(`too wide: ${e.textContent.slice(0, 60)}`);
  }
  const slack = 2.5; // a line's box is a little taller than its letters
  for (const svg of all("svg")) {
    const frame = svg.getBoundingClientRect();
    const labels = all("text", svg).map((e) => ({ text: e.textContent, box: e.getBoundingClientRect() }));
    labels.forEach(({ text, box }, i) => {
      if (Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom) > slack) {
        faults.push(`cut off: ${text}`);
      }
      for (const other of labels.slice(0, i)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > 0 && down > 2 * slack) faults.push(`${text} lies over ${other.text}`);
      }
    });
  }

  const byId = (read) => Object.fromEntries(all("section").map((s) => [s.id, read(s)]));
  return {
    faults,
    dark: luminance(behind(document.body)) < 0.5,
    heading: words("h1")[0],
    foreign: all("script, img, b:not(.amount > b), i:not(.legend i)").length,
    cards: all(".card").map((card) => words("b, .interval", card)),
    breaches: words(".breach li"),
    labels: byId((section) => words("text", section)),
    tables: byId((section) => all("table", section).map((table) => ({
      headings: words("thead tr:last-child th", table),
      rows: all("tbody tr:not(.divider)", table).map((row) => words("bdi, td", row)),
    }))),
  };
})();
